"""The part of a preview in which staff say which column is which, and what a file's own words mean."""

from dataclasses import dataclass
from typing import Any

from django.http import QueryDict

from ems_field.agencies.imports.choices import Choices
from ems_field.agencies.imports.importer import Importer
from ems_field.tabular.reading import name_key

LABELS = {"id": "ID", "psap": "PSAP", "emd": "EMD", "stemi": "STEMI", "echo": "ECHO", "is": ""}
UNITS = {"ft", "m", "kt", "mi"}


def label_of(column: str) -> str:
    text = " ".join(
        f"({word})" if word in UNITS else LABELS.get(word, word) for word in column.split("_")
    ).strip()
    return text[:1].upper() + text[1:]


@dataclass(frozen=True)
class ColumnPick:
    name: str
    title: str
    is_missing: bool

    @property
    def label(self) -> str:
        return label_of(self.name)


class Picker:
    def __init__(self, importer: Importer[Any]) -> None:
        header, layout = importer.outcome.header, importer.layout
        missing = {name for either in layout.required if not header.titles.keys() & either for name in either}
        if importer.outcome.is_table_read:
            # A map's markers have positions of their own, with no column for them.
            missing = set()
        picks = [ColumnPick(name, header.titles.get(name, ""), name in missing) for name in layout.columns]
        self.examples = header.examples
        self.missing = [pick for pick in picks if pick.is_missing]
        self.others = [pick for pick in picks if not pick.is_missing]
        words = sorted(importer.outcome.words.values(), key=lambda word: (bool(word.meaning), word.text))
        self.words = [(label_of(word.column.removesuffix("_type")), word) for word in words]
        self.options = importer.options_form(importer.choices.options, label_suffix="")


def picked_choices(posted: QueryDict, importer: type[Importer[Any]]) -> Choices:
    """Only what was changed is a choice. The page sends each control's earlier value beside it."""
    given = {name: posted.get(name, "") for name in importer.options_form.base_fields}
    choices = Choices(options={name: text for name, text in given.items() if text})
    titles = {
        name: (posted.get(f"was:{name}", ""), posted.get(f"column:{name}", ""))
        for name in importer.layout.columns
    }
    changed = {name: pair for name, pair in titles.items() if pair[0] != pair[1]}
    choices.columns |= {name_key(was): "" for was, _ in changed.values() if was}
    choices.columns |= {name_key(now): name for name, (_, now) in changed.items() if now}
    for word, was, now in zip(*map(posted.getlist, ("word", "meant", "means")), strict=False):
        column, _, text = word.partition(":")
        if now != was and column in importer.layout.columns:
            choices.words.setdefault(column, {})[text.casefold()] = now
    return choices
