"""Which of a request's events still stand, and which of dispatch's steps can still be taken back."""

from datetime import datetime, timedelta

from ems_field.missions.models import Event, Request, State

UNDOABLE = (
    "acknowledge", "contact", "decline", "no_aircraft", "assign", "reassign", "update_eta", "lift_off",
    "land", "depart", "complete", "confirm_cancel",
)  # fmt: skip
# No earlier step can be taken back once one of these has followed it.
FINAL = ("abort", "link", "ask_again", "standby_released")


def undone_ids(events: list[Event]) -> set[str]:
    return {event.data["event_id"] for event in events if event.action == "undo"}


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


def undoable(request: Request, now: datetime) -> list[Event]:
    """Dispatch's latest step, after any later acknowledgement of a change, which stands in nothing's way."""
    found: list[Event] = []
    for event in reversed(standing(request.history)):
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
