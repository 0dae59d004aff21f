"""A crew's word to cancel an aircraft or to keep it, which may arrive after its request has moved on."""

from typing import Literal, NamedTuple

from ems_field.agencies.models import Person
from ems_field.missions.arguments import reason_among
from ems_field.missions.models import LIVE, UNSERVED, CancelReason, Event, Request, State
from ems_field.missions.recording import Stamp
from ems_field.missions.schemas import Action
from ems_field.missions.transitions import CREW, waiting_question


class LastWish(NamedTuple):
    """What was last said of cancelling, on a request that ended with no aircraft."""

    standing: Literal["cancelled", "disputed", "withdrawn"]
    words: str


def last_wish(request: Request, events: list[Event]) -> LastWish | None:
    if request.state not in UNSERVED:
        return None
    asked = f"asked to cancel: {request.get_cancel_reason_display().lower()}."
    for event in reversed(events):
        if event.from_state not in UNSERVED:
            if request.cancel_reason and (sides := event.data.get("unsettled")):
                return LastWish("disputed", f"Crews disagreed, and nobody decided. {' '.join(sides)}")
            break
        if event.action == "continue":
            return LastWish("withdrawn", f"{event.actor_name} has withdrawn the cancellation.")
        if event.action == "cancel":
            return LastWish("cancelled", f"{request.cancelled_by} has since {asked}")
    return (
        LastWish("cancelled", f"{request.cancelled_by} had already {asked}")
        if request.cancel_reason
        else None
    )


def follows_patient(payload: Action, actor: Person) -> bool:
    return bool(payload.follows_patient) and payload.action in ("cancel", "continue") and actor.role in CREW


def is_already_so(request: Request, payload: Action, actor: Person) -> bool:
    """As when a crew with no signal has said it by radio, and dispatch has entered it."""
    if payload.action == "continue":
        if request.state in UNSERVED:
            return request.cancelled_by_id != actor.pk
        question = waiting_question(request)
        is_in_doubt = request.state == State.CANCEL_REQUESTED or (question and question.action == "cancel")
        return request.state in LIVE and not is_in_doubt
    reason = reason_among(payload, CancelReason.values)
    if request.state == State.CANCEL_REQUESTED:
        is_new_wave_off = reason == CancelReason.SCENE_UNSAFE != request.cancel_reason
        return not (request.conflict or is_new_wave_off)
    if request.state in UNSERVED:
        return bool(request.cancel_reason)
    return request.state in (State.CANCELLED, State.DENIED)


def note_with_no_aircraft(request: Request, payload: Action, stamp: Stamp) -> None:
    """Nothing is left to call off, but dispatch must know before it asks for another aircraft."""
    if payload.action == "cancel":
        request.cancel_reason, request.cancelled_by = reason_among(payload, CancelReason.values), stamp.actor
    else:
        request.cancel_reason = request.cancel_phase = request.cancel_consulted = ""
        request.cancelled_by = None
