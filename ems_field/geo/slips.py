"""Points that came as numbers, and so were never read back to anybody."""

from ems_field.geo.formats import ddm
from ems_field.geo.point import Point, distance_mi

# Beyond any region's calls, however large the region.
FAR_MI = 800


def doubt_about(point: Point | None, center: Point) -> str | None:
    """Completes “That position …”, for a lost sign, swapped axes or zeros. Distance alone is no fault."""
    if point is None or distance_mi(point, center) <= FAR_MI:
        return None
    if 0 in point:
        return "has a zero for a coordinate, which may stand for a blank."
    for north, east in (point, point[::-1]):
        for meant in (Point(up * north, across * east) for up in (1, -1) for across in (1, -1)):
            if abs(meant.latitude) <= 90 and distance_mi(meant, center) <= FAR_MI:
                return f"is far from the region, and may be meant as {ddm(meant)}."
    return None
