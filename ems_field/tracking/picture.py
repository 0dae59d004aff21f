"""What a console's map shows. It names places and aircraft, and nothing of a patient."""

from copy import copy
from datetime import datetime
from typing import TypedDict
from uuid import UUID

from django.db.models import BigIntegerField, Expression, F, QuerySet
from django.utils import timezone

from ems_field.agencies.models import Aircraft, Region, SiteKind
from ems_field.console.entries import entries_in
from ems_field.field.boot import map_background
from ems_field.geo.point import Point
from ems_field.missions.clocks import latest_useful_at
from ems_field.missions.models import LIVE, Request
from ems_field.missions.tracked import followed_aircraft, tracked
from ems_field.missions.twins import committed_elsewhere
from ems_field.positions.whereabouts import AircraftPosition, reported_whereabouts, told_position
from ems_field.prepared import prepared

Coordinates = dict[str, float]


class ShownAircraft(TypedDict):
    id: int
    name: str
    position: AircraftPosition | None
    reported: Coordinates | None


class ShownRequest(TypedDict):
    id: UUID
    incident_id: UUID
    name: str
    progress: str
    scene: Coordinates | None
    landing_zone: Coordinates | None
    safe_landing: str
    destination: str | None
    aircraft_id: int | None
    tracked_eta: str | None
    latest_useful: str | None
    is_late: bool
    seems_airborne: bool


class Picture(TypedDict):
    now: datetime
    aircraft: list[ShownAircraft]
    requests: list[ShownRequest]


@prepared(BigIntegerField)
def _fleet(region_id: Expression) -> QuerySet[Aircraft]:
    return Aircraft.objects.filter(region=region_id).select_related("base", "sighting")


def _coordinates(point: Point | None) -> Coordinates | None:
    return point._asdict() if point else None


def _shown(request: Request, region: Region, now: datetime) -> ShownRequest:
    def clock(moment: datetime | None) -> str | None:
        return f"{moment.astimezone(region.zone):%H:%M}" if moment else None

    incident, aircraft, flight = request.incident, followed_aircraft(request), tracked(request, now)
    has_zone = incident.landing_zone.get("latitude") is not None
    return {
        "id": request.pk,
        "incident_id": incident.pk,
        "name": f"Drill: {incident}" if request.drill else str(incident),
        "progress": request.progress,
        "scene": _coordinates(incident.point),
        "landing_zone": _coordinates(incident.landing_point) if has_zone else None,
        "safe_landing": incident.safe_landing,
        "destination": request.details.get("destination"),
        "aircraft_id": aircraft.pk if aircraft else None,
        "tracked_eta": clock(flight["tracked_eta_at"]),
        "latest_useful": clock(latest_useful_at(request)) if flight["tracked_is_late"] else None,
        "is_late": flight["tracked_is_late"],
        "seems_airborne": flight["seems_airborne"],
    }


def _as_now(listed: Request, fleet: dict[int, Aircraft]) -> Request:
    """A listed request is shared, and holds its aircraft's position as of its last event."""
    if listed.aircraft_id is None or listed.aircraft_id not in fleet:
        return listed
    request = copy(listed)
    request.aircraft = fleet[listed.aircraft_id]
    return request


def picture_of(region: Region) -> Picture:
    now, fleet = timezone.now(), {aircraft.pk: aircraft for aircraft in _fleet(region.pk)}
    live = [_as_now(entry.request, fleet) for entry in entries_in(region) if entry.request.state in LIVE]
    elsewhere = committed_elsewhere(fleet.values())
    return {
        "now": now,
        "aircraft": [
            {
                "id": aircraft.pk,
                "name": aircraft.name,
                "position": told_position(aircraft, now),
                "reported": None
                if aircraft.pk in elsewhere
                else _coordinates(reported_whereabouts(aircraft).point),
            }
            for aircraft in fleet.values()
        ],
        "requests": [_shown(request, region, now) for request in live],
    }


def background_of(region: Region) -> dict[str, object]:
    hospitals = region.sites.filter(kind=SiteKind.HOSPITAL, is_active=True)
    # The order in which they get room for a label.
    ranked = hospitals.order_by(F("trauma_level").asc(nulls_last=True), "name")
    return {**map_background(region), "hospitals": list(ranked.values("name", "latitude", "longitude"))}
