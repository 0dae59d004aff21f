"""What takes back a sign-off: an amendment, a refusal, a missed clock, or the request closing or reviving."""

from datetime import datetime
from typing import NamedTuple

from ems_field.missions.models import LIVE, Event, Request
from ems_field.missions.timeline import describe_event
from ems_field.review.flags import missed_deadlines

ADDS_TO_THE_CASE = ("amend", "refusal")


class CaseChange(NamedTuple):
    at: datetime
    words: str
    # Blank for a deadline, which passes by itself.
    by: str = ""


def _reopens(event: Event) -> bool:
    return event.action in ADDS_TO_THE_CASE or (event.from_state in LIVE) != (event.to_state in LIVE)


def missed_clocks(request: Request, now: datetime) -> list[CaseChange]:
    deadlines = [] if request.drill else missed_deadlines(request, request.history)
    return [CaseChange(due, f"Missed clock: {name}") for name, due in deadlines if due < now]


def case_changes(request: Request, now: datetime) -> list[CaseChange]:
    """Oldest first. A sign-off covers only those before it."""
    made = [
        CaseChange(event.at, describe_event(event), event.actor_name)
        for event in request.history
        if _reopens(event)
    ]
    return sorted([*made, *missed_clocks(request, now)])


def first_change_after(request: Request, signed_off_at: datetime, now: datetime) -> CaseChange | None:
    return next((change for change in case_changes(request, now) if change.at > signed_off_at), None)
