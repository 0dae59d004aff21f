"""The ids that a policy file may give to what it declares."""

import re

from ems_field.policy.conditions import DERIVED
from ems_field.policy.facts import FACTS, FINDINGS
from ems_field.policy.faults import FaultError
from ems_field.policy.schema import TRAUMA_SETS, Policy, Times

ID = re.compile(r"[a-z][a-z0-9_]{0,39}")
# Release 1.0.0 lacked these findings, so a stored policy may have a criterion of the same name. It wins.
LATER_FINDINGS = ("stemi", "major_burn")
# An input is named after its fact, so a fact cannot share a name with the form's other inputs.
FORM_NAMES = (
    "already_radioed", "callback", "commander_name", "consults", "county", "destination", "drill",
    "equipment", "ground_destination", "hazards", "incident_name", "kind", "nature", "need", "no_findings",
    "patient_weight_kg", "patients", "preferred_aircraft", "rescuers", "resources", "response_area",
    # A browser would mistake these for properties of the form, or of any object.
    "children", "constructor", "hidden", "id", "inert", "onsubmit",
)  # fmt: skip


def check_names(policy: Policy) -> None:
    """Raises FaultError unless each id has one meaning."""
    meanings = {
        **dict.fromkeys([*DERIVED, *Times.model_fields, "latest_air_eta_min"], "a worked-out number"),
        **dict.fromkeys(FACTS, "a fact"),
        **dict.fromkeys(FINDINGS, "a finding"),
        **dict.fromkeys([*TRAUMA_SETS, *policy.criteria], "a criterion"),
    }
    for name in policy.criteria:
        if name in FINDINGS and name not in LATER_FINDINGS:
            raise FaultError(("criteria", name), "a finding already has this name. Choose another.")
    for key, meaning in {"findings": "a finding", "facts": "a fact", "scores": "a score"}.items():
        for name in getattr(policy, key):
            if not ID.fullmatch(name):
                raise FaultError(
                    (key, name),
                    "An id has up to 40 lower-case letters, digits and underscores, "
                    "and starts with a letter.",
                )
            if name in meanings:
                raise FaultError((key, name), f"{meanings[name]} already has this name. Choose another.")
            if name == "constructor" or (key == "facts" and name in FORM_NAMES):
                raise FaultError((key, name), "the form already uses this name. Choose another.")
            meanings[name] = meaning
    for name in policy.finding_labels:
        if name not in policy.vocabulary.finding_labels:
            raise FaultError(("finding_labels", name), "No finding has this name.")
