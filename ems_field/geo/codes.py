"""Reads UTM and full Plus Codes. static/geo/codes.js is its twin."""

import re

from openlocationcode import openlocationcode  # type: ignore[import-untyped]

from ems_field.geo.candidate import Candidate, UnreadableError
from ems_field.geo.grid import is_in_zone
from ems_field.geo.point import Point

UTM = (
    r"(?:utm:? ?)?(?:zone:? ?)?(\d\d?) ?([c-hj-np-x])[ ,]+(?:e(?:asting)?:? ?)?0?(\d{6}(?:\.\d+)?)"
    r"(?: ?m)?(?: ?e)?[ ,/]+(?:n(?:orthing)?:? ?)?(\d+(?:\.\d+)?)(?: ?m?n\b| ?m\b)?"
)
PLUS_CODE = r"[2-9cfghjmpqrvwx]{8}\+[2-9cfghjmpqrvwx]{2,7}"
# It names a square 2 ft wide. Anything longer is some other string of letters.
LONGEST_PLUS_CODE = 13
NOT_IN_ZONE = "That UTM position is not in that zone. Check the zone and its letter."


def read_utm(text: str) -> Candidate | None:
    match = re.fullmatch(UTM, text)
    if not match:
        return None
    # It loads NumPy, which most processes never need.
    import utm  # type: ignore[import-untyped]

    zone, band, east, north = int(match[1]), match[2], float(match[3]), float(match[4])
    if len(match[4].partition(".")[0]) != 7:
        raise UnreadableError("A UTM northing has 7 digits. Is this one cut short?")
    if not (1 <= zone <= 60 and east >= 100_000):
        raise UnreadableError(NOT_IN_ZONE)

    def projected(*, northern: bool) -> Point:
        return Point(*map(float, utm.to_latlon(east, north, zone, northern=northern)))

    point = projected(northern=band >= "n")
    # N and S name latitude bands, and people also write them for the hemispheres.
    if is_in_zone(point, zone, band) or (band == "n" and point.latitude <= 84):
        return Candidate(point)
    if band == "s":
        return Candidate(projected(northern=False), ("The S was taken as the southern hemisphere.",))
    raise UnreadableError(NOT_IN_ZONE)


def read_plus_code(text: str) -> Candidate | None:
    if not re.fullmatch(PLUS_CODE, text):
        return None
    if len(text) > LONGEST_PLUS_CODE or not openlocationcode.isFull(text):
        raise UnreadableError("That is not a Plus Code that a map would give. Check each character.")
    square = openlocationcode.decode(text)
    return Candidate(Point(square.latitudeCenter, square.longitudeCenter))
