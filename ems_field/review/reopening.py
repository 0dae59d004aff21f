"""What takes back a sign-off: anything since that changes the case which the reviewer read."""

from datetime import datetime

from django.db.models import F, Q

from ems_field.missions.models import Event

ADDS_TO_THE_CASE = ("amend", "refusal")
REOPENS = Q(action__in=ADDS_TO_THE_CASE) | ~Q(from_state=F("to_state"))


def reopening_event(events: list[Event], signed_off_at: datetime) -> Event | None:
    """The first since the sign-off that `REOPENS` would find."""
    since = (event for event in events if event.at > signed_off_at)
    return next(
        (one for one in since if one.action in ADDS_TO_THE_CASE or one.from_state != one.to_state), None
    )
