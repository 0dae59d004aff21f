"""The route that gives a dispatcher or a CAD the form's hospitals, times and verdict."""

from dataclasses import asdict
from typing import Annotated, Literal

from django.http import HttpResponse, JsonResponse
from ninja import Router
from pydantic import BaseModel, Field

from ems_field.agencies.regions import region_named
from ems_field.errors import Problem
from ems_field.field.estimates import estimate
from ems_field.geo.point import Point
from ems_field.missions.api_access import ApiRequest, count_lookup
from ems_field.missions.api_answers import BAD_BODY, answers
from ems_field.policy.answers import Assessment, Note
from ems_field.policy.facts import strict_facts
from ems_field.policy.schema import Need
from ems_field.roads.selectors import roads_of
from ems_field.travel.hospitals import SPECIALTIES
from ems_field.travel.plan import Alternative, Leg
from ems_field.travel.times import Scene

NEAREST = 20

router = Router()


class EstimatesQuestion(BaseModel):
    region: str
    latitude: Annotated[float, Field(ge=-90, le=90, strict=True)]
    longitude: Annotated[float, Field(ge=-180, le=180, strict=True)]
    facts: dict[str, object] | None = None


class HospitalTimes(BaseModel):
    name: str
    drive_min: int | None
    drive_source: Literal["road", "straight_line", "no_road"]
    flight_min: int


class RoadsUsed(BaseModel):
    credit: str = Field(description="To be shown wherever a road time or `place` is.")
    off_road_min: int = Field(description="The part of each road time that is spent reaching a mapped road.")


class Estimates(BaseModel):
    need: Need
    why: Note
    ground: Leg | None
    air: Leg | None
    is_provisional: bool = Field(
        description="The patient is not described, so the verdict uses neither hospital."
    )
    cautions: list[str]
    alternatives: list[Alternative]
    hospitals: list[HospitalTimes] = Field(
        description=f"The {NEAREST} nearest, and every specialty center, the shortest drive first."
    )
    place: str | None = Field(description="Looked up from the region's roads, and seen by nobody.")
    roads: RoadsUsed | None
    estimated: dict[str, float] = Field(description="The times that `facts` lacked and `assessment` used.")
    assessment: Assessment


@router.post(
    "estimates",
    tags=["Advice"],
    summary="Hospitals, times and a verdict for a place",
    response=answers({200: Estimates}, *BAD_BODY, Problem.TOO_FAST),
)
def estimates(request: ApiRequest, payload: EstimatesQuestion) -> HttpResponse:
    count_lookup(request.auth)
    region = region_named(payload.region)
    point = Point(payload.latitude, payload.longitude)
    facts = strict_facts(payload.facts, region.policy)
    found = estimate(region, Scene(point), facts, sees_fleet=request.auth.region_id == region.pk)
    plan = asdict(found.plan)
    listed = [
        trip
        for rank, trip in enumerate(found.trips)
        if rank < NEAREST or any(map(trip.hospital.meets, SPECIALTIES))
    ]
    hospitals = [
        {
            "name": trip.hospital.name,
            "drive_min": trip.drive_min,
            "drive_source": trip.drive_source,
            "flight_min": trip.flight_min,
        }
        for trip in sorted(listed, key=lambda trip: (trip.drive_min is None, trip.drive_min))
    ]
    roads = roads_of(region)
    off_road_min = max((trip.off_road_min for trip in listed), default=0)
    return JsonResponse(
        {
            **{key: plan[key] for key in ("need", "ground", "air", "is_provisional", "cautions")},
            "why": {"clause": plan["clause"], "text": plan["text"]},
            "alternatives": list(map(asdict, found.alternatives)),
            "hospitals": hospitals,
            "place": roads.place(point) if roads else None,
            "roads": {"credit": roads.credit, "off_road_min": off_road_min} if roads else None,
            "estimated": found.times,
            "assessment": found.assessment,
        }
    )
