"""Writes a request's state and its event together."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID, uuid4

from django.db.models import F
from django.utils import timezone

from ems_field.agencies.models import Person
from ems_field.missions.models import LIVE, Activity, Event, Request
from ems_field.missions.transitions import FLYING

# Older than this, a device's time says more about its clock than about the call.
OLDEST_BELIEVED = timedelta(days=30)

_subscribers: list[Callable[[Event], None]] = []


def subscribe(callback: Callable[[Event], None]) -> None:
    """`callback` runs inside each event's transaction, so it must only write rows."""
    if callback not in _subscribers:
        _subscribers.append(callback)


def touch_region(region_id: int) -> None:
    """Refreshes the region's live pages, and holds its write lock until the transaction ends."""
    activity = Activity.objects.filter(region_id=region_id)
    if not activity.update(revision=F("revision") + 1):
        Activity.objects.get_or_create(region_id=region_id)
        activity.update(revision=F("revision") + 1)


def fingerprint(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _plausible(moment: datetime | None) -> datetime | None:
    if moment is None or not 1970 <= moment.year < 9000:
        return None
    return moment if timezone.is_aware(moment) else moment.replace(tzinfo=UTC)


@dataclass
class Stamp:
    """Who acted, and when: the device's time of the act, and its clock at the moment of sending."""

    actor: Person
    device_at: datetime | None = None
    device_now: datetime | None = None
    now: datetime = field(default_factory=timezone.now)

    def __post_init__(self) -> None:
        self.device_at, self.device_now = _plausible(self.device_at), _plausible(self.device_now)

    @property
    def skew(self) -> timedelta | None:
        return self.device_now - self.now if self.device_now else None

    @property
    def acted_at(self) -> datetime:
        age = (self.device_now or self.now) - self.device_at if self.device_at else timedelta()
        return self.now - age if timedelta() < age < OLDEST_BELIEVED else self.now


def record(
    request: Request,
    action: str,
    stamp: Stamp,
    *,
    from_state: str,
    data: dict[str, Any],
    event_id: UUID | None = None,
    content: str = "",
) -> Event:
    if request.state != from_state:
        request.state_at = stamp.now
    if request.state not in LIVE:
        request.commander_question, request.conflict, request.unseen_changes = None, None, []
    # A drill must never keep an aircraft from a real patient.
    request.holds_aircraft = request.progress in FLYING and not request.drill
    request.save()
    event = Event.objects.create(
        uuid=event_id or uuid4(),
        fingerprint=content,
        request=request,
        action=action,
        actor=stamp.actor,
        actor_name=str(stamp.actor),
        from_state=from_state,
        to_state=request.state,
        data=data,
        at=stamp.now,
        device_at=stamp.device_at,
        clock_skew_s=None if stamp.skew is None else stamp.skew.total_seconds(),
    )
    for subscriber in _subscribers:
        subscriber(event)
    return event
