"""The briefing as a dispatcher reads it out, after an opening that says what is wanted."""

from ems_field.missions.answers import Decline
from ems_field.missions.briefing import Call, Line, briefing
from ems_field.missions.models import LIVE, Kind, Request, State
from ems_field.missions.nearby import turndown_words

OPENINGS = {
    Kind.LAUNCH: "Requesting a launch.",
    Kind.STANDBY: "Requesting a stand-by only. Do not launch.",
    Kind.STATUS_CHECK: "Status check only. Do not launch.",
}
IN_FLIGHT = {
    State.ASSIGNED: "is assigned",
    State.EN_ROUTE: "is en route",
    State.ON_SCENE: "is on scene",
    State.TRANSPORTING: "has left with the patient",
}


def frequency_for(request: Request) -> str:
    return Call.of(request).frequency


def _what_is_wanted(request: Request) -> str:
    if request.state == State.CANCEL_REQUESTED and request.progress == State.TRANSPORTING:
        return "A cancellation was asked for, but the patient is aboard. Check with the crew."
    if request.state == State.CANCEL_REQUESTED and request.conflict:
        return "A cancellation is disputed. Continue until the commander decides."
    # No operator has heard of a request that never left the commander.
    if request.state == State.CANCEL_REQUESTED or (request.state == State.CANCELLED and request.submitted_at):
        return f"Cancel {request.aircraft or 'the aircraft'}: {request.get_cancel_reason_display().lower()}."
    if request.state == State.AWAITING_APPROVAL:
        return "Not yet approved by the commander. Do not launch."
    if request.state not in LIVE:
        return f"This request is closed: {request.get_state_display().lower()}."
    if request.state in IN_FLIGHT:
        return f"{request.aircraft} {IN_FLIGHT[State(request.state)]}. This is an update, not a new request."
    if request.already_radioed:
        return "Already radioed: match this to the call you have. Launch nothing new."
    return OPENINGS[Kind(request.kind)]


def opening(request: Request) -> list[str]:
    return [*(["DRILL. This is not a real call."] if request.drill else []), _what_is_wanted(request)]


def script(request: Request, lines: list[Line]) -> list[str]:
    return [*opening(request), *(line.sentence for line in lines)]


def operator_script(
    request: Request, *, declines: list[Decline], other_aircraft: list[str], lz_warnings: list[str]
) -> list[str]:
    """With the caller's own declines and other aircraft. The briefing finds the warnings itself."""
    weather = [
        turndown_words(one["aircraft"] or "An aircraft", one["aborted"])
        for one in declines
        if one["reason"] == "weather"
    ]
    call = Call.of(request)
    nearby = call.nearby.merged({"weather": weather, "aircraft": {name: name for name in other_aircraft}})
    return script(request, briefing(call._replace(nearby=nearby)))
