"""Which of a request's events still stand, and which of dispatch's steps can still be taken back."""

from datetime import datetime, timedelta
from uuid import UUID, uuid5

from ems_field.agencies.models import Person, Role
from ems_field.missions.models import UNSERVED, Event, Request, State

UNDOABLE = (
    "acknowledge", "contact", "decline", "no_aircraft", "assign", "reassign", "update_eta", "lift_off",
    "land", "depart", "complete", "confirm_cancel", "link",
)  # fmt: skip
# Crews take these steps too, and only a dispatcher's can be taken back.
LAUNCHES = ("upgrade", "send_now")
# No earlier step can be taken back once one of these has followed it.
FINAL = ("abort", "ask_again", "standby_released")
# Undoing a launch would lose a crew's objection to it, which must be answered.
OBJECTIONS = ("cancel", "dispute", "conflict")


def can_be_undone(action: str, actor: Person) -> bool:
    return action in UNDOABLE or (action in LAUNCHES and actor.role == Role.DISPATCHER)


def own_acknowledgement_id(launch_id: UUID) -> UUID:
    """A board acknowledges its own launch for it. The two are one step, and are taken back together."""
    return uuid5(launch_id, "acknowledge")


def undone_ids(events: list[Event]) -> set[str]:
    undos = [event.data for event in events if event.action == "undo"]
    launches = (UUID(undo["event_id"]) for undo in undos if undo["undid"] in LAUNCHES)
    return {*(undo["event_id"] for undo in undos), *(str(own_acknowledgement_id(one)) for one in launches)}


def standing(events: list[Event]) -> list[Event]:
    """Without the steps that were taken back, or the events that took them back."""
    undone = undone_ids(events)
    return (
        [event for event in events if event.action != "undo" and str(event.uuid) not in undone]
        if undone
        else events
    )


def only_clears_alarms(event: Event) -> bool:
    return event.action == "acknowledge" and event.from_state != State.SUBMITTED


def undo_ends_at(request: Request, event: Event) -> datetime:
    return event.at + timedelta(minutes=request.policy_version.policy.dispatch.undo_min)


def _launch_in(request: Request, events: list[Event], now: datetime) -> list[Event]:
    """`events` run from a launch to the present, with no step of dispatch's own between."""
    launch = events[0]
    is_contested = any(event.action in OBJECTIONS for event in events)
    is_possible = launch.before is not None and request.state in (State.SUBMITTED, State.ACKNOWLEDGED)
    return [launch] if is_possible and not is_contested and now < undo_ends_at(request, launch) else []


def undoable(request: Request, now: datetime) -> list[Event]:
    """Dispatch's latest step, after any later acknowledgement of a change, which stands in nothing's way."""
    found: list[Event] = []
    events = standing(request.history)
    for position, event in reversed(list(enumerate(events))):
        if event.action in LAUNCHES and not event.data.get("asks_commander"):
            return found + _launch_in(request, events[position:], now)
        previous = events[position - 1]
        if previous.action in LAUNCHES and event.uuid == own_acknowledgement_id(previous.uuid):
            continue
        # Reopening the request would lose a cancellation that came after it closed.
        if event.action == "cancel" and event.to_state in UNSERVED:
            break
        if event.action in FINAL or (
            event.to_state == State.SUBMITTED != event.from_state and event.action != "continue"
        ):
            break
        if event.action not in UNDOABLE or (found and only_clears_alarms(event)):
            continue
        # Release 1.0.0 kept no note of what came before a step.
        is_possible = event.before is not None and request.progress == event.before["led_to"]
        if is_possible and now < undo_ends_at(request, event):
            found.append(event)
        if not only_clears_alarms(event):
            break
    return found
