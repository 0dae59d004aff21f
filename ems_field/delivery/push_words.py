"""What a push says of an event: what happened, and where that leaves the call.

A locked screen shows it, so it names no place and nothing of the patient, such as why a flight was cancelled.
"""

from ems_field.missions.alerts import waits_for_crew_to_ask
from ems_field.missions.continuing import continued_as
from ems_field.missions.deadlines import INBOUND
from ems_field.missions.models import SEEKING, UNSERVED, Event, Kind, Request, State
from ems_field.missions.snapshots import aborted_with_the_patient
from ems_field.missions.timeline import title_of
from ems_field.missions.wishes import last_wish

TURNDOWNS = {"decline": "declined", "abort": "aborted"}
STANDINGS: dict[str, str] = {
    State.SUBMITTED: "No aircraft yet. Waiting for dispatch.",
    State.ACKNOWLEDGED: "No aircraft yet. Dispatch is looking for one.",
    State.CANCEL_REQUESTED: "Not cancelled until dispatch confirms.",
}


def push_title(event: Event) -> str:
    aircraft, reason = event.data.get("aircraft"), event.data.get("reason")
    if event.action in TURNDOWNS and aircraft:
        return f"{aircraft} {TURNDOWNS[event.action]}" + ("" if reason == "other" else f": {reason}")
    # A bare "Approved" or "Denied" would be read as said of the launch.
    if event.action == "approve" and event.to_state == State.CANCEL_REQUESTED:
        return "Cancellation approved"
    if event.action == "deny" and event.data.get("question") == "cancel":
        return "Cancellation denied"
    return title_of(event)


def _after_closing_unserved(request: Request) -> str:
    if continued_as(request, request.history):
        return "Another aircraft has been asked for."
    if aborted_with_the_patient(request):
        return f"{request.aircraft} had already left the scene. Ask by radio where it is."
    if (wish := last_wish(request, request.history)) and wish.standing == "disputed":
        return "No aircraft is coming. Crews disagreed, and the commander decides whether to ask for another."
    if request.cancel_reason:
        return "No aircraft is coming. A cancellation has been asked for."
    return "No aircraft is coming. Ask for another, or go by ground."


def _standing(request: Request) -> str:
    state, aircraft = request.state, request.aircraft
    if state in UNSERVED:
        return _after_closing_unserved(request)
    if aircraft and state in INBOUND and request.eta_at:
        return f"{aircraft} is coming, ETA {request.eta_at.astimezone(request.region.zone):%H:%M}."
    if aircraft and state == State.STANDING_BY:
        return f"{aircraft} is standing by, and has not launched."
    if request.kind == Kind.STATUS_CHECK and state in SEEKING:
        return "No answer yet. It launches no aircraft."
    if request.kind == Kind.STATUS_CHECK and state == State.COMPLETED:
        return f"{aircraft} is available, and has not launched."
    if state == State.ACKNOWLEDGED and waits_for_crew_to_ask(request, request.history):
        return "No aircraft is coming. Dispatch asks another only if the crew requests it."
    if state == State.CANCEL_REQUESTED and request.conflict:
        return "Not cancelled: crews disagree, and the commander decides."
    if state in SEEKING and request.already_radioed:
        return "Asked for by radio. Dispatch has no aircraft on record for it."
    return STANDINGS.get(state, f"{request.get_state_display()}.")


def push_body(request: Request) -> str:
    """It starts with the request's time, since one person may have several."""
    made_at = request.created_at.astimezone(request.region.zone)
    return f"{request.get_kind_display()} of {made_at:%H:%M}. {_standing(request)}"
