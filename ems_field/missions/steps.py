"""The steps that a policy asks for at moments of a call. None blocks anything; review shows those skipped."""

from datetime import datetime
from typing import NamedTuple

from ems_field.agencies.models import AircraftClass, Role
from ems_field.errors import Problem, RefusedError
from ems_field.missions.amending import merge_patient
from ems_field.missions.arguments import required
from ems_field.missions.edits import amendable_fields, noted_edits
from ems_field.missions.history import standing
from ems_field.missions.models import FLIGHT_STEPS, LIVE, Event, Kind, Request, State
from ems_field.missions.notes import Notes
from ems_field.missions.recording import Stamp
from ems_field.missions.schemas import Action
from ems_field.policy.procedures import Step, StepMoment

LIMITED = (AircraftClass.BLS_RESCUE, AircraftClass.AUXILIARY)
# By a flight's progress, the moments whose steps it is too late to do.
MOMENTS_PAST: dict[str, tuple[StepMoment, ...]] = {
    State.ON_SCENE: ("lift_off", "inbound"),
    State.TRANSPORTING: ("launch", "lift_off", "inbound"),
}


class Done(NamedTuple):
    by: str
    at: datetime
    note: str


class Due(NamedTuple):
    step: Step
    done: Done | None
    # Its moment is over, so it is no longer asked for, and review counts it as skipped.
    has_passed: bool

    @property
    def is_skipped(self) -> bool:
        return self.has_passed and not self.done


def _since(events: list[Event], *actions: str) -> list[Event]:
    """From the latest of `actions` on, or nothing."""
    starts = [position for position, event in enumerate(events) if event.action in actions]
    return events[starts[-1] :] if starts else []


def _from_its_moment(request: Request, events: list[Event], moment: StepMoment) -> list[Event]:
    """The events that could have done a step, or none while its moment has not come."""
    is_launch = request.kind == Kind.LAUNCH and request.submitted_at is not None
    has_flown = is_launch and any(event.action in FLIGHT_STEPS for event in events)
    match moment:
        case "launch" if is_launch:
            return events
        case "limited_aircraft" if (
            is_launch and request.aircraft and request.aircraft.aircraft_class in LIMITED
        ):
            return _since(events, "assign", "reassign")
        case "lift_off" if has_flown:
            return _since(events, "lift_off") or events[-1:]
        case "inbound" if has_flown:
            return events
        case "departure":
            return _since(events, "depart")
        case "cancellation" if request.cancel_reason and request.submitted_at:
            return _since(events, "cancel", "settle")
    return []


def _note_in(event: Event, step: Step) -> str | None:
    """None unless the event does the step, by naming it or by what its own action says."""
    data = event.data
    if step.id in (data.get("steps") or {}):
        return str(data["steps"][step.id] or "")
    if (
        step.moment == "lift_off"
        and event.action in ("lift_off", "update_eta")
        and data.get("eta_min") is not None
    ):
        return f"ETA {data['eta_min']:g} min"
    if step.moment == "cancellation" and event.action in ("cancel", "approve"):
        return data.get("consulted") or None
    return None


def _for_this_landing(events: list[Event]) -> list[Event]:
    """Leave to land is for one site, and lapses while there is no safe one."""
    lapses = [position for position, event in enumerate(events) if "landing" in event.data]
    return events[lapses[-1] + 1 :] if lapses else events


def _done(step: Step, events: list[Event]) -> Done | None:
    if step.moment == "inbound":
        events = _for_this_landing(events)
    noted = ((event, _note_in(event, step)) for event in reversed(events))
    return next((Done(event.actor_name, event.at, note) for event, note in noted if note is not None), None)


def steps_of(request: Request) -> list[Due]:
    """The policy's steps whose moment has come."""
    events = standing(request.history)
    due = []
    for step in request.policy_version.policy.dispatch.steps:
        if since := _from_its_moment(request, events, step.moment):
            done = _done(step, since)
            has_passed = request.state not in LIVE or step.moment in MOMENTS_PAST.get(request.progress, ())
            # An aircraft that is waved off, or was called off in the air, needs no leave to land.
            is_wanted_down = not has_passed and events[-1].data.get("landing") != "barred"
            if done or step.moment != "inbound" or is_wanted_down or _since(events, "land", "depart"):
                due.append(Due(step, done, has_passed))
    return due


def answered_steps(request: Request, given: dict[str, str | None]) -> dict[str, str | None]:
    """Drops a step that is unknown or lacks its note, so that it cannot stop the action that it came with."""
    known = {step.id: step for step in request.policy_version.policy.dispatch.steps}
    return {
        name: note for name, note in given.items() if name in known and (note or known[name].asks == "tick")
    }


def apply_steps(request: Request, answered: dict[str, str | None], stamp: Stamp) -> Notes:
    """Stores each answer in the field that its step `sets`, and returns the edits for the event."""
    steps = request.policy_version.policy.dispatch.steps
    given: dict[str, str | None] = {
        step.sets: answered[step.id] for step in steps if step.sets and answered.get(step.id)
    }
    if not given:
        return {}
    before = amendable_fields(request)
    merge_patient(request, given, {}, stamp)
    return noted_edits(request, before)


def do_step(request: Request, payload: Action, stamp: Stamp) -> Notes:
    name, actor = required(payload.step, "step"), stamp.actor
    step = next((step for step in request.policy_version.policy.dispatch.steps if step.id == name), None)
    if step is None:
        raise RefusedError(Problem.INVALID, f"This request's policy has no step “{name}”.", field="step")
    # Dispatch records what it hears by radio from anybody.
    if actor.role not in (*step.by, Role.DISPATCHER):
        raise RefusedError(Problem.FORBIDDEN, f"That step is for the {' or '.join(step.by)}.")
    note = required(payload.note, "note") if step.asks == "text" else payload.note
    return {"steps": {name: note}, "decision": f"{step.text}{f': {note}' if note else ''}"}
