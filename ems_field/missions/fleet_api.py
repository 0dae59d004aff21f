"""The routes by which a CAD keeps aircraft availability and positions current."""

from typing import Any

from django.http import HttpResponse, JsonResponse
from ninja import Router
from pydantic import BaseModel, Field

from ems_field.agencies.models import Aircraft, AircraftClass, Role
from ems_field.errors import Problem, RefusedError
from ems_field.geo.point import Point
from ems_field.missions.api_access import ApiRequest
from ems_field.missions.api_answers import BAD_BODY, answers
from ems_field.missions.fleet import set_aircraft_status
from ems_field.missions.models import Request
from ems_field.missions.schemas import Payload, Position
from ems_field.missions.twins import committed_elsewhere

router = Router(tags=["Aircraft"])


class AircraftStatus(Payload):
    """A field left out stays as it is. `away_at: null` puts the aircraft back at its base."""

    is_available: bool | None = None
    away_at: Position | None = None


class StoredAircraft(BaseModel):
    name: str
    aircraft_class: AircraftClass = Field(alias="class")
    operator: str
    operator_phone: str
    base: str | None
    is_available: bool
    is_assigned: bool
    away_at: Position | None


class Fleet(BaseModel):
    aircraft: list[StoredAircraft]


def _told(aircraft: Aircraft, *, is_assigned: bool) -> dict[str, Any]:
    away_at = {"latitude": aircraft.away_latitude, "longitude": aircraft.away_longitude}
    return {
        "name": aircraft.name,
        "class": aircraft.aircraft_class,
        "operator": aircraft.operator,
        "operator_phone": aircraft.operator_phone,
        "base": aircraft.base and aircraft.base.name,
        "is_available": aircraft.is_available,
        "is_assigned": is_assigned,
        "away_at": None if aircraft.away_latitude is None else away_at,
    }


@router.get("aircraft", summary="The region's aircraft", response=answers({200: Fleet}), by_alias=True)
def list_aircraft(request: ApiRequest) -> HttpResponse:
    fleet = list(Aircraft.objects.filter(region=request.auth.region).select_related("base"))
    flights = Request.objects.filter(aircraft__region=request.auth.region, holds_aircraft=True)
    assigned = set(flights.values_list("aircraft", flat=True)) | committed_elsewhere(fleet)
    return JsonResponse(
        {"aircraft": [_told(aircraft, is_assigned=aircraft.pk in assigned) for aircraft in fleet]}
    )


@router.patch(
    "aircraft/{name}",
    summary="Set an aircraft's availability or position",
    response=answers({200: StoredAircraft}, *BAD_BODY, Problem.NOT_FOUND),
    by_alias=True,
)
def patch_aircraft(request: ApiRequest, name: str, payload: AircraftStatus) -> HttpResponse:
    if request.auth.role != Role.DISPATCHER:
        raise RefusedError(Problem.FORBIDDEN, "Aircraft status is set by the dispatcher.")
    aircraft = Aircraft.objects.filter(region=request.auth.region, name=name.replace("\0", "")).first()
    if aircraft is None:
        raise RefusedError(Problem.NOT_FOUND, "There is no such aircraft in your region.")
    latitude, longitude = aircraft.away_latitude, aircraft.away_longitude
    if "away_at" in payload.model_fields_set:
        away_at = payload.away_at or Position()
        latitude, longitude = away_at.latitude, away_at.longitude
    set_aircraft_status(
        aircraft=aircraft,
        is_available=aircraft.is_available if payload.is_available is None else payload.is_available,
        away_at=None if latitude is None or longitude is None else Point(latitude, longitude),
        is_mended=payload.is_available is True,
    )
    return JsonResponse(_told(aircraft, is_assigned=aircraft.requests.filter(holds_aircraft=True).exists()))
