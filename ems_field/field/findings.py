"""Sorts a region's findings into the form's two questions."""

from typing import NamedTuple

from ems_field.policy.facts import FINDING_GROUPS
from ems_field.policy.rulebook import asked_findings, rulebook
from ems_field.policy.schema import Policy

CATEGORY_OF_GROUP = {"Injuries": "trauma", "Other trauma": "trauma", "Medical": "medical"}
# Blood is lost in trauma too, and a drowning is listed apart only because it can excuse CPR.
CATEGORY_OF_FINDING = {"hypovolemic_shock": "", "cold_water_drowning": "medical"}


class Offered(NamedTuple):
    id: str
    label: str
    # Shown unasked for "trauma", "medical", everyone (""), or as an "exception" to an exclusion.
    shown_for: str


def against_flying(policy: Policy) -> list[Offered]:
    labels, against = policy.vocabulary.finding_labels, rulebook(policy)["against_flying"]
    offered = [
        Offered(name, label, "" if against[name] else "exception")
        for name, label in labels.items()
        if name in against
    ]
    return sorted(offered, key=lambda finding: finding.shown_for)


def other_findings(policy: Policy) -> dict[str, list[Offered]]:
    """By heading. The built-in groups have none, since the patient's category already names them."""
    declared, against = policy.vocabulary.categories, rulebook(policy)["against_flying"]
    groups: dict[str, list[Offered]] = {"": []}
    for group, labels in asked_findings(policy).items():
        for name, label in labels.items():
            usual = "" if name in policy.findings else CATEGORY_OF_GROUP.get(group, "")
            offered = Offered(name, label, declared.get(name) or CATEGORY_OF_FINDING.get(name, usual))
            if name not in against:
                groups.setdefault("" if group in FINDING_GROUPS else group, []).append(offered)
    return groups
