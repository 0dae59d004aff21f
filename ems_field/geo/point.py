"""Distances and bearings. static/geo/point.js is its twin: both use a sphere, good to 0.6%."""

from collections.abc import Sequence
from itertools import pairwise
from math import asin, atan2, cos, degrees, floor, radians, sin, sqrt
from typing import Literal, NamedTuple, TypedDict

EARTH_RADIUS_MI = 3958.7613
METERS_PER_MI = 1609.344
KM_PER_MI = METERS_PER_MI / 1000
COMPASS_POINTS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
DIRECTIONS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")

Ring = Sequence[Sequence[float]]


class _Polygon(TypedDict):
    type: Literal["Polygon"]
    coordinates: Sequence[Ring]


class _MultiPolygon(TypedDict):
    type: Literal["MultiPolygon"]
    coordinates: Sequence[Sequence[Ring]]


# GeoJSON that `shapes.py` has checked.
Outline = _Polygon | _MultiPolygon


class Point(NamedTuple):
    latitude: float
    longitude: float


def round_half_up(value: float) -> int:
    """Rounds as JavaScript does, so that the tablet and the server show the same figure."""
    return floor(value + 0.5)


def distance_mi(start: Point, end: Point) -> float:
    north, east = radians(end.latitude - start.latitude), radians(end.longitude - start.longitude)
    narrowing = cos(radians(start.latitude)) * cos(radians(end.latitude))
    return 2 * EARTH_RADIUS_MI * asin(min(1, sqrt(sin(north / 2) ** 2 + narrowing * sin(east / 2) ** 2)))


def is_same_place(one: Point, other: Point) -> bool:
    """Within 260 ft, as one place is when it is written twice with different digits."""
    return distance_mi(one, other) < 0.05


def bearing_deg(start: Point, end: Point) -> float:
    """The true course on leaving `start`, from 0 up to 360."""
    here, there, east = (
        radians(start.latitude),
        radians(end.latitude),
        radians(end.longitude - start.longitude),
    )
    course = atan2(sin(east) * cos(there), cos(here) * sin(there) - sin(here) * cos(there) * cos(east))
    return (degrees(course) + 360) % 360


def compass(bearing: float) -> str:
    return COMPASS_POINTS[round_half_up(bearing / 45) % 8]


def direction(start: Point, end: Point) -> str:
    """Such as "northeast"."""
    return DIRECTIONS[round_half_up(bearing_deg(start, end) / 45) % 8]


def describe_from(point: Point, name: str, place: Point) -> str:
    """Where `point` lies from the place called `name`: "12 mi NE of Kern Medical"."""
    miles = distance_mi(place, point)
    if miles < 0.1:
        return f"at {name}"
    shown = round_half_up(miles * 10) / 10 if miles < 10 else round_half_up(miles)
    return f"{shown:g} mi {compass(bearing_deg(place, point))} of {name}"


def rings(geometry: Outline) -> list[Ring]:
    """Every ring, holes included."""
    polygons = [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]
    return [ring for polygon in polygons for ring in polygon]


def contains(geometry: Outline, point: Point) -> bool:
    crossings = sum(
        (start[1] > point.latitude) != (end[1] > point.latitude)
        and point.longitude
        < start[0] + (point.latitude - start[1]) * (end[0] - start[0]) / (end[1] - start[1])
        for ring in rings(geometry)
        for start, end in pairwise(ring)
    )
    return crossings % 2 == 1
