"""What a console's map shows. It names places and aircraft, and nothing of a patient."""

from datetime import datetime
from typing import TypedDict
from uuid import UUID

from django.db.models import BigIntegerField, Expression, F, QuerySet
from django.utils import timezone

from ems_field.agencies.models import Aircraft, Region, SiteKind
from ems_field.field.boot import map_background
from ems_field.geo.point import Point
from ems_field.missions.clocks import latest_useful_at
from ems_field.missions.models import LIVE, Request
from ems_field.missions.tracked import followed_aircraft, tracked
from ems_field.positions.whereabouts import ToldPosition, reported_whereabouts, told_position
from ems_field.prepared import prepared

Coordinates = dict[str, float]


class ShownAircraft(TypedDict):
    id: int
    name: str
    position: ToldPosition | None
    reported: Coordinates | None


class ShownRequest(TypedDict):
    id: UUID
    incident_id: UUID
    name: str
    progress: str
    scene: Coordinates | None
    landing_zone: Coordinates | None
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


@prepared(BigIntegerField)
def _live(region_id: Expression) -> QuerySet[Request]:
    """Only these columns, since every console asks every two seconds."""
    live = Request.objects.filter(region=region_id, state__in=LIVE).order_by("received_at")
    return live.select_related("incident").only(
        *(
            "state",
            "flight_state",
            "drill",
            "details",
            "aircraft",
            "times_at",
            "assessment",
            "policy_version",
        ),
        *(f"incident__{name}" for name in ("name", "description", "latitude", "longitude", "landing_zone")),
    )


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
        "destination": request.details.get("destination"),
        "aircraft_id": aircraft.pk if aircraft else None,
        "tracked_eta": clock(flight["tracked_eta_at"]),
        "latest_useful": clock(latest_useful_at(request)) if flight["tracked_is_late"] else None,
        "is_late": flight["tracked_is_late"],
        "seems_airborne": flight["seems_airborne"],
    }


def picture_of(region: Region) -> Picture:
    now, live = timezone.now(), _live(region.pk)
    fleet = {aircraft.pk: aircraft for aircraft in _fleet(region.pk)}
    flights = [request for request in live if request.aircraft_id in fleet]
    versions = region.policy_versions.in_bulk({request.policy_version_id for request in flights})
    for request in flights:
        request.aircraft = fleet[request.aircraft_id or 0]
        request.policy_version = versions[request.policy_version_id]
    return {
        "now": now,
        "aircraft": [
            {
                "id": aircraft.pk,
                "name": aircraft.name,
                "position": told_position(aircraft, now),
                "reported": _coordinates(reported_whereabouts(aircraft).point),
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
