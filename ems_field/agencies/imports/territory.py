"""Where an imported place lies, relative to a region."""

from math import cos, radians
from typing import Any

from ems_field.agencies.models import Region
from ems_field.geo.point import Outline, Point, distance_mi
from ems_field.geo.reading import REACH_WITHOUT_OUTLINE_DEG


class Territory:
    """A region's outline or, without one, its policy's center."""

    def __init__(self, region: Region) -> None:
        # Loaded only here, since it would add to every web process's memory.
        import shapely  # type: ignore[import-untyped]

        self._shapely, self.center = shapely, region.center
        self._narrowing = cos(radians(self.center.latitude))
        middle = {"type": "Point", "coordinates": [self.center.longitude, self.center.latitude]}
        self._shape = self._flat(region.outline or middle)
        self._reach = 0 if region.outline else REACH_WITHOUT_OUTLINE_DEG

    def _flat(self, geometry: object) -> Any:
        """On a plane where a step east is as long as a step north."""
        shape = self._shapely.geometry.shape(geometry)
        return self._shapely.transform(shape, lambda positions: positions * [self._narrowing, 1])

    def miles_to(self, point: Point) -> float:
        """Zero inside the outline."""
        flat = self._shapely.Point(point.longitude * self._narrowing, point.latitude)
        east, north = self._shapely.shortest_line(self._shape, flat).coords[0]
        return distance_mi(Point(north, east / self._narrowing), point)

    def touches(self, geometry: Outline) -> bool:
        return bool(self._shape.distance(self._flat(geometry)) <= self._reach)
