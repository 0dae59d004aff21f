"""The requests that a region's boards list. Each process reads one again only when it may have changed."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from uuid import UUID

from django.db.models import (
    BigIntegerField,
    DateTimeField,
    Expression,
    OuterRef,
    QuerySet,
    Subquery,
    UUIDField,
)
from django.utils import timezone

from ems_field.agencies.models import Region
from ems_field.console.alarms import dispatchers_alarm
from ems_field.console.cards import UNSERVED_SHOWN_FOR
from ems_field.missions.alarms import unseen_topics
from ems_field.missions.continuing import continued_as
from ems_field.missions.deadlines import (
    INBOUND,
    Deadline,
    deadline_moments,
    running,
    steady_span,
    unheard_since,
)
from ems_field.missions.models import LIVE, OPEN, UNSERVED, Event, Request, State
from ems_field.missions.selectors import incident_events, requests_in
from ems_field.missions.steps import steps_of
from ems_field.prepared import prepared

TURNED_DOWN = (State.CANCELLED, State.DENIED)
LISTED_AWHILE = (*UNSERVED, *TURNED_DOWN)
READ_AT_ONCE = 16

# A request's id, incident, state, when it came to that state, aircraft's name and latest event.
Mark = tuple[UUID, UUID, str, datetime, str | None, int]


@dataclass(frozen=True)
class Entry:
    """Threads share it, so neither it nor its request may be changed."""

    request: Request
    # For its whole incident, oldest first.
    marks: list[Mark]
    # In seconds since 1970: the time in which none of its deadlines passes.
    span: tuple[float, float]
    deadlines: list[Deadline]
    overdue: frozenset[str]
    dispatchers_alarm: str
    # The roles for whom one of the policy's steps is due.
    owed_by: frozenset[str]
    actors: frozenset[int]
    # The briefing's lines that have changed since an aircraft on its way was last told.
    untold: frozenset[str]
    # Its crew has been silent for so long that it may no longer be wanted.
    is_unheard: bool

    @property
    def has_no_safe_landing(self) -> bool:
        return self.request.incident.scene == "unsafe" and self.request.state in (
            State.AWAITING_APPROVAL,
            *OPEN,
        )

    @property
    def number(self) -> int:
        return 1 + [mark[0] for mark in self.marks].index(self.request.pk)


@prepared(BigIntegerField, DateTimeField)
def _marks(region_id: Expression, since: Expression) -> QuerySet[Request, Mark]:
    # Two selections, so that each uses the index and passes over the region's past requests.
    of_region = Request.objects.filter(region=region_id).values("incident")
    recent = of_region.filter(state__in=LISTED_AWHILE, state_at__gt=since)
    latest = Event.objects.filter(request=OuterRef("pk")).order_by("-id").values("id")[:1]
    return (
        Request.objects.filter(incident__in=of_region.filter(state__in=LIVE).union(recent))
        .annotate(latest=Subquery(latest))
        .order_by("received_at")
        .values_list("id", "incident", "state", "state_at", "aircraft__name", "latest")
    )


@lru_cache(maxsize=64)
def _kept(region_id: int) -> list[dict[UUID, Entry]]:
    """Holds the entries that the region's last board was drawn from."""
    return [{}]


def _actors(request: Request, marks: list[Mark]) -> frozenset[int]:
    """With those of the incident's closed requests, such as a linked one, which may have no entry."""
    has_closed_others = any(one != request.pk and state not in LIVE for one, _, state, *_ in marks)
    events = incident_events(request.incident_id) if has_closed_others else request.history
    return frozenset(event.actor_id for event in events)


def _entry(request: Request, marks: list[Mark], now: datetime) -> Entry:
    deadlines = running(request, request.history)
    leaves_at = None if request.state in LIVE else request.state_at + UNSERVED_SHOWN_FOR
    due = [step for step, done, has_passed in steps_of(request) if not done and not has_passed]
    return Entry(
        request=request,
        marks=marks,
        span=steady_span([*deadline_moments(request), leaves_at], now),
        deadlines=deadlines,
        overdue=frozenset(deadline.code for deadline in deadlines if deadline.is_overdue(now)),
        dispatchers_alarm=dispatchers_alarm(request),
        owed_by=frozenset(role for step in due for role in step.by),
        actors=_actors(request, marks),
        untold=frozenset(unseen_topics(request) if request.progress in INBOUND else ()),
        is_unheard=unheard_since(request, now) is not None,
    )


@prepared(BigIntegerField, *[UUIDField] * READ_AT_ONCE)
def _requests(region_id: Expression, *ids: Expression) -> QuerySet[Request]:
    return requests_in(region_id).filter(pk__in=ids)


@prepared(*[UUIDField] * READ_AT_ONCE)
def _events(*request_ids: Expression) -> QuerySet[Event]:
    return Event.objects.filter(request__in=Request.objects.filter(pk__in=request_ids).values("pk"))


def _read(region: Region, ids: list[UUID]) -> Iterator[Request]:
    """Loads the requests with their events."""
    for first in range(0, len(ids), READ_AT_ONCE):
        # A prepared query takes a fixed number of values.
        batch = (ids[first:] + [None] * READ_AT_ONCE)[:READ_AT_ONCE]
        requests, events = _requests(region.pk, *batch), _events(*batch)
        for request in requests:
            request.history = [event for event in events if event.request_id == request.pk]
            # Entries are kept, and each row brought its own copy of the policy's text.
            request.policy_version.source = sys.intern(request.policy_version.source)
            yield request


def entries_in(region: Region) -> list[Entry]:
    """Live requests, and those recently left with no aircraft, oldest first."""
    now, kept = timezone.now(), _kept(region.pk)
    since, now_s = now - UNSERVED_SHOWN_FOR, now.timestamp()
    incidents: dict[UUID, list[Mark]] = defaultdict(list)
    listed: dict[UUID, list[Mark]] = {}
    for mark in _marks(region.pk, since):
        request_id, incident_id, state, state_at, *_ = mark
        incidents[incident_id].append(mark)
        if state in LIVE or (state in LISTED_AWHILE and state_at > since):
            listed[request_id] = incidents[incident_id]
    entries = {
        request_id: entry
        for request_id, entry in kept[0].items()
        if entry.marks == listed.get(request_id) and entry.span[0] <= now_s < entry.span[1]
    }
    for request in _read(region, [one for one in listed if one not in entries]):
        entries[request.pk] = _entry(request, listed[request.pk], now)
    kept[0] = entries
    return [entries[request_id] for request_id in listed]


def is_unserved(request: Request, entries: list[Entry]) -> bool:
    """It closed with no aircraft, and nobody has asked again."""
    if request.state not in UNSERVED or continued_as(request, request.history):
        return False
    here = (one.request for one in entries if one.request.incident_id == request.incident_id)
    return not any(one.received_at > request.state_at and one.state not in TURNED_DOWN for one in here)
