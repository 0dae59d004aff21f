"""Writes a request's state and its event together."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import TypedDict, cast
from uuid import UUID, uuid4

from django.db import connection
from django.utils import timezone

from ems_field.agencies.models import Person, Role
from ems_field.missions.alarms import lapse_leave_to_land, raise_changes, start_watching
from ems_field.missions.answers import LzChange
from ems_field.missions.deadlines import open_waits
from ems_field.missions.models import LIVE, OPEN, Event, Request
from ems_field.missions.snapshots import take_snapshots
from ems_field.missions.transitions import FLYING
from ems_field.missions.values import Conflict, Question, without_blanks

# Older than this, a device's time says more about its clock than about the call.
OLDEST_BELIEVED = timedelta(days=30)

_subscribers: list[Callable[[Event], None]] = []


def subscribe(callback: Callable[[Event], None]) -> None:
    """`callback` runs inside each event's transaction, so it must only write rows."""
    if callback not in _subscribers:
        _subscribers.append(callback)


def touch_region(region_id: int) -> None:
    """Refreshes the region's live pages, and holds its write lock until the transaction ends."""
    with connection.cursor() as cursor:
        cursor.execute(
            "INSERT INTO missions_activity (region_id, revision) VALUES (%s, 1) "
            "ON CONFLICT (region_id) DO UPDATE SET revision = missions_activity.revision + 1",
            [region_id],
        )


def fingerprint(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _plausible(moment: datetime | None) -> datetime | None:
    if moment is None or not 1970 <= moment.year < 9000:
        return None
    # PostgreSQL takes no offset past 16 hours.
    return moment.astimezone(UTC) if timezone.is_aware(moment) else moment.replace(tzinfo=UTC)


@dataclass
class Stamp:
    """Who acted, and when: the device's time of the act, and its clock at the moment of sending."""

    actor: Person
    device_at: datetime | None = None
    device_now: datetime | None = None
    now: datetime = field(default_factory=lambda: timezone.now())
    # Who left it unsent on a device, for the actor to hand over.
    written_by: str = ""

    def __post_init__(self) -> None:
        self.device_at, self.device_now = _plausible(self.device_at), _plausible(self.device_now)

    @property
    def skew(self) -> timedelta | None:
        return self.device_now - self.now if self.device_now else None

    def corrected(self, moment: datetime | None) -> datetime | None:
        """A moment by the device's clock, by ours."""
        moment = _plausible(moment)
        return moment and moment - (self.skew or timedelta())

    def by_our_clock(self, moment: datetime | None) -> datetime:
        """A past moment by the device's clock, corrected for its skew. Otherwise now."""
        moment = _plausible(moment)
        age = (self.device_now or self.now) - moment if moment else timedelta()
        return self.now - age if timedelta() < age < OLDEST_BELIEVED else self.now

    @property
    def acted_at(self) -> datetime:
        return self.by_our_clock(self.device_at)

    def names_on(self, request: Request) -> str:
        name = name_on_record(self.actor, request)
        return f"{name}, for {self.written_by}" if self.written_by else name


def is_from_another_agency(person: Person, request: Request) -> bool:
    """Mutual aid lets any medic in the region read and amend a request, and the record says who did."""
    return person.role == Role.MEDIC and person.agency_id != request.author.agency_id


def name_on_record(person: Person, request: Request) -> str:
    if is_from_another_agency(person, request):
        return f"{person} ({person.agency.name if person.agency else 'no agency'})"
    return str(person)


class Consequences(TypedDict, total=False):
    """What a write led to, for its event."""

    # The action of the commander's question that no longer applies.
    lapsed: str
    changes: list[str]
    lz_change: LzChange | None
    # Why a leave to land no longer stands.
    landing: str | None
    # The sides of a conflict that was still open when the request closed.
    unsettled: list[str]


def _settle(request: Request, stamp: Stamp, *, from_state: str) -> Consequences:
    """Updates every field that follows from the request's state."""
    noted: Consequences = {}
    if request.state != from_state:
        request.state_at = stamp.now
    if request.commander_question and request.state not in OPEN:
        noted["lapsed"], request.commander_question = Question.read(request.commander_question).action, None
    # A drill must never keep an aircraft from a real patient.
    request.holds_aircraft = request.progress in FLYING and not request.drill
    if not from_state:
        start_watching(request)
    elif request.state in LIVE:
        by_dispatch = stamp.actor.role == Role.DISPATCHER
        noted["changes"], noted["lz_change"] = raise_changes(request, by_dispatch=by_dispatch)
    if request.state in LIVE:
        noted["landing"] = lapse_leave_to_land(request)
    else:
        if request.conflict:
            noted["unsettled"] = Conflict.read(request.conflict).sides
        request.conflict, request.unseen_changes = None, []
    # The clock is for a change that a pilot has not heard, so it starts no earlier than there is a pilot.
    is_owed = request.unseen_changes and request.progress in FLYING
    request.unseen_since = (request.unseen_since or stamp.now) if is_owed else None
    take_snapshots(request, stamp.now)
    return noted


def record(
    request: Request,
    action: str,
    stamp: Stamp,
    *,
    from_state: str,
    data: Mapping[str, object],
    event_id: UUID | None = None,
    content: str = "",
    before: dict[str, object] | None = None,
) -> Event:
    noted = _settle(request, stamp, from_state=from_state)
    changes = [*noted.pop("changes", []), *cast(list[str], data.get("changes", []))]
    data = without_blanks({**noted, "changes": changes or None}) | {
        name: value for name, value in data.items() if name != "changes"
    }
    request.save(force_insert=request._state.adding)
    event = Event.objects.create(
        uuid=event_id or uuid4(),
        fingerprint=content,
        request=request,
        action=action,
        actor=stamp.actor,
        actor_name=stamp.names_on(request),
        from_state=from_state,
        to_state=request.state,
        data=data,
        before=before and before | {"led_to": request.progress},
        waits={code: since.isoformat() for code, since in open_waits(request).items()},
        at=stamp.now,
        device_at=stamp.device_at,
        clock_skew_s=None if stamp.skew is None else stamp.skew.total_seconds(),
    )
    vars(request).pop("history", None)
    for subscriber in _subscribers:
        subscriber(event)
    return event
