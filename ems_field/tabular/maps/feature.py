"""The feature that every map format is read into, and the limits on one file's size."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ems_field.tabular.grids import MOST_READ, tidy, too_large, unreadable
from ems_field.tabular.reading import MAX_ROWS
from ems_field.tabular.workbook_limits import MAX_COLUMNS

MOST_ELEMENTS = 1_000_000
DEEPEST = 50

# GeoJSON's nested lists, longitude first. They are checked by whoever uses them.
Coordinates = Any


@dataclass
class Feature:
    properties: dict[str, str]
    points: list[Coordinates] = field(default_factory=list)
    polygons: list[Coordinates] = field(default_factory=list)
    # Completes “It is …” for a feature with no point and no area.
    other: str = "a folder, or has no shape"

    def __post_init__(self) -> None:
        if len(self.properties) > MAX_COLUMNS:
            raise too_large(f"{MAX_COLUMNS} columns")
        self.properties = {tidy(name): tidy(value) for name, value in self.properties.items()}

    @property
    def shape(self) -> str:
        """Completes “It is …”."""
        return "an area" if self.polygons else "a marker" if self.points else self.other

    def add(self, geometry: object) -> None:
        """Takes a GeoJSON geometry. Raises ValueError, with the cause, for anything else."""
        match geometry:
            case None | {"coordinates": []}:
                pass
            case {"type": "Point", "coordinates": position}:
                self.points.append(position)
            case {"type": "MultiPoint", "coordinates": [*positions]}:
                self.points += positions
            case {"type": "Polygon", "coordinates": rings}:
                self.polygons.append(rings)
            case {"type": "MultiPolygon", "coordinates": [*polygons]}:
                self.polygons += polygons
            case {"type": "GeometryCollection", "geometries": [*members]}:
                for member in members:
                    self.add(member)
            case {"type": "LineString" | "MultiLineString"}:
                self.other = "a line"
            case _:
                raise ValueError("its geometry is not GeoJSON")


class Allowance:
    """Counts across all the parts of an archive, so that many small ones cost no more than one large one."""

    def __init__(self) -> None:
        self.elements = self.bytes = 0

    def spend(self, *, elements: int = 0, size: int = 0) -> None:
        self.elements += elements
        self.bytes += size
        if self.elements > MOST_ELEMENTS:
            raise too_large(f"{MOST_ELEMENTS:,} points and values")
        if self.bytes > MOST_READ:
            raise too_large(f"{MOST_READ:,} characters unpacked")


def at_most_max_rows(features: Iterator[Feature]) -> list[Feature]:
    kept = []
    for feature in features:
        kept.append(feature)
        if len(kept) > MAX_ROWS:
            raise too_large(f"{MAX_ROWS:,} features")
    if not kept:
        raise unreadable("The file holds no marker and no area.")
    return kept
