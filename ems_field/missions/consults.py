"""The physician's word that a request's policy prompted for, beside what was recorded."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple


class Consultation(NamedTuple):
    clause: str
    # Blank for one that was recorded unprompted.
    prompt: str
    physician: str
    advice: str

    @property
    def is_recorded(self) -> bool:
        return bool(self.physician or self.advice)


def consultations(
    assessment: Mapping[str, Any], recorded: Iterable[Mapping[str, Any]] | None
) -> list[Consultation]:
    """Takes the stored JSON. An assessment made by release 1.0.0 prompts for none."""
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


def lacks_consult(assessment: Mapping[str, Any], recorded: Iterable[Mapping[str, Any]] | None) -> bool:
    return not all(call.is_recorded for call in consultations(assessment, recorded))
