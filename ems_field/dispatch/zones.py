"""The map zones of a call-triage matrix."""

from pydantic import BaseModel, Field

from ems_field.agencies.models import Region
from ems_field.dispatch.zone_import import ZoneImporter, zone_names
from ems_field.geo.point import Point, contains
from ems_field.geo.shapes import MultiPolygon, Polygon
from ems_field.tabular.reading import name_key

__all__ = ["Feature", "FeatureCollection", "advised_kind", "import_zones", "zone_at", "zone_names"]


class Feature(BaseModel):
    """A zone as plain GeoJSON, for a program that checks its own file before `import_zones`."""

    properties: dict[str, object] | None = None
    geometry: Polygon | MultiPolygon = Field(discriminator="type")

    def zone_key(self) -> str:
        given = {name_key(name): value for name, value in (self.properties or {}).items()}
        return name_key(str(given.get("zone") or given.get("name") or ""))


class FeatureCollection(BaseModel):
    features: list[Feature] = Field(min_length=1)


def advised_kind(region: Region, level: str | None, zone: str | None) -> str | None:
    triage = region.policy.dispatch.triage
    cells = triage.matrix if triage else ()
    return next((cell.kind for cell in cells if (cell.level, cell.zone) == (level, zone)), None)


def unknown_to_triage(region: Region, level: str, zone: str | None) -> list[str]:
    """Which of the two the matrix never names, so that a misspelling does not pass for “no aircraft”."""
    triage = region.policy.dispatch.triage
    cells = triage.matrix if triage else ()
    is_known = {
        "level": any(cell.level == level for cell in cells),
        "zone": not zone or any(cell.zone == zone for cell in cells),
    }
    return [name for name, known in is_known.items() if not known]


def import_zones(*, region: Region, geojson: bytes) -> None:
    """Replaces the region's zones, or changes nothing. KML, KMZ and zipped shapefiles are read too."""
    ZoneImporter(region, "").run(content=geojson)


def zone_at(region: Region, point: Point) -> str | None:
    """Where zones overlap, the first in the file wins."""
    return next((zone.name for zone in region.dispatch_zones.all() if contains(zone.geometry, point)), None)
