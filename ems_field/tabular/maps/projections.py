"""Converts a projected file's coordinates, such as a county's State Plane feet, to WGS 84."""

from collections.abc import Callable

from ems_field.tabular.grids import unreadable
from ems_field.tabular.maps.feature import Coordinates, Feature

LONGEST_DEFINITION = 20_000


def to_degrees(system: str | int) -> Callable[[Feature], None]:
    """`system` is a .prj file's text, or an EPSG code. The result converts a feature in place."""
    # Loaded only here, since it would add to every web process's memory.
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    try:
        crs = CRS.from_epsg(system) if isinstance(system, int) else CRS.from_wkt(system[:LONGEST_DEFINITION])
        transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except ProjError as error:
        raise unreadable(
            "The file's coordinate system is not known. Export it as WGS 84 (EPSG:4326)."
        ) from error

    def converted(nested: Coordinates) -> Coordinates:
        match nested:
            case [int() | float() as x, int() | float() as y, *_]:
                return [round(angle, 7) for angle in transformer.transform(x, y)]
            case [*members]:
                return [converted(member) for member in members]
        return nested

    def convert(feature: Feature) -> None:
        feature.points, feature.polygons = converted(feature.points), converted(feature.polygons)

    return convert
