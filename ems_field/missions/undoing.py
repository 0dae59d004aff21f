"""Takes back a dispatcher's step, as a new event."""

from datetime import datetime

from ems_field.errors import Problem, RefusedError
from ems_field.missions.alarms import alert_dispatch
from ems_field.missions.amending import share_scene
from ems_field.missions.arguments import required
from ems_field.missions.columns import StoredJson
from ems_field.missions.flights import take_aircraft
from ems_field.missions.history import LAUNCHES, undoable
from ems_field.missions.models import LIVE, Event, Kind, Request, State
from ems_field.missions.notes import Notes
from ems_field.missions.recording import Stamp
from ems_field.missions.schemas import Action
from ems_field.missions.timeline import title_of
from ems_field.missions.transitions import FLYING
from ems_field.missions.unlinking import unlink
from ems_field.missions.values import Snapshot, Stored, without_blanks

READ_AGAIN = "Acknowledged by mistake: read the whole briefing again"
# With several aircraft in play, these mean little without the name.
NAMING = ("contact", "decline", "assign", "reassign")


class Before(Stored):
    """All that one of dispatch's steps can change."""

    progress: State
    aircraft_id: int | None = None
    eta_min: float | None = None
    eta_at: datetime | None = None
    turndowns: list[StoredJson] | None = None
    conflict: StoredJson | None = None
    unseen_changes: list[str] = []
    kind: Kind = Kind.LAUNCH
    approval: StoredJson | None = None
    commander_question: StoredJson | None = None
    already_radioed: bool = False
    submitted_at: datetime | None = None
    stood_by: str | None = None

    @classmethod
    def of(cls, request: Request) -> "Before":
        columns = {name: getattr(request, name) for name in cls.model_fields if name != "stood_by"}
        return cls.read(columns | {"stood_by": request.details.get("stood_by")})


def _unlaunch(request: Request, before: Before) -> None:
    request.kind, request.approval = before.kind, before.approval
    request.already_radioed, request.submitted_at = before.already_radioed, before.submitted_at
    request.commander_question, request.conflict = before.commander_question, before.conflict


def _what_stands(request: Request, step: Event) -> str:
    state = request.get_state_display()
    state = state[0].lower() + state[1:]
    if step.action in LAUNCHES:
        return f"{'a stand-by only, ' * (request.kind == Kind.STANDBY)}{state}. Do not launch"
    return f"a separate call, {state}" if step.action == "link" else state


def undo(request: Request, payload: Action, stamp: Stamp) -> Notes:
    event_id = required(payload.event_id, "event_id")
    step = next((event for event in undoable(request, stamp.now) if event.uuid == event_id), None)
    if step is None:
        message = "Only dispatch's latest step can be taken back, and only for a few minutes."
        raise RefusedError(Problem.CONFLICT, message, field="event_id")
    before, is_reopened = Before.read(step.before), request.state not in LIVE
    if (step.from_state if is_reopened else request.state) == State.CANCEL_REQUESTED:
        request.state, request.flight_state = State.CANCEL_REQUESTED, before.progress
    else:
        request.state = before.progress
    if step.action in LAUNCHES:
        _unlaunch(request, before)
    holds_it = request.holds_aircraft and request.aircraft_id == before.aircraft_id
    request.aircraft_id, request.eta_min, request.eta_at = before.aircraft_id, before.eta_min, before.eta_at
    if request.aircraft and not holds_it and before.progress in (*FLYING, State.STANDING_BY):
        take_aircraft(request, request.aircraft, stamp)
    request.turndowns = before.turndowns
    request.details = without_blanks(request.details | {"stood_by": before.stood_by})
    if is_reopened or step.action == "depart":
        request.conflict = before.conflict
    if is_reopened:
        request.unseen_changes = before.unseen_changes
        share_scene(request, request.incident)
    if step.action == "link":
        unlink(request, step, stamp)
    if step.action == "acknowledge" and request.state != State.SUBMITTED:
        alert_dispatch(request, [READ_AGAIN])
    still_true = ("request", "departure") if before.progress == State.TRANSPORTING else ("request",)
    request.snapshots = [one for one in request.snapshots or [] if Snapshot.read(one).moment in still_true]
    mistake = ": ".join(
        filter(None, [title_of(step), step.data.get("aircraft") if step.action in NAMING else None])
    )
    return {
        "undid": step.action,
        "decision": f"“{mistake}” was a mistake. Now: {_what_stands(request, step)}",
    }
