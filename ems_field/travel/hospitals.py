"""Which hospitals meet a need, soonest first. static/travel/hospitals.js is this file's twin."""

from collections.abc import Iterable
from dataclasses import dataclass

from ems_field.geo.point import Point, distance_mi
from ems_field.policy.schema import Estimates
from ems_field.travel.times import Mode, RoadTimes, Scene, drive, flight_min

SPECIALTIES = ("any_trauma", "pediatric", "burn", "stroke", "stemi")


@dataclass(frozen=True)
class Hospital:
    """A capability that is None is unknown, and meets no need."""

    name: str
    latitude: float
    longitude: float
    trauma_level: int | None = None
    pediatric_level: int | None = None
    burn: bool | None = None
    stroke: bool | None = None
    stemi: bool | None = None
    helipad: bool | None = None

    @property
    def point(self) -> Point:
        return Point(self.latitude, self.longitude)

    def meets(self, need: str) -> bool:
        by_need = {
            "trauma": self.trauma_level in (1, 2),
            "any_trauma": self.trauma_level,
            "pediatric": self.pediatric_level,
            "burn": self.burn,
            "stroke": self.stroke,
            "stemi": self.stemi,
            "any": True,
        }
        return bool(by_need[need])


@dataclass(frozen=True)
class Trip:
    """From one scene to one hospital."""

    hospital: Hospital
    drive_min: int | None
    drive_source: str
    flight_min: int
    off_road_min: int = 0

    def minutes(self, mode: Mode) -> int | None:
        return self.flight_min if mode == "air" else self.drive_min


def trips_from(
    rates: Estimates, scene: Scene, hospitals: Iterable[Hospital], roads: RoadTimes | None = None
) -> list[Trip]:
    """Nearest first, in a straight line. A scene with no point has none."""
    road, pad = scene.start("ground"), scene.start("air")
    if road is None or pad is None:
        return []
    trips = []
    for hospital in sorted(hospitals, key=lambda hospital: distance_mi(road, hospital.point)):
        minutes, source, off_road_min = drive(rates, road, hospital.point, roads)
        trips.append(Trip(hospital, minutes, source, flight_min(rates, pad, hospital.point), off_road_min))
    return trips


def soonest(trips: Iterable[Trip], need: str, mode: Mode) -> list[Trip]:
    """The trips that meet a need. A hospital known to have no helipad is the last resort by air."""
    suitable = [trip for trip in trips if trip.hospital.meets(need) and trip.minutes(mode) is not None]
    landable = [trip for trip in suitable if mode == "ground" or trip.hospital.helipad is not False]
    return sorted(landable or suitable, key=lambda trip: trip.minutes(mode) or 0)
