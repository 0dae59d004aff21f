"""What a push says of an event: what happened, and where that leaves the call.

A locked screen shows it, so it names no place and nothing of the patient, such as why a flight was cancelled.
"""

from ems_field.missions.continuing import continued_as
from ems_field.missions.deadlines import INBOUND
from ems_field.missions.models import UNSERVED, Event, Request, State
from ems_field.missions.timeline import EVENT_WORDS

TURNDOWNS = {"decline": "declined", "abort": "aborted"}
NONE_COMING = "No aircraft is coming. Ask for another, or go by ground."
STANDINGS: dict[str, str] = {
    State.SUBMITTED: "No aircraft yet. Waiting for dispatch.",
    State.ACKNOWLEDGED: "No aircraft yet. Dispatch is looking for one.",
    State.CANCEL_REQUESTED: "Not cancelled until dispatch confirms.",
    State.NO_AIRCRAFT: NONE_COMING,
    State.ABORTED: NONE_COMING,
}


def push_title(event: Event) -> str:
    aircraft, reason = event.data.get("aircraft"), event.data.get("reason")
    if event.action in TURNDOWNS and aircraft:
        return f"{aircraft} {TURNDOWNS[event.action]}" + ("" if reason == "other" else f": {reason}")
    return EVENT_WORDS[event.action]


def push_body(request: Request) -> str:
    """It starts with the request's time, since one person may have several."""
    zone, aircraft = request.region.zone, request.aircraft
    standing = STANDINGS.get(request.state, f"{request.get_state_display()}.")
    if request.state in UNSERVED and continued_as(request, request.history):
        standing = "Another aircraft has been asked for."
    elif request.state in UNSERVED and request.cancel_reason:
        standing = "No aircraft is coming. A cancellation had already been asked for."
    elif aircraft and request.state in INBOUND and request.eta_at:
        standing = f"{aircraft} is coming, ETA {request.eta_at.astimezone(zone):%H:%M}."
    elif aircraft and request.state == State.STANDING_BY:
        standing = f"{aircraft} is standing by, and has not launched."
    return f"{request.get_kind_display()} of {request.created_at.astimezone(zone):%H:%M}. {standing}"
