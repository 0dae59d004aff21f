"""The map zones of a call-triage matrix."""

import json
from typing import Any

from django.db import transaction
from pydantic import BaseModel, Field, ValidationError

from ems_field.agencies.models import Region
from ems_field.dispatch.models import Zone
from ems_field.geo.point import Point, contains
from ems_field.geo.shapes import MultiPolygon, Polygon
from ems_field.tabular.grids import decode, unreadable
from ems_field.tabular.reading import name_key


class Feature(BaseModel):
    properties: dict[str, Any] | None = None
    geometry: Polygon | MultiPolygon = Field(discriminator="type")

    def zone_key(self) -> str:
        given = {name_key(name): value for name, value in (self.properties or {}).items()}
        return name_key(str(given.get("zone") or given.get("name") or ""))


class FeatureCollection(BaseModel):
    features: list[Feature] = Field(min_length=1)


def zone_names(region: Region) -> list[str]:
    triage = region.policy.dispatch.triage
    return list(dict.fromkeys(cell.zone for cell in triage.matrix)) if triage else []


def advised_kind(region: Region, level: str | None, zone: str | None) -> str | None:
    triage = region.policy.dispatch.triage
    cells = triage.matrix if triage else ()
    return next((cell.kind for cell in cells if (cell.level, cell.zone) == (level, zone)), None)


def _features(geojson: bytes) -> list[Feature]:
    if geojson.lstrip().startswith((b"PK\x03\x04", b"<")):
        raise unreadable("This is KML, a shapefile or another archive. Export it as GeoJSON.")
    try:
        document = json.loads(decode(geojson, unit="Line"))
    except (ValueError, RecursionError) as error:
        raise unreadable(f"The file is not JSON: {error}.") from error
    is_one_feature = isinstance(document, dict) and "geometry" in document
    try:
        return FeatureCollection.model_validate(
            {"features": [document]} if is_one_feature else document
        ).features
    except ValidationError as error:
        fault = error.errors()[0]
        if len(fault["loc"]) < 2:
            raise unreadable("The file is not a GeoJSON FeatureCollection that holds a polygon.") from error
        is_other_shape = fault["loc"][2:] in ((), ("geometry",))
        cause = (
            "it is not a Polygon or MultiPolygon"
            if is_other_shape
            else fault["msg"].removeprefix("Value error, ")
        )
        raise unreadable(f"Feature {int(fault['loc'][1]) + 1}: {cause}.") from error


def import_zones(*, region: Region, geojson: bytes) -> None:
    """Replaces the region's zones, or changes nothing."""
    known, zones = {name_key(name): name for name in zone_names(region)}, []
    for number, feature in enumerate(_features(geojson), 1):
        if (name := known.get(feature.zone_key())) is None:
            choices = ", ".join(known.values()) or "none, as its policy has no matrix"
            raise unreadable(f"Feature {number} needs a “zone” property. This region's zones: {choices}.")
        zones.append(Zone(region=region, name=name, geometry=feature.geometry.model_dump()))
    with transaction.atomic():
        region.dispatch_zones.all().delete()
        Zone.objects.bulk_create(zones)


def zone_at(region: Region, point: Point) -> str | None:
    """Where zones overlap, the first in the file wins."""
    return next((zone.name for zone in region.dispatch_zones.all() if contains(zone.geometry, point)), None)
