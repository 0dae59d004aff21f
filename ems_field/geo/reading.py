"""Reads coordinates as people type and paste them. static/geo/reading.js is its twin.

A wrong point accepted silently is the worst outcome, so every guess comes back as `confirm`.
"""

import re
from typing import Literal, NamedTuple
from urllib.parse import unquote

from ems_field.geo.angles import HELP
from ems_field.geo.candidate import Candidate, UnreadableError
from ems_field.geo.formats import ddm
from ems_field.geo.messages import find_positions
from ems_field.geo.point import Outline, Point, distance_mi, is_same_place, rings, round_half_up

LONGEST_TEXT = 2000
MOST_OTHERS = 3
MARGIN_DEG = 0.5
REACH_WITHOUT_OUTLINE_DEG = 1.0
SWAPPED = "Latitude and longitude seem to be swapped."
WRONG_SIGN = "A minus sign or compass letter seems to be missing or wrong."
FAR_OUTSIDE = "This is far outside the region."
OLD_DATUM = "NAD 27 can be 300 ft from where GPS puts it. Ask for WGS 84 or NAD 83."
LOOK_ALIKES = [
    ("[\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]", ""),
    ("[\t-\r \u00a0\u2000-\u200a\u202f]+", " "),
    ("[\u2010-\u2015\u2212]", "-"),
    ("[º˚*^]", "°"),
    ("[′’‘´`ʼ]", "'"),
    ("[″”“]|''", '"'),
    ("[^ -~°]", "?"),
]


class Area(NamedTuple):
    """The box in which a region's calls are expected. As JSON it is a list, in this order."""

    south: float
    west: float
    north: float
    east: float

    @classmethod
    def of(cls, outline: Outline | None, center: Point | None) -> "Area | None":
        """The box around a GeoJSON outline or, failing that, around a point."""
        corners = [corner for ring in rings(outline) for corner in ring] if outline else []
        reach = MARGIN_DEG
        if not corners:
            if center is None:
                return None
            corners, reach = [(center.longitude, center.latitude)], REACH_WITHOUT_OUTLINE_DEG
        longitudes, latitudes = [corner[0] for corner in corners], [corner[1] for corner in corners]
        return cls(
            min(latitudes) - reach, min(longitudes) - reach, max(latitudes) + reach, max(longitudes) + reach
        )

    def holds(self, point: Point) -> bool:
        return self.south <= point.latitude <= self.north and self.west <= point.longitude <= self.east


class Reading(NamedTuple):
    status: Literal["ok", "confirm", "error"]
    latitude: float | None
    longitude: float | None
    message: str


def _plain(text: str) -> str:
    for pattern, replacement in LOOK_ALIKES:
        text = re.sub(pattern, replacement, text)
    return text.lower()


def _unescaped(text: str) -> str:
    escape = r"%[2-7][0-9a-f]|%c2%b[0a]|%e2%80%[9ab][0-9a-f]"
    return re.sub(escape, lambda code: _plain(unquote(code[0])), text).replace("''", '"').strip(" ")


def _is_on_earth(point: Point) -> bool:
    return abs(point.latitude) <= 90 and abs(point.longitude) <= 180


def _likeliest(candidate: Candidate, area: Area | None) -> tuple[Point, list[str]]:
    written = candidate.point
    if written == (0, 0):
        raise UnreadableError("0, 0 is what a device reports when it has no position.")
    orders: list[tuple[Point, list[str]]] = [(written, [])]
    if candidate.may_be_swapped:
        orders.append((Point(written.longitude, written.latitude), [SWAPPED]))
    for point, doubts in orders:
        if _is_on_earth(point) and (area is None or area.holds(point)):
            return point, doubts
        for north, east in ((1, -1), (-1, 1), (-1, -1)):
            mirrored = Point(north * point.latitude, east * point.longitude)
            if area and _is_on_earth(mirrored) and area.holds(mirrored):
                return mirrored, [*doubts, WRONG_SIGN]
    if not _is_on_earth(written):
        raise UnreadableError("Latitude goes up to 90 degrees, and longitude up to 180.")
    return written, [FAR_OUTSIDE]


def _placed(text: str, area: Area | None) -> list[tuple[Point, list[str]]]:
    """Each position with its doubts, those in the region first."""
    if len(text) > LONGEST_TEXT:
        raise UnreadableError(HELP)
    plain = _plain(text)
    if re.search(r"nad[ -]?27", plain):
        raise UnreadableError(OLD_DATUM)
    # NAD 83 is within 7 ft of WGS 84.
    plain = re.sub(r"(^|[^=])\(?(?:wgs[ -]?84|nad[ -]?83)\)?", r"\1", plain).strip().removesuffix(".")
    placed, problems = [], []
    for candidate in find_positions(plain, _unescaped):
        try:
            point, repairs = _likeliest(candidate, area)
        except UnreadableError as problem:
            problems.append(problem)
        else:
            placed.append((point, [*candidate.doubts, *repairs]))
    if not placed:
        raise problems[0]
    return sorted(placed, key=lambda each: FAR_OUTSIDE in each[1])


def read_coordinates(text: str, area: Area | None) -> Reading:
    """Without an area, signs are taken as typed."""
    try:
        (point, doubts), *others = _placed(text, area)
    except UnreadableError as error:
        return Reading("error", None, None, str(error))
    for other in [other for other, _ in others if not is_same_place(point, other)][:MOST_OTHERS]:
        miles = round_half_up(distance_mi(point, other) * 10) / 10
        doubts.append(f"The text holds another position, {miles:g} mi away: {ddm(other)}.")
    point = Point(*(round_half_up(angle * 1e7) / 1e7 for angle in point))
    doubts = list(dict.fromkeys(doubts))
    return Reading("confirm" if doubts else "ok", *point, " ".join([*doubts, f"Read as {ddm(point)}."]))
