"""Reads USNG and MGRS references. static/geo/grid.js is its twin."""

import re

from mgrs import MGRS
from mgrs.core import MGRSError

from ems_field.geo.candidate import Candidate, UnreadableError
from ems_field.geo.formats import GRID_LOCK
from ems_field.geo.point import Point

BANDS = "cdefghjklmnpqrstuvwx"
REFERENCE = re.compile(
    r"(?:(?:usng|mgrs):? ?)?(\d\d?)[ -]?([c-hj-np-x])"
    r"[ -]?([a-hj-np-z])[ -]?([a-hj-np-v])[ -]?(\d+)[ ,-]*(\d*)"
)
NO_SUCH_SQUARE = "That grid square is not in that zone. Check the letters."
EDGE_DEG = 0.01


def is_in_zone(point: Point, zone: int, band: str) -> bool:
    south = BANDS.index(band) * 8 - 80
    north = south + (12 if band == "x" else 8)
    half_width = 6 if band in "vx" and 31 <= zone <= 37 else 3  # Norway's zones are wider.
    return (
        south - EDGE_DEG <= point.latitude <= north + EDGE_DEG
        and abs(point.longitude - (zone * 6 - 183)) <= half_width + EDGE_DEG
    )


def read_grid(text: str) -> Candidate | None:
    match = REFERENCE.fullmatch(text)
    if not match or (match[2] + match[3] + match[4]) == "deg":
        return None
    zone, band, column, row, east, north = match.groups()
    if not north:
        east, north = east[: len(east) // 2], east[len(east) // 2 :]
    if len(east) != len(north) or not 2 <= len(east) <= 5:
        raise UnreadableError("A grid reference ends in two groups of equal length, 2 to 5 digits each.")
    # A short reference names a square, whose middle is nearest to all of it.
    middle = f"{east}500"[:5] + f"{north}500"[:5]
    try:
        with GRID_LOCK:
            point = Point(*MGRS().toLatLon(f"{zone}{band}{column}{row}{middle}".upper()))
    except (MGRSError, RuntimeWarning) as error:
        raise UnreadableError(NO_SUCH_SQUARE) from error
    if not is_in_zone(point, int(zone), band):
        raise UnreadableError(NO_SUCH_SQUARE)
    if len(east) < 4:
        return Candidate(point, (f"This is the middle of a square {10 ** (5 - len(east))} m wide.",))
    return Candidate(point)
