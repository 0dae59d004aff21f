"""Matches the physician's consults that the policy prompted for with those that were recorded."""

from collections.abc import Iterable
from typing import NamedTuple

from ems_field.missions.columns import StoredConsult
from ems_field.policy.answers import Assessment


class Consultation(NamedTuple):
    clause: str
    # Blank for one that was recorded unprompted.
    prompt: str
    physician: str
    advice: str

    @property
    def is_recorded(self) -> bool:
        return bool(self.physician or self.advice)


def consultations(assessment: Assessment, recorded: Iterable[StoredConsult] | None) -> list[Consultation]:
    """The recorded consults, then any that were prompted for and are still missing."""
    prompts = {each["clause"]: each["text"] for each in assessment.get("consults", [])}
    given = [
        Consultation(
            each["clause"],
            prompts.get(each["clause"], ""),
            each.get("physician") or "",
            each.get("advice") or "",
        )
        for each in recorded or []
    ]
    calls = [call for call in given if call.is_recorded]
    answered = {call.clause for call in calls}
    return calls + [
        Consultation(clause, text, "", "") for clause, text in prompts.items() if clause not in answered
    ]


def lacks_consult(assessment: Assessment, recorded: Iterable[StoredConsult] | None) -> bool:
    return not all(call.is_recorded for call in consultations(assessment, recorded))
