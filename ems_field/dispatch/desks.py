"""Which dispatcher has a request, and who is calling which operator. Both are read from the record."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from ems_field.console.cards import place_of
from ems_field.console.entries import Entry
from ems_field.missions.history import UNDOABLE, standing
from ems_field.missions.models import Event, Request, State

DISPATCHS_STEPS = frozenset((*UNDOABLE, "abort"))


class Call(NamedTuple):
    desk: str
    aircraft: str
    request_id: UUID
    place: str
    at: datetime
    # False once another request has taken the aircraft. The keys still wait for it, and not for the next one.
    is_open: bool


def desk_on(request: Request) -> Event | None:
    """Dispatch's latest step. Whoever took it has the request."""
    return next((one for one in reversed(standing(request.history)) if one.action in DISPATCHS_STEPS), None)


def _unanswered_calls(request: Request) -> Iterable[Event]:
    latest: dict[int, Event] = {}
    for event in standing(request.history):
        if event.action == "contact":
            latest[event.actor_id] = event
        elif event.action == "decline":
            declined = event.data["aircraft"]
            latest = {desk: call for desk, call in latest.items() if call.data["aircraft"] != declined}
        elif event.action in ("assign", "no_aircraft"):
            latest = {}
    return latest.values()


def calls_in(entries: list[Entry]) -> list[Call]:
    taken = {str(entry.request.aircraft) for entry in entries if entry.request.holds_aircraft}
    seeking = (entry.request for entry in entries if entry.request.state == State.ACKNOWLEDGED)
    return [
        Call(
            call.actor_name,
            call.data["aircraft"],
            request.pk,
            place_of(request.incident),
            call.at,
            is_open=call.data["aircraft"] not in taken,
        )
        for request in seeking
        for call in _unanswered_calls(request)
    ]
