"""What the policy tells a dispatcher, given the answers so far."""

from collections.abc import Sequence
from dataclasses import dataclass

from ems_field.policy.ground import Determinant, Facility, Ground, Priority


@dataclass(frozen=True)
class Advice:
    priority: Priority | None
    is_overruled: bool
    sends_first_responder: bool
    target_s: float | None
    needs_mutual_aid: bool
    polls_agencies: bool
    priority_by_answers: int | None = None


def follow_questions(facility: Facility, answers: Sequence[str]) -> tuple[int, Determinant | None]:
    """How many questions are reached, and where they end. None while the last one reached is open."""
    for count, (question, given) in enumerate(zip(facility.questions, answers, strict=True), 1):
        answer = question.unknown_is if given == "unknown" else given
        if answer not in ("yes", "no"):
            return count, None
        if end := question.yes if answer == "yes" else question.no:
            return count, end
    return len(facility.questions), facility.otherwise


def zones_missed(rules: Ground, priority: Priority | None, eta_min: float | None) -> list[int]:
    """For a call whose zone is not known yet: the zones whose target its ETA would miss."""
    if priority is None or eta_min is None:
        return []
    targets = {zone.number: rules.target_s(zone.number, priority.number) for zone in rules.zones}
    return [number for number, target_s in targets.items() if target_s and eta_min * 60 > target_s]


def advise(
    rules: Ground,
    *,
    chosen: int | None,
    determinant: Determinant | None,
    is_echo: bool,
    zone: int | None,
    eta_min: float | None,
) -> Advice:
    """The dispatcher's chosen priority is final; without one, ECHO and then the questions give it."""
    echo = rules.echo if is_echo else None
    determinant = Determinant(priority=echo.priority) if echo else determinant or Determinant()
    number = chosen or determinant.priority
    target_s = rules.target_s(zone, number)
    return Advice(
        priority=next((each for each in rules.priorities if each.number == number), None),
        is_overruled=determinant.priority not in (None, number),
        sends_first_responder=determinant.first_responder,
        target_s=target_s,
        needs_mutual_aid=eta_min is not None and target_s is not None and eta_min * 60 > target_s,
        polls_agencies=echo is not None and eta_min is not None and eta_min > echo.poll_over_min,
        priority_by_answers=determinant.priority,
    )
