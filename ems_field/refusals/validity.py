"""Whether a refusal stands. static/field/refusal/validity.js is its twin.

No policy lists these tests: they are our reading of common EMS practice.
"""

from typing import TypedDict

from ems_field.policy.facts import Facts, findings_in, numbers_in
from ems_field.refusals.models import ADULT_AGE, CAPACITY, MINOR_ALONE, NO_CAPACITY

FULL_GCS, FULL_MOTOR_GCS = 15, 6
# Findings that a patient who can decide does not have.
INCAPACITATING = {
    "unresponsive_altered_mental_status": "Unresponsive to pain",
    "status_epilepticus": "Status epilepticus",
    "cpr_in_progress": "CPR in progress",
    "hypothermic_arrest": "Cardiac arrest",
}


class Given(TypedDict, total=False):
    """The parts of a refusal that code acts on, as a device sent them or as they are stored.

    It is not validated on reading: a signed record must show what an older release accepted.
    """

    refused_by: str
    patient_age_years: float
    intoxicated: str
    gcs_now: int
    facts: Facts
    language: str
    risk_statement: str
    risk_statement_en: str | None
    scene: dict[str, object]
    signed_at: str
    agency: str
    written_by: str


def _impairments(facts: Facts) -> list[str]:
    numbers = numbers_in(facts)
    gcs, motor = numbers.get("gcs", FULL_GCS), numbers.get("gcs_motor", FULL_MOTOR_GCS)
    return [
        *([f"GCS {gcs:g}"] if gcs < FULL_GCS else []),
        *([f"Motor GCS {motor:g}"] if motor < FULL_MOTOR_GCS else []),
        *(words for name, words in INCAPACITATING.items() if name in findings_in(facts)),
    ]


def _against_capacity(given: Given, facts: Facts) -> list[str]:
    """A GCS taken at the refusal outranks what the form was told earlier. A guardian is judged alone."""
    latest: Facts = {"gcs": given["gcs_now"]} if "gcs_now" in given else facts
    intoxication = {"yes": ["Intoxicated"], "unchecked": ["Intoxication not checked"]}
    return [
        *([] if given.get("refused_by") == "guardian" else _impairments(latest)),
        *intoxication.get(given.get("intoxicated", ""), []),
    ]


def objections(given: Given, facts: Facts) -> list[str]:
    """Why it is not a valid refusal."""
    against = _against_capacity(given, facts)
    lacks_capacity = against or not all(given.get(test) for test in CAPACITY)
    is_minor = given.get("patient_age_years", numbers_in(facts).get("age_years", ADULT_AGE)) < ADULT_AGE
    return [
        *([NO_CAPACITY, *against] if lacks_capacity else []),
        *([MINOR_ALONE] if is_minor and given.get("refused_by") != "guardian" else []),
    ]


def concerns(given: Given, facts: Facts) -> list[str]:
    """What review should look at."""
    has_recovered = given.get("gcs_now") == FULL_GCS and given.get("refused_by") != "guardian"
    return [
        *objections(given, facts),
        *(f"Earlier: {words}" for words in _impairments(facts) if has_recovered),
        *([] if given.get("risks_explained") else ["Risks not recorded as explained"]),
        *([] if given.get("witness_name") or given.get("witness_signature") else ["No witness"]),
    ]
