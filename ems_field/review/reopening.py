"""What takes back a sign-off: an amendment, a refusal, or the request closing or becoming live again."""

from datetime import datetime

from django.db.models import Q

from ems_field.missions.models import LIVE, Event

ADDS_TO_THE_CASE = ("amend", "refusal")
REOPENS = Q(action__in=ADDS_TO_THE_CASE) | (Q(from_state__in=LIVE) ^ Q(to_state__in=LIVE))


def _reopens(event: Event) -> bool:
    """`REOPENS`, for an event that is already loaded."""
    return event.action in ADDS_TO_THE_CASE or (event.from_state in LIVE) != (event.to_state in LIVE)


def reopening_event(events: list[Event], signed_off_at: datetime) -> Event | None:
    return next((event for event in events if event.at > signed_off_at and _reopens(event)), None)
