"""A simulated ADS-B receiver. Aircraft follow their requests' steps, and are reported as real ones are."""

from datetime import datetime, timedelta

from django.utils import timezone

from ems_field.agencies.models import Aircraft, Region, SiteKind
from ems_field.geo.point import Point, bearing_deg, distance_mi
from ems_field.missions.models import Request, State
from ems_field.missions.selectors import live_requests
from ems_field.missions.values import details_of
from ems_field.positions.adsb import AdsbReport, take_adsb, with_transponders
from ems_field.positions.whereabouts import fresh_sighting, reported_whereabouts, whereabouts

TO_SCENE = timedelta(seconds=45)
TO_HOSPITAL = timedelta(seconds=20)
HOMEWARD_MI_PER_S = 2
ARRIVED_MI = 0.01

Entry = dict[str, str | float]


def _simulated_address(aircraft: Aircraft) -> str:
    return f"f0{aircraft.pk % 0x10000:04x}"


def fit_transponder(aircraft: Aircraft) -> None:
    """One that a visitor has given a real address is left to its real feed."""
    if not aircraft.icao_hex:
        Aircraft.objects.filter(pk=aircraft.pk).update(icao_hex=_simulated_address(aircraft))


def _hospital(request: Request, scene: Point) -> Point:
    sites = request.region.sites.filter(kind=SiteKind.HOSPITAL)
    named = sites.filter(name=details_of(request).destination or "")
    points = [site.point for site in named or sites]
    return min(points, key=lambda point: distance_mi(scene, point), default=scene)


def _leg(request: Request, here: Point, now: datetime) -> tuple[Point, timedelta]:
    """Where the request's aircraft is going, and the time left to get there."""
    scene, flown = request.incident.landing_point or here, now - request.state_at
    match request.progress:
        case State.EN_ROUTE:
            return scene, TO_SCENE - flown
        case State.ON_SCENE:
            return scene, timedelta()
        case State.TRANSPORTING:
            return _hospital(request, scene), TO_HOSPITAL - flown
    return here, timedelta()


def _entry(aircraft: Aircraft, request: Request | None, cruise_kt: float, now: datetime) -> Entry | None:
    here, last = whereabouts(aircraft, now).point, fresh_sighting(aircraft, now)
    home = reported_whereabouts(aircraft).point
    if here and request:
        goal, left = _leg(request, here, now)
    elif last and here and home and (here != home or not last.is_on_ground):
        goal, left = home, timedelta(seconds=distance_mi(here, home) / HOMEWARD_MI_PER_S)
    else:
        return None
    if left <= timedelta() or distance_mi(here, goal) < ARRIVED_MI:
        return {"lat": goal.latitude, "lon": goal.longitude, "gs": 0, "alt_baro": "ground"}
    since_last = now - last.at if last else timedelta()
    share = since_last / (since_last + left if request else max(since_last, left))
    return {
        "lat": here.latitude + (goal.latitude - here.latitude) * share,
        "lon": here.longitude + (goal.longitude - here.longitude) * share,
        "gs": aircraft.speed_kt or cruise_kt,
        "track": bearing_deg(here, goal),
    }


def report_positions(region: Region) -> None:
    """An aircraft falls silent once it is home."""
    fleet = [each for each in with_transponders(region.pk) if each.icao_hex == _simulated_address(each)]
    if not fleet:
        return
    flights = live_requests(region).filter(aircraft__in=fleet, drill=False).order_by("holds_aircraft")
    duties, now = {request.aircraft_id: request for request in flights}, timezone.now()
    entries = [
        {"hex": aircraft.icao_hex, "seen_pos": 0, **entry}
        for aircraft in fleet
        if (entry := _entry(aircraft, duties.get(aircraft.pk), region.policy.estimates.air_speed_kt, now))
    ]
    if entries:
        take_adsb(region.pk, AdsbReport.model_validate({"now": now.timestamp(), "aircraft": entries}))
