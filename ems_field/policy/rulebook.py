"""A policy's rules, checked and compiled to the plain data that Python and the browser both evaluate."""

from graphlib import CycleError, TopologicalSorter
from typing import Any
from weakref import finalize

from ems_field.policy.conditions import DERIVED, Node, compile_condition, named_criteria, names_read
from ems_field.policy.facts import FACTS, FINDING_GROUPS, FINDINGS, FLIGHT_SAFETY_WARNINGS
from ems_field.policy.schema import TRAUMA_SETS, Policy

Rulebook = dict[str, Any]

LARGEST_CONDITION = 200
SAFETY = "Safety"
NOTICES = {
    "no_policy": {"clause": "Policy", "text": "This region has no aircraft rule. Use your judgement."},
    "infant": {
        "clause": "Trauma criteria",
        "text": "Only the respiratory rate decides this. Healthy infants breathe faster than 29 a minute.",
    },
}
DERIVED_LABELS = {
    "ground_total_min": "Ground total",
    "air_total_min": "Air total",
    "saved_min": "Minutes saved",
    "child_sbp_floor": "70 + 2 × age",
    "threshold_min": "the threshold",
    "minutes_from_scene": "Minutes from scene",
}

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
    book = rulebook(policy)
    groups = {
        title: {name: book["labels"][name] for name in group if name in book["asked_findings"]}
        for title, group in FINDING_GROUPS.items()
    }
    return {title: group for title, group in groups.items() if group}


def _compile(policy: Policy) -> Rulebook:
    written = TRAUMA_SETS | policy.criteria
    for name in policy.criteria:
        if name in FINDINGS:
            raise ValueError(f"criteria.{name}: a finding already has this name. Choose another.")
    for name in policy.finding_labels:
        if name not in FINDINGS:
            raise ValueError(f"finding_labels.{name}: No finding has this name.")

    def row(table: Any, where: str) -> dict[str, Any]:
        try:
            return {**table.model_dump(mode="json"), "when": compile_condition(table.when, written)}
        except ValueError as fault:
            raise ValueError(f"{where}.when: {fault}") from None

    def rows(tables: tuple[Any, ...], key: str) -> list[dict[str, Any]]:
        return [row(table, f"{key} #{number}") for number, table in enumerate(tables, 1)]

    criteria = {name: row(table, f"criteria.{name}") for name, table in written.items()}
    nodes = {name: criterion["when"] for name, criterion in criteria.items()}
    rules, cautions = rows(policy.rules, "rules"), rows(policy.cautions, "cautions")
    advice = rows(policy.requests.before_arrival, "requests.before_arrival")
    _refuse_tangles(nodes, [each["when"] for each in rules + cautions + advice])
    for rule in rules:
        rule["shows"] = [name for name in named_criteria(rule["when"]) if criteria[name]["text"]]

    judged = {name for each in rules + cautions for name in names_read(each["when"], nodes)}
    if "minutes_from_scene" in judged:
        raise ValueError("rules: minutes_from_scene can only be used in requests.before_arrival.")
    read = judged | {name for each in advice for name in names_read(each["when"], nodes)}
    if "threshold_min" in read and policy.times.threshold_min is None:
        raise ValueError("times.threshold_min: a rule compares with it, so it needs a value.")
    read |= {"category", "age_years", "findings", "scene", *FLIGHT_SAFETY_WARNINGS}
    return {
        "times": policy.times.model_dump(),
        "criteria": criteria,
        "rules": rules,
        "cautions": [*cautions, *_flight_safety_cautions()],
        "before_arrival": advice,
        "notices": {
            **NOTICES,
            "unsafe": {
                "clause": policy.unsafe_scene_clause or SAFETY,
                "text": "A safe landing, at the scene or a rendezvous",
            },
        },
        "labels": {name: fact.label for name, fact in FACTS.items()}
        | DERIVED_LABELS
        | FINDINGS
        | policy.finding_labels,
        "derived": {name: list(needs) for name, needs in DERIVED.items()},
        "asked_facts": [name for name, fact in FACTS.items() if name in read or fact.group == "times"],
        "asked_findings": [name for name in FINDINGS if name in read],
    }


def _flight_safety_cautions() -> list[dict[str, Any]]:
    return [
        {"clause": SAFETY, "text": text, "when": ["finding", name], "lowers_verdict": False}
        for name, text in FLIGHT_SAFETY_WARNINGS.items()
    ]


def _refuse_tangles(nodes: dict[str, Node], conditions: list[Node]) -> None:
    """Circles never finish, and a tablet evaluates every condition on every tap."""
    sizes: dict[str, int] = {}

    def size(node: Node) -> int:
        if node[0] == "criterion":
            return 1 + sizes[node[1]]
        return 1 + sum(size(part) for part in node[1:] if isinstance(part, list))

    try:
        order = list(
            TopologicalSorter({name: named_criteria(node) for name, node in nodes.items()}).static_order()
        )
    except CycleError as circle:
        raise ValueError(f"criteria: {' → '.join(circle.args[1])} depend on each other.") from None
    for name in order:
        sizes[name] = size(nodes[name])
    if max(map(size, conditions), default=0) > LARGEST_CONDITION:
        raise ValueError(
            f"A condition has over {LARGEST_CONDITION} parts, counting its criteria. Simplify it."
        )
