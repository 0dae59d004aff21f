"""A policy's conditions in words, so that the quick reference cannot drift from the verdict."""

from itertools import chain
from typing import NamedTuple

from ems_field.policy.conditions import Node, named_criteria
from ems_field.policy.facts import VERDICTS
from ems_field.policy.rulebook import Row, ScoreRow, rulebook
from ems_field.policy.schema import Policy

SIGNS = {"<": "under", "<=": "at most", ">": "over", ">=": "at least"}
HEADINGS = {"any": "Any of:", "all": "All of:"}


class Line(NamedTuple):
    text: str
    parts: tuple["Line", ...] = ()


def rules_in_words(policy: Policy) -> dict[str, list[dict[str, object]]]:
    """Rules, destinations and consults, and once each the scores and titled criteria that they rest on."""
    book = rulebook(policy)

    def worded(row: Row) -> dict[str, object]:
        return {"clause": row["clause"], "text": row["text"], "when": _line(policy, row["when"])}

    def scored(name: str) -> dict[str, object]:
        parts = [(part["points"], _line(policy, part["when"])) for part in book["scores"][name]]
        lines = tuple(Line(f"{points:+}: {line.text}", line.parts) for points, line in parts)
        return {"clause": "", "text": book["labels"][name], "when": Line("Add up:", lines)}

    rows: list[Row | ScoreRow] = [
        *book["rules"],
        *book["destinations"],
        *book["consults"],
        *chain(*book["scores"].values()),
    ]
    used = [name for row in rows for name in named_criteria(row["when"])]
    for name in used:
        used += [inner for inner in named_criteria(book["criteria"][name]["when"]) if inner not in used]
    criteria = [book["criteria"][name] for name in dict.fromkeys(used)]
    return {
        "rules": [{**worded(rule), "verdict": VERDICTS[rule["verdict"]]} for rule in book["rules"]],
        "criteria": [worded(each) for each in criteria if each["text"]] + list(map(scored, book["scores"])),
        "destinations": list(map(worded, book["destinations"])),
        "consults": list(map(worded, book["consults"])),
    }


def _line(policy: Policy, node: Node) -> Line:
    book, facts = rulebook(policy), policy.vocabulary.facts
    kind, subject = node[:2]
    if kind in HEADINGS:
        if kind == "all" and all(part[0] in SIGNS for part in node[1:]):
            first, *rest = (_line(policy, part).text for part in node[1:])
            return Line(" and ".join([first, *map(_mid_sentence, rest)]))
        heading, lines = HEADINGS[kind], [_line(policy, part) for part in node[1:]]
        flattened = [line.parts if line.text == heading else (line,) for line in lines]
        return Line(heading, sum(flattened, ()))
    if kind == "not":
        inner = _line(policy, subject)
        if inner.text == HEADINGS["any"]:
            return Line("None of:", inner.parts)
        return Line(f"Not: {inner.text}", inner.parts)
    if kind == "criterion":
        criterion = book["criteria"][subject]
        return Line(criterion["text"]) if criterion["text"] else _line(policy, criterion["when"])
    label = book["labels"][subject]
    if kind == "finding":
        return Line(label)
    if kind == "given":
        return Line(f"{label} is given")
    if kind == "is":
        return Line(f"{label}: {facts[subject].choices[node[2]].lower()}")
    limit = book["times"].get(node[2], book["labels"].get(node[2], node[2]))
    unit = facts[subject].unit if subject in facts and not isinstance(limit, str) and limit != 1 else ""
    return Line(f"{label} {SIGNS[kind]} {limit} {unit}".rstrip())


def _mid_sentence(text: str) -> str:
    """Abbreviations such as GCS keep their capitals."""
    return text[0].lower() + text[1:] if text.split()[0].istitle() else text
