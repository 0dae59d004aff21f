"""Where the demo's fictional calls happen, so that their times fit their distances."""

from random import Random
from typing import NamedTuple

from ems_field.agencies.models import Aircraft, Region, SiteKind
from ems_field.geo.point import Point, distance_mi
from ems_field.positions.whereabouts import base_point
from ems_field.travel.times import drive, flight_min

# From a trauma center. Nearer than this, a crew would drive.
REMOTE_MI = 30
SCATTER_DEG = 0.02
# For a region that lists no hospital, or an aircraft with no base.
USUAL_FLIGHT_MIN = 15


class Course(NamedTuple):
    scene: Point
    hospital: str | None
    drive_min: int
    flight_min: int


class Scenes:
    def __init__(self, region: Region) -> None:
        self.rates = region.policy.estimates
        sites = list(region.sites.exclude(kind=SiteKind.BASE).order_by("name"))
        points = {site: site.point for site in sites}
        self._centers = {site.name: point for site, point in points.items() if site.trauma_level in (1, 2)}
        self._places = [
            point
            for site, point in points.items()
            if site.county and all(distance_mi(point, at) >= REMOTE_MI for at in self._centers.values())
        ] or [region.center]

    def draw(self, chance: Random) -> Course:
        scene = Point(
            *(axis + chance.uniform(-SCATTER_DEG, SCATTER_DEG) for axis in chance.choice(self._places))
        )
        if not self._centers:
            return Course(scene, None, chance.randint(55, 115), USUAL_FLIGHT_MIN)
        name, at = min(self._centers.items(), key=lambda center: distance_mi(scene, center[1]))
        winding = chance.uniform(1.1, 1.7)
        minutes = round((drive(self.rates, scene, at).minutes or 0) * winding)
        return Course(scene, name, minutes, max(1, flight_min(self.rates, scene, at)))

    def flight_in_min(self, aircraft: Aircraft, scene: Point) -> int:
        base = base_point(aircraft)
        return flight_min(self.rates, base, scene, aircraft.speed_kt) if base else USUAL_FLIGHT_MIN

    def eta_min(self, aircraft: Aircraft, scene: Point) -> int:
        """From being named, as dispatch would estimate it."""
        return round(self.rates.startup_min + self.flight_in_min(aircraft, scene) + self.rates.landing_min)
