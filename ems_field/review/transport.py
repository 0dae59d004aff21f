"""How a request's patient left the scene, and what a cancelled aircraft had flown."""

from datetime import datetime

from ems_field.missions.models import CancelReason, Kind, Phase, Request, State
from ems_field.refusals.models import Refusal, Refused
from ems_field.review.models import GroundCause

REFUSAL_NOT_VALID = "refusal_not_valid"
NOBODY_TO_DRIVE = (CancelReason.PATIENT_DECEASED, CancelReason.NO_PATIENT, CancelReason.PATIENT_REFUSED)
CAUSES_OF_STATES = {
    State.DENIED: GroundCause.DENIED,
    State.NO_AIRCRAFT: GroundCause.NO_AIRCRAFT,
    State.ABORTED: GroundCause.ABORTED,
    State.COMPLETED: GroundCause.LEFT_EMPTY,
    State.CANCELLED: GroundCause.CANCELLED,
}


def refusals_of(request: Request) -> list[Refusal]:
    return [one for one in request.refusals.all() if not one.drill and one.region_id == request.region_id]


def what_was_refused(refusals: list[Refusal]) -> str:
    """The widest of the valid refusals: care, then transport, then the aircraft."""
    valid = {refusal.refused for refusal in refusals if refusal.is_valid}
    return next((what for what in reversed(Refused.values) if what in valid), "")


def cancel_reason(request: Request, refusals: list[Refusal]) -> str:
    """The stored reason, unless it is a refusal and none of the refusals on file is valid."""
    is_unfounded = refusals and not what_was_refused(refusals)
    if request.cancel_reason == CancelReason.PATIENT_REFUSED and is_unfounded:
        return REFUSAL_NOT_VALID
    return request.cancel_reason


def ground_cause(request: Request, at: dict[str, datetime], refused: str) -> str:
    """Blank unless the request closed with a patient left for the ambulance. `at` times each action."""
    if request.kind == Kind.STATUS_CHECK or at.keys() & {"depart", "ask_again"}:
        return ""
    if request.state not in CAUSES_OF_STATES or refused in (Refused.TRANSPORT, Refused.CARE):
        return ""
    if refused == Refused.AIRCRAFT:
        return GroundCause.REFUSED_AIRCRAFT
    if request.cancel_reason == CancelReason.GROUND_MORE_APPROPRIATE:
        return GroundCause.CHOSEN
    return "" if request.cancel_reason in NOBODY_TO_DRIVE else CAUSES_OF_STATES[State(request.state)]


def cancelled_flight_min(request: Request, at: dict[str, datetime]) -> float | None:
    """From lift-off to landing or to the confirmation. Nothing records the flight home."""
    if request.state != State.CANCELLED:
        return None
    if "lift_off" not in at:
        has_flown = request.cancel_phase != Phase.BEFORE_LIFT_OFF or at.keys() & {"land", "depart"}
        return None if has_flown else 0
    end = at.get("land") or at.get("confirm_cancel")
    return (end - at["lift_off"]).total_seconds() / 60 if end else None
