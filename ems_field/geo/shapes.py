"""The GeoJSON shapes that outline a region or a zone."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, Field, StrictFloat


def _on_earth(position: list[float]) -> list[float]:
    if not (abs(position[0]) <= 180 and abs(position[1]) <= 90):
        raise ValueError("a position is longitude then latitude, in degrees; export it as WGS 84 (EPSG:4326)")
    return position[:2]


def _closed(ring: list[list[float]]) -> list[list[float]]:
    if ring[0] != ring[-1]:
        raise ValueError("a ring ends where it starts")
    return ring


Position = Annotated[list[StrictFloat], Field(min_length=2), AfterValidator(_on_earth)]
Ring = Annotated[list[Position], Field(min_length=4), AfterValidator(_closed)]
Rings = Annotated[list[Ring], Field(min_length=1)]


class Polygon(BaseModel):
    type: Literal["Polygon"]
    coordinates: Rings


class MultiPolygon(BaseModel):
    type: Literal["MultiPolygon"]
    coordinates: list[Rings] = Field(min_length=1)
