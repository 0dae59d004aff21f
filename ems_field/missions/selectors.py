"""Reading requests, within one region."""

from datetime import datetime
from typing import NamedTuple, Self
from uuid import UUID

from django.db.models import BigIntegerField, Expression, Q, QuerySet, Subquery, UUIDField
from django.db.models.functions import Lower

from ems_field.agencies.models import Person, Region
from ems_field.errors import Problem, RefusedError
from ems_field.missions import presence
from ems_field.missions.models import LIVE, Activity, Event, Request
from ems_field.positions.models import Sighting
from ems_field.prepared import prepared

# Release 1.0.0 had these here.
console_is_open, note_console_open = presence.console_is_open, presence.note_console_open
SHOWN_WITH_A_REQUEST = (
    "region",
    "incident__commander",
    "policy_version",
    "author__agency",
    "aircraft__base",
    "aircraft__sighting",
    "cancelled_by",
)


def requests_in(region: Region | Expression | None) -> QuerySet[Request]:
    requests = Request.objects.filter(Q(region=region))
    return requests.select_related(*SHOWN_WITH_A_REQUEST).defer("region__outline")


def live_requests(region: Region) -> QuerySet[Request]:
    return requests_in(region).filter(state__in=LIVE)


@prepared(BigIntegerField, UUIDField)
def _request(region_id: Expression, request_id: Expression) -> QuerySet[Request]:
    return requests_in(region_id).filter(pk=request_id)


def request_in(region_id: int | None, request_id: UUID) -> Request:
    if found := _request(region_id, request_id):
        return found[0]
    raise RefusedError(Problem.NOT_FOUND, "There is no such request in your region.")


def request_for(person: Person, request_id: UUID) -> Request:
    return request_in(person.region_id, request_id)


@prepared(UUIDField)
def incident_events(incident_id: Expression) -> QuerySet[Event]:
    return Event.objects.filter(request__incident=incident_id)


@prepared(UUIDField)
def _own_events(request_id: Expression) -> QuerySet[Event]:
    return Event.objects.filter(request=request_id)


def events_around(request: Request, others: list[Request]) -> list[Event]:
    """The events of `request` and of the `others` on its incident."""
    # Avoids the join where it can: without statistics, PostgreSQL makes it by reading every event.
    return incident_events(request.incident_id) if others else _own_events(request.pk)


@prepared(UUIDField)
def fingerprints_under(event_id: Expression) -> QuerySet[Event, str]:
    """The fingerprint of the event with this id. Empty if the id is new."""
    return Event.objects.filter(uuid=event_id).values_list("fingerprint", flat=True)


def event_count(request: Request) -> int:
    return request.events.count()


@prepared(UUIDField, UUIDField)
def incident_requests_except(incident_id: Expression, request_id: Expression) -> QuerySet[Request]:
    others = Request.objects.filter(incident=incident_id).exclude(pk=request_id)
    return others.select_related("aircraft").order_by("received_at")


@prepared(UUIDField, UUIDField)
def other_live_requests(incident_id: Expression, request_id: Expression) -> QuerySet[Request]:
    others = Request.objects.filter(incident=incident_id, state__in=LIVE).exclude(pk=request_id)
    return others.select_related(*SHOWN_WITH_A_REQUEST).defer("region__outline")


def sighted_at(request_id: Expression) -> Subquery:
    """A subquery for the time of the aircraft position that `tracked` gives for a request."""
    flight = Request.objects.filter(pk=request_id, state__in=LIVE, drill=False)
    is_its_own = Q(icao_hex="") | Q(icao_hex=Lower("aircraft__icao_hex"))
    return Subquery(Sighting.objects.filter(is_its_own, aircraft__in=flight.values("aircraft")).values("at"))


@prepared(BigIntegerField, UUIDField)
def _latest_event(
    region_id: Expression, request_id: Expression
) -> QuerySet[Event, tuple[int, datetime | None, datetime | None]]:
    incident = Request.objects.filter(pk=request_id, region=region_id).values("incident")
    console_seen_at = Subquery(Activity.objects.filter(region=region_id).values("console_seen_at"))
    events = Event.objects.filter(request__incident__in=incident).annotate(console_seen_at=console_seen_at)
    return events.order_by("-id").values_list("id", "console_seen_at", sighted_at(request_id))[:1]


class Pulse(NamedTuple):
    # Rises with every event on the request's incident. None if it is not the person's to read.
    revision: int | None
    console_is_open: bool
    # The time of its aircraft's position, in seconds since 1970. Zero for none.
    sighted: float = 0

    @classmethod
    def read(
        cls, revision: int | None, console_seen_at: datetime | None, sighted_at: datetime | None = None
    ) -> Self:
        sighted = sighted_at.timestamp() if sighted_at else 0
        return cls(revision, presence.is_recent(console_seen_at), sighted)


def pulse_of(person: Person, request_id: UUID) -> Pulse:
    """All that a poll must learn from the database, in one query."""
    return Pulse.read(*next(iter(_latest_event(person.region_id, request_id)), (None, None)))


def incident_revision(person: Person, request_id: UUID) -> int | None:
    return pulse_of(person, request_id).revision


@prepared(BigIntegerField)
def _revision(region_id: Expression) -> QuerySet[Activity, int]:
    return Activity.objects.filter(region=region_id).values_list("revision", flat=True)


def region_revision(region: Region) -> int:
    return next(iter(_revision(region.pk)), 0)
