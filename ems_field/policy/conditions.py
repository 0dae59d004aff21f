"""A policy's `when`, compiled to the nested lists that both evaluators read.

["any" | "all", part, ...]   ["not", part]   ["finding", id]   ["criterion", name]
["is", fact, choice]   ["given", fact]   ["<" | "<=" | ">" | ">=", name, number or name]
"""

import re
from collections.abc import Collection, Iterator, Mapping
from difflib import get_close_matches
from typing import Any

from ems_field.policy.facts import FACTS, FINDINGS
from ems_field.policy.faults import FaultError, Path

Node = list[Any]

GROUND_LEGS = ("ground_eta_min", "ground_scene_min", "ground_transport_min")
AIR_LEGS = ("air_eta_min", "air_scene_min", "air_transport_min")
# Numbers a rule may compare that are worked out, and the facts each needs.
DERIVED = {
    "ground_total_min": GROUND_LEGS,
    "air_total_min": AIR_LEGS,
    "saved_min": GROUND_LEGS + AIR_LEGS,
    "arrival_saved_min": GROUND_LEGS + AIR_LEGS,
    "trapped_saved_min": tuple(leg for leg in GROUND_LEGS + AIR_LEGS if not leg.endswith("_eta_min")),
    "child_sbp_floor": ("age_years",),
    "threshold_min": (),
    "minutes_from_scene": (),
}
NUMBERS = [name for name, fact in FACTS.items() if not fact.choices] + list(DERIVED)
CHOICES = [name for name, fact in FACTS.items() if fact.choices and name != "findings"]
COMPARISONS = ("<", "<=", ">", ">=")
SHAPE = 'Write a finding, a criterion, "sbp < 90", "scene is safe", or a table with one of any, all and not.'


def compile_condition(
    written: object, criteria: Collection[str], findings: Collection[str] = (), numbers: Collection[str] = ()
) -> Node:
    """`findings` and `numbers` add to the built-in ones. Raises ValueError with a message for the author."""
    known_findings, known_numbers = [*FINDINGS, *findings], [*NUMBERS, *numbers]

    def compiled(part: object, within: Path) -> Node:
        if isinstance(part, str):
            try:
                return _compile_phrase(part, criteria, known_findings, known_numbers)
            except ValueError as fault:
                raise FaultError((), str(fault), within) from None
        if isinstance(part, dict) and len(part) == 1:
            [(operator, inner)] = part.items()
            if operator == "not":
                return ["not", compiled(inner, (*within, operator))]
            if operator in ("any", "all") and isinstance(inner, list) and inner:
                return [operator, *(compiled(each, (*within, operator, n)) for n, each in enumerate(inner))]
        raise FaultError((), f"{part!r:.80} is not a condition. {SHAPE}", within)

    return compiled(written, ())


def _compile_phrase(phrase: str, criteria: Collection[str], findings: list[str], numbers: list[str]) -> Node:
    if re.search("[≤≥]", phrase):
        raise ValueError(f"“{phrase}” is not a condition. Write ≤ as <=, and ≥ as >=.")
    match re.sub(r"([<>]=?)", r" \1 ", phrase).split():
        case [name] if name in criteria:
            return ["criterion", name]
        case [name] if name in numbers:
            raise ValueError(f'“{name}” is a number. Compare it, as in "{name} >= 1".')
        case [name]:
            _one_of(name, [*findings, *criteria], "a finding or a criterion")
            return ["finding", name]
        case [name, "is", "given"] if name in CHOICES:
            return ["given", name]
        case [name, "is", "given"]:
            return ["given", _one_of(name, numbers, "a numeric fact")]
        case [name, "is", choice]:
            _one_of(name, CHOICES, "a fact with choices")
            return ["is", name, _one_of(choice, FACTS[name].choices, f"a choice of {name}")]
        case [name, operator, limit] if operator in COMPARISONS:
            _one_of(name, numbers, "a numeric fact")
            if re.fullmatch(r"-?[0-9]{1,6}(\.[0-9]{1,6})?", limit):
                return [operator, name, float(limit) if "." in limit else int(limit)]
            return [operator, name, _one_of(limit, numbers, "a number or a numeric fact")]
    raise ValueError(f"“{phrase}” is not a condition. {SHAPE}")


def _one_of(name: str, known: Collection[str], what: str) -> str:
    if name in known:
        return name
    hint = "".join(f" Did you mean “{close}”?" for close in get_close_matches(name, list(known), 1))
    raise ValueError(f"“{name}” is not {what}.{hint}")


def leaves(node: Node) -> Iterator[Node]:
    """A condition's findings, comparisons and criteria, without looking inside the criteria."""
    if node[0] in ("any", "all", "not"):
        for part in node[1:]:
            yield from leaves(part)
    else:
        yield node


def named_criteria(node: Node) -> list[str]:
    return [leaf[1] for leaf in leaves(node) if leaf[0] == "criterion"]


def operands(leaf: Node) -> list[str]:
    """The numbers that a comparison names. Any other leaf has none."""
    return [side for side in leaf[1:] if isinstance(side, str)] if leaf[0] in COMPARISONS else []


def names_read(
    node: Node, criteria: Mapping[str, Node], scores: Mapping[str, Node] | None = None
) -> Iterator[str]:
    """Every fact, finding, score and derived number a condition depends on."""
    for leaf in leaves(node):
        if leaf[0] == "criterion":
            yield from names_read(criteria[leaf[1]], criteria, scores)
            continue
        for name in operands(leaf) or [leaf[1]]:
            yield name
            if scores and name in scores:
                yield from names_read(scores[name], criteria, scores)
