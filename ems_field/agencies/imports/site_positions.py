"""The position that a row or a map's marker gives a site."""

import re
from itertools import product

from ems_field.agencies.imports.site_values import angle
from ems_field.geo.point import Point
from ems_field.geo.reading import Area, read_coordinates
from ems_field.tabular.maps.reading import MapRow
from ems_field.tabular.reading import Row, RowError

DECIMAL = re.compile(r"[+-]?\d{1,3}(\.\d+)?")
WELL_KNOWN_POINT = re.compile(r"(?i)POINT ?Z? ?\( ?(\S+) (\S+)( \S+)? ?\)")


def _fault(row: Row, cause: str) -> RowError:
    if isinstance(row, MapRow):
        return RowError(f"{row.place}: {cause}")
    return row.fault(
        "latitude" if row.cells.get("latitude") or "coordinates" not in row.cells else "coordinates", cause
    )


def _as_written(row: Row) -> list[str]:
    """The latitude and the longitude, or one text that holds both."""
    if isinstance(row, MapRow):
        match row.feature.points:
            case [[int() | float() as longitude, int() | float() as latitude, *_]]:
                return [f"{each:.8f}" if abs(each) < 1e9 else "nan" for each in (latitude, longitude)]
            case [position]:
                raise _fault(row, f"{str(position)[:80]} is not a longitude and a latitude.")
        raise _fault(row, "it has several markers, and a site has one.")
    text = row.get("coordinates", str)
    if text is None or row.get("latitude", bool):
        return [row.need(axis, angle) for axis in ("latitude", "longitude")]
    return [known[2], known[1]] if (known := WELL_KNOWN_POINT.fullmatch(text)) else [text]


def written_point(row: Row) -> Point:
    angles = _as_written(row)
    if len(angles) == 2 and all(map(DECIMAL.fullmatch, angles)):
        return Point(*map(float, angles))
    text = ", ".join(angles)
    written = read_coordinates(text, None)
    if written.status != "ok" or written.latitude is None or written.longitude is None:
        remedy = " If that is right, write it so." if written.status == "confirm" else ""
        raise _fault(row, f"“{text[:80]}”: {written.message}{remedy}")
    return Point(written.latitude, written.longitude)


def may_be_a_slip(point: Point, area: Area) -> bool:
    """Whether other signs, or swapped axes, would put the point in the area."""
    pairs = product((point.latitude, -point.latitude), (point.longitude, -point.longitude))
    return any(area.holds(Point(a, b)) or area.holds(Point(b, a)) for a, b in pairs)


def check_far_point(row: Row, area: Area) -> None:
    """Refuses a point outside the area that is nowhere, or that a sign or a swap would put inside it."""
    text = ", ".join(_as_written(row))
    likely = read_coordinates(text, area)
    if likely.latitude is None or likely.longitude is None:
        raise _fault(row, f"“{text}”: {likely.message}")
    if area.holds(Point(likely.latitude, likely.longitude)):
        raise _fault(row, f"“{text}” may mean {likely.latitude}, {likely.longitude}. {likely.message}")
