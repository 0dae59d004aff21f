from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django import forms

from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.imports.choices import SKIP, Choices
from ems_field.agencies.imports.importer import FaultyRowsError, Importer, Outcome
from ems_field.agencies.regions import region_named
from ems_field.errors import Problem, RefusedError
from ems_field.tabular.grids import MAX_BYTES, tidy
from ems_field.tabular.reading import HeaderError, name_key

SKIPPED_SHOWN = 20


def _advice(refusal: RefusedError, outcome: Outcome) -> list[str]:
    if isinstance(refusal, HeaderError):
        titles = ", ".join(outcome.header.examples)[:2000]
        return [f"The file has: {titles}.", "Say which is which with --column NAME=TITLE."] if titles else []
    advice = [
        f'Say what “{word.text[:80]}” means with --value "{word.column}:{word.text[:80]}=MEANING", '
        f"which is one of: {', '.join([*word.options, SKIP])}."
        for word in outcome.words.values()
        if not word.meaning
    ][:5]
    if isinstance(refusal, FaultyRowsError) and refusal.may_be_skipped:
        advice.append("Add --skip-faulty to import the other rows.")
    return advice


class ImportCommand(PlainCommand):
    importer: type[Importer[Any]]

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--region", required=True)
        parser.add_argument("--preview", action="store_true", help="List the changes, and make none.")
        for flag, form, meaning in (
            ("--column", "NAME=TITLE", "Read the file's column TITLE as NAME."),
            ("--value", "NAME:TEXT=MEANING", f"Read TEXT in column NAME as MEANING, or “{SKIP}” its rows."),
        ):
            parser.add_argument(flag, action="append", metavar=form, help=f"{meaning} It is remembered.")
        for name, field in self.importer.options_form.base_fields.items():
            action = "store_true" if isinstance(field, forms.BooleanField) else "store"
            parser.add_argument(f"--{name.replace('_', '-')}", action=action, help=f"{field.label}.")
        parser.add_argument("file", type=Path, help=f"{self.importer.formats}.")

    def _column(self, name: str, given: str) -> str:
        if name not in self.importer.layout.columns:
            known = ", ".join(self.importer.layout.columns)
            raise RefusedError(Problem.INVALID, f"“{given}” must begin with one of: {known}.")
        return name

    def _choices(
        self, column: list[str] | None = None, value: list[str] | None = None, **options: object
    ) -> Choices:
        names = self.importer.options_form.base_fields
        choices = Choices(
            options={name: str(options[name]) for name in names if options.get(name) is not None}
        )
        for given in column or []:
            name, _, title = given.partition("=")
            choices.columns[name_key(title)] = name and self._column(name, given)
        for given in value or []:
            name, _, rest = given.partition(":")
            text, _, meaning = rest.rpartition("=")
            choices.words.setdefault(self._column(name, given), {})[tidy(text).casefold()] = meaning
        return choices

    def _report(self, outcome: Outcome) -> None:
        for warning in outcome.warnings:
            self.stderr.write(warning)
        if outcome.ignored_columns:
            self.stderr.write(f"Columns not read: {', '.join(outcome.ignored_columns)}.")
        for reason, rows in outcome.skipped_by_reason:
            self.stderr.write(f"{len(rows)} skipped. {reason}:")
            for row in rows[:SKIPPED_SHOWN]:
                self.stderr.write(f"  {row}")
            if len(rows) > SKIPPED_SHOWN:
                self.stderr.write(f"  and {len(rows) - SKIPPED_SHOWN} more")

    def handle(self, *, region: str, file: Path, preview: bool, **options: Any) -> None:
        with file.open("rb") as opened:
            content = opened.read(MAX_BYTES + 1)
        importer, choices = self.importer(region_named(region), file.name), self._choices(**options)
        try:
            outcome = importer.run(content=content, preview=preview, choices=choices)
        except RefusedError as refusal:
            message = "\n".join([refusal.message, *_advice(refusal, importer.outcome)])
            raise RefusedError(refusal.problem, message) from refusal
        self._report(outcome)
        if preview:
            for change in outcome.changes:
                values = "; ".join(f"{each.field.name} = {each.new}" for each in change.fields)
                self.stdout.write(f"{'Add' if change.is_new else 'Update'} {change.name}: {values}")
        self.stdout.write(f"Preview only: {outcome}" if preview else str(outcome))
