"""A policy's rules, checked and compiled to the plain data that Python and the browser both evaluate."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any
from weakref import finalize

from typing_extensions import TypedDict

from ems_field.policy.answers import Note, Verdict
from ems_field.policy.conditions import (
    DERIVED,
    Node,
    compile_condition,
    leaves,
    named_criteria,
    names_read,
    operands,
)
from ems_field.policy.facts import FACTS
from ems_field.policy.faults import FaultError, Path
from ems_field.policy.names import check_names
from ems_field.policy.schema import BUILT_IN_DESTINATIONS, TRAUMA_SETS, Policy


class Row(Note):
    """A table of the policy file, with its `when` compiled."""

    when: Node


class RuleRow(Row):
    verdict: Verdict
    # The criteria that are shown among its reasons.
    shows: list[str]


class CautionRow(Row):
    lowers_verdict: bool


class DestinationRow(Row):
    need: str


class AdviceRow(Row):
    kinds: list[str]
    suggest: str | None


class ScoreRow(TypedDict):
    points: float
    when: Node


class Conditions(TypedDict):
    criteria: dict[str, Row]
    scores: dict[str, list[ScoreRow]]
    rules: list[RuleRow]
    cautions: list[CautionRow]
    consults: list[Row]
    destinations: list[DestinationRow]
    before_arrival: list[AdviceRow]


class Rulebook(Conditions):
    times: dict[str, float | None]
    infer_motor_gcs: bool
    notices: dict[str, Note]
    labels: dict[str, str]
    derived: dict[str, list[str]]
    asked_facts: list[str]
    asked_findings: list[str]
    against_flying: dict[str, bool]
    hospital_kinds: dict[str, str]
    uncounted_findings: dict[str, str]


LARGEST_CONDITION = 200
SAFETY = "Safety"
NOTICES: dict[str, Note] = {
    "no_policy": {"clause": "Policy", "text": "This region has no aircraft rule. Use your judgement."},
    "infant": {
        "clause": "Trauma criteria",
        "text": "Only the respiratory rate decides this. Healthy infants breathe faster than 29 a minute.",
    },
    "infant_pressure": {
        "clause": "Trauma criteria",
        "text": "Only the blood pressure decides this. Healthy infants have a systolic pressure under 90.",
    },
    "infant_both": {
        "clause": "Trauma criteria",
        "text": "Only the respiratory rate and blood pressure decide this. "
        "Healthy infants breathe faster than 29 a minute, and have a systolic pressure under 90.",
    },
    "gcs_conflict": {"clause": "GCS", "text": "The total GCS and the motor score cannot both be right."},
    "nearest": {"clause": "", "text": "The nearest hospital"},
    "undescribed": {
        "clause": "",
        "text": "Say whether this is trauma or medical, since that picks the hospital",
    },
    "chosen": {"clause": "", "text": "Chosen by the crew"},
}
HOSPITAL_KINDS = {
    "trauma": "Level I or II trauma center",
    "any_trauma": "trauma center",
    "pediatric": "pediatric trauma center",
    "burn": "burn center",
    "stroke": "stroke center",
    "stemi": "STEMI center",
    "any": "hospital",
}
DERIVED_LABELS = {
    "ground_total_min": "Ground total",
    "air_total_min": "Air total",
    "saved_min": "Minutes saved",
    "arrival_saved_min": "Minutes saved before off-loading",
    "trapped_saved_min": "Minutes saved if both wait",
    "child_sbp_floor": "70 + 2 × age",
    "threshold_min": "the threshold",
    "minutes_from_scene": "Minutes from scene",
}
HOSPITAL_FINDINGS = ("stroke", "stemi", "major_burn")
# Asked whatever the rules read. The flight crew wants the GCS.
ALWAYS_ASKED = ("category", "age_years", "findings", "scene", "gcs", *HOSPITAL_FINDINGS)
TIMES = {name for name, fact in FACTS.items() if fact.group == "times"} | {
    "ground_total_min", "air_total_min", "saved_min", "arrival_saved_min", "trapped_saved_min",
}  # fmt: skip

# By identity, since a policy holds dicts and cannot be hashed.
_compiled: dict[int, Rulebook] = {}


def rulebook(policy: Policy) -> Rulebook:
    """Shared between callers: read it, never change it. Raises ValueError for a rule that makes no sense."""
    if id(policy) not in _compiled:
        _compiled[id(policy)] = _compile(policy)
        finalize(policy, _compiled.pop, id(policy), None)
    return _compiled[id(policy)]


def asked_facts(policy: Policy) -> list[str]:
    """The facts a region's form asks for, in order."""
    return list(rulebook(policy)["asked_facts"])


def asked_findings(policy: Policy) -> dict[str, dict[str, str]]:
    """The findings a region's form offers: {group: {id: label}}."""
    words = policy.vocabulary
    groups: dict[str, dict[str, str]] = {}
    for name in rulebook(policy)["asked_findings"]:
        groups.setdefault(words.finding_groups[name], {})[name] = words.finding_labels[name]
    return groups


def _compile(policy: Policy) -> Rulebook:
    check_names(policy)
    words = policy.vocabulary
    book = _compile_conditions(policy)
    read = _names_read_by_row(book)
    for path, names in read.items():
        _refuse_misplaced_names(policy, path, names)
    judged = {name for path, names in read.items() if path[0] == "rules" for name in names}
    for rule in book["rules"]:
        rule["shows"] = [name for name in named_criteria(rule["when"]) if book["criteria"][name]["text"]]
    book["cautions"] += [
        {"clause": SAFETY, "text": text, "when": ["finding", name], "lowers_verdict": False}
        for name, text in words.dangers.items()
    ]
    book["destinations"] += [
        DestinationRow(
            clause=table.clause,
            text=table.text,
            need=table.need,
            when=compile_condition(table.when, TRAUMA_SETS),
        )
        for table in BUILT_IN_DESTINATIONS
    ]
    asked = {*ALWAYS_ASKED, *words.dangers, *policy.findings, *policy.facts}.union(*read.values())
    return {
        **book,
        "times": policy.times.model_dump(),
        "infer_motor_gcs": policy.infer_motor_gcs,
        "notices": {
            **NOTICES,
            "unsafe": {
                "clause": policy.unsafe_scene_clause or SAFETY,
                "text": "A safe landing, at the scene or a rendezvous",
            },
        },
        "labels": {name: fact.label for name, fact in words.facts.items()}
        | DERIVED_LABELS
        | words.finding_labels
        | {name: score.label for name, score in policy.scores.items()},
        "derived": {name: list(needs) for name, needs in DERIVED.items()},
        "asked_facts": [name for name in words.facts if name in asked | TIMES],
        "asked_findings": [name for name in words.finding_labels if name in asked],
        "against_flying": _findings_that_exclude(book) | dict.fromkeys(words.dangers, True),
        "hospital_kinds": HOSPITAL_KINDS,
        "uncounted_findings": {
            name: f"“{words.finding_labels[name]}” picks the hospital, but this region's rules "
            "do not count it. Give any other finding that applies."
            for name in HOSPITAL_FINDINGS
            if policy.rules and name not in judged
        },
    }


def _findings_that_exclude(book: Conditions) -> dict[str, bool]:
    """The findings of each exclusion that reads only findings. False marks an exception to it."""

    def spelled_out(node: Node) -> Node:
        if node[0] == "criterion":
            return spelled_out(book["criteria"][node[1]]["when"])
        return [node[0], *map(spelled_out, node[1:])] if node[0] in ("any", "all", "not") else node

    def signed(node: Node, excludes: bool) -> dict[str, bool]:
        if node[0] == "finding":
            return {node[1]: excludes}
        parts = [signed(part, excludes != (node[0] == "not")) for part in node[1:]]
        return {name: sign for part in parts for name, sign in part.items()}

    exclusions = [spelled_out(rule["when"]) for rule in book["rules"] if rule["verdict"] == "excluded"]
    plain = [node for node in exclusions if all(leaf[0] == "finding" for leaf in leaves(node))]
    return signed(["any", *plain], True)


def _compile_conditions(policy: Policy) -> Conditions:
    """Each table that has a `when`, with that compiled."""
    written = TRAUMA_SETS | policy.criteria
    numbers = [*policy.facts, *policy.scores]

    def row(table: Any, *path: str | int) -> Any:
        try:
            when = compile_condition(table.when, written, policy.findings, numbers)
        except FaultError as fault:
            raise FaultError((*path, "when"), fault.message, fault.within) from None
        return {**table.model_dump(mode="json"), "when": when}

    def rows(tables: tuple[Any, ...], *path: str) -> list[Any]:
        return [row(table, *path, position) for position, table in enumerate(tables)]

    return {
        "criteria": {name: row(table, "criteria", name) for name, table in written.items()},
        "scores": {name: rows(score.parts, "scores", name, "parts") for name, score in policy.scores.items()},
        "rules": rows(policy.rules, "rules"),
        "cautions": rows(policy.cautions, "cautions"),
        "consults": rows(policy.consults, "consults"),
        "destinations": rows(policy.destinations, "destinations"),
        "before_arrival": rows(policy.requests.before_arrival, "requests", "before_arrival"),
    }


def _names_read_by_row(book: Conditions) -> dict[Path, set[str]]:
    criteria = {name: criterion["when"] for name, criterion in book["criteria"].items()}
    scores = {name: ["all", *(part["when"] for part in parts)] for name, parts in book["scores"].items()}
    conditions: dict[Path, Node] = {("scores", name): node for name, node in scores.items()}
    lists: dict[Path, Sequence[Row]] = {
        ("rules",): book["rules"],
        ("cautions",): book["cautions"],
        ("consults",): book["consults"],
        ("destinations",): book["destinations"],
        ("requests", "before_arrival"): book["before_arrival"],
    }
    conditions |= {
        (*path, n, "when"): row["when"] for path, rows in lists.items() for n, row in enumerate(rows)
    }
    _refuse_tangles(criteria, scores, conditions)
    return {path: set(names_read(node, criteria, scores)) for path, node in conditions.items()}


def _refuse_misplaced_names(policy: Policy, path: Path, names: set[str]) -> None:
    if "minutes_from_scene" in names and path[0] != "requests":
        raise FaultError(path, "minutes_from_scene can only be used in requests.before_arrival.")
    if "threshold_min" in names and policy.times.threshold_min is None:
        raise FaultError(("times", "threshold_min"), "a rule compares with it, so it needs a value.")
    if path[0] == "destinations" and (times := sorted(names & TIMES)):
        raise FaultError(path, f"{times[0]} cannot be used here. The hospital is picked before the times.")


def _refuse_tangles(criteria: dict[str, Node], scores: dict[str, Node], conditions: dict[Path, Node]) -> None:
    """Refuses circular conditions, and ones too large for a tablet to evaluate on every tap."""
    named = criteria | scores
    sizes: dict[str, int] = {}

    def uses(node: Node) -> list[str]:
        return named_criteria(node) + [
            name for leaf in leaves(node) for name in operands(leaf) if name in scores
        ]

    def size(node: Node) -> int:
        if node[0] in ("any", "all", "not"):
            return 1 + sum(map(size, node[1:]))
        return 1 + sum(sizes[name] for name in uses(node))

    try:
        order = list(TopologicalSorter({name: uses(node) for name, node in named.items()}).static_order())
    except CycleError as circle:
        names = circle.args[1]
        key = "scores" if names[0] in scores else "criteria"
        raise FaultError((key, names[0]), f"{' → '.join(names)} depend on each other.") from None
    for name in order:
        sizes[name] = size(named[name])
    for path, node in conditions.items():
        if size(node) > LARGEST_CONDITION:
            raise FaultError(
                path, f"This has over {LARGEST_CONDITION} parts, counting its criteria. Simplify it."
            )
