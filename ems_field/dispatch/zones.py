"""The map zones of a call-triage matrix."""

from typing import Annotated, Any, Literal

from django.db import transaction
from pydantic import AfterValidator, BaseModel, Field, ValidationError

from ems_field.agencies.models import Region
from ems_field.dispatch.models import Zone
from ems_field.errors import Problem, RefusedError
from ems_field.geo.point import Point, contains


def _on_earth(position: list[float]) -> list[float]:
    if not (abs(position[0]) <= 180 and abs(position[1]) <= 90):
        raise ValueError("a position is longitude then latitude, in degrees")
    return position


def _closed(ring: list[list[float]]) -> list[list[float]]:
    if ring[0] != ring[-1]:
        raise ValueError("a ring ends where it starts")
    return ring


Position = Annotated[list[float], Field(min_length=2), AfterValidator(_on_earth)]
Ring = Annotated[list[Position], Field(min_length=4), AfterValidator(_closed)]


class Polygon(BaseModel):
    type: Literal["Polygon"]
    coordinates: list[Ring]


class MultiPolygon(BaseModel):
    type: Literal["MultiPolygon"]
    coordinates: list[list[Ring]]


class Feature(BaseModel):
    properties: dict[str, Any]
    geometry: Polygon | MultiPolygon = Field(discriminator="type")


class FeatureCollection(BaseModel):
    features: list[Feature] = Field(min_length=1)


def zone_names(region: Region) -> list[str]:
    triage = region.policy.dispatch.triage
    return list(dict.fromkeys(cell.zone for cell in triage.matrix)) if triage else []


@transaction.atomic
def import_zones(*, region: Region, geojson: bytes) -> None:
    """Replaces the region's zones, or changes nothing."""
    try:
        features = FeatureCollection.model_validate_json(geojson.removeprefix(b"\xef\xbb\xbf")).features
    except ValidationError as error:
        fault = error.errors()[0]
        where = ".".join(map(str, fault["loc"])) or "the file"
        raise RefusedError(
            Problem.INVALID, f"Not a GeoJSON collection of polygons. At {where}: {fault['msg']}."
        ) from error
    known = {name.casefold(): name for name in zone_names(region)}
    region.dispatch_zones.all().delete()
    for number, feature in enumerate(features, 1):
        name = known.get(str(feature.properties.get("zone") or feature.properties.get("name")).casefold())
        if name is None:
            choices = ", ".join(known.values()) or "none, as its policy has no matrix"
            raise RefusedError(
                Problem.INVALID, f"Feature {number} needs a “zone” property. This region's zones: {choices}."
            )
        Zone.objects.create(region=region, name=name, geometry=feature.geometry.model_dump())


def zone_at(region: Region, point: Point) -> str | None:
    """Where zones overlap, the first in the file wins."""
    return next((zone.name for zone in region.dispatch_zones.all() if contains(zone.geometry, point)), None)
