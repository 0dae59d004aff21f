"""Estimated drives, flights and waits. static/travel/times.js is this file's twin."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, Protocol

from ems_field.geo.point import Point, distance_mi, round_half_up
from ems_field.policy.schema import Estimates

Mode = Literal["ground", "air"]
MODES: tuple[Mode, ...] = ("ground", "air")
MPH_PER_KNOT = 1.150779
# With either, the crew's own arrival says nothing of when the patient can be in an ambulance.
POOR_ACCESS = frozenset({"ground_inaccessible", "ground_access_delayed"})


class Drive(NamedTuple):
    minutes: int | None
    source: Literal["road", "straight_line", "no_road"]
    # The part of `minutes` that is spent getting to a road.
    off_road_min: int = 0


class Route(NamedTuple):
    """`minutes` are on the road, and None if no road leads there."""

    minutes: float | None
    off_road_mi: float
    is_schematic: bool


class RoadTimes(Protocol):
    def route(self, start: Point, end: Point) -> Route | None: ...


class ReadyAircraft(NamedTuple):
    position: Point
    speed_kt: float | None = None


class Scene(NamedTuple):
    """Where the patient is, and what the crew has said about getting there."""

    location: Point | None = None
    landing_zone: Point | None = None
    is_rendezvous: bool = False
    minutes_from_scene: float | None = None
    response_area: str | None = None

    def start(self, mode: Mode) -> Point | None:
        return (self.landing_zone or self.location) if mode == "air" else (self.location or self.landing_zone)


def drive(rates: Estimates, start: Point, end: Point, roads: RoadTimes | None = None) -> Drive:
    """Every drive is estimated here."""
    route = roads.route(start, end) if roads else None
    if route is None:
        return Drive(round_half_up(_straight_line_min(rates, distance_mi(start, end))), "straight_line")
    if route.minutes is None:
        return Drive(None, "no_road")
    # A schematic leaves out the side roads, so the way to its nearest highway is a drive too.
    miles = route.off_road_mi
    off_road_min = _straight_line_min(rates, miles) if route.is_schematic else 60 * miles / rates.off_road_mph
    minutes = route.minutes * 100 / rates.road_speed_percent + off_road_min
    return Drive(round_half_up(minutes), "road", round_half_up(off_road_min))


def _straight_line_min(rates: Estimates, miles: float) -> float:
    return 60 * miles * rates.road_factor / rates.road_speed_mph


def flight_min(rates: Estimates, start: Point, end: Point, speed_kt: float | None = None) -> int:
    return round_half_up(60 * distance_mi(start, end) / ((speed_kt or rates.air_speed_kt) * MPH_PER_KNOT))


def times_before_leaving(
    rates: Estimates, scene: Scene, aircraft: Iterable[ReadyAircraft], findings: Iterable[str] = ()
) -> dict[str, float | None]:
    """The ETAs and times on scene, by fact. None where there is nothing to go by."""
    to_rendezvous: int | None = 0
    if scene.is_rendezvous and scene.location and scene.landing_zone:
        to_rendezvous = drive(rates, scene.location, scene.landing_zone).minutes
    return {
        "ground_eta_min": (scene.minutes_from_scene or 0) if POOR_ACCESS.isdisjoint(findings) else None,
        "ground_scene_min": rates.ground_scene_min,
        "air_eta_min": _aircraft_eta(rates, scene, aircraft),
        "air_scene_min": None if to_rendezvous is None else rates.air_scene_min + to_rendezvous,
    }


def _aircraft_eta(rates: Estimates, scene: Scene, aircraft: Iterable[ReadyAircraft]) -> float | None:
    for area in rates.response_areas:
        if area.name == scene.response_area:
            return area.minutes
    end = scene.start("air")
    flights = [flight_min(rates, each.position, end, each.speed_kt) for each in aircraft] if end else []
    return rates.find_aircraft_min + rates.startup_min + min(flights) + rates.landing_min if flights else None
