"""The routes by which a CAD keeps aircraft availability and positions current."""

from typing import Annotated

from django.http import HttpResponse, JsonResponse
from django.utils import timezone
from ninja import Router
from pydantic import BaseModel, Field

from ems_field.agencies.models import Aircraft, AircraftClass, Person, Role
from ems_field.errors import Problem, RefusedError
from ems_field.geo.point import Point
from ems_field.geo.slips import doubt_about
from ems_field.missions.api_access import ApiRequest
from ems_field.missions.api_answers import BAD_BODY, answers
from ems_field.missions.fleet import set_aircraft_status, set_transponder
from ems_field.missions.models import Request
from ems_field.missions.schemas import Payload, Position
from ems_field.missions.twins import committed_elsewhere
from ems_field.positions.adsb import AdsbReport, take_adsb
from ems_field.positions.whereabouts import AircraftPosition, told_position

router = Router(tags=["Aircraft"])


class AircraftStatus(Payload):
    """A field left out stays as it is. `away_at: null` puts the aircraft back at its base."""

    is_available: bool | None = None
    away_at: Position | None = None
    icao_hex: Annotated[str, Field(pattern=r"^([0-9a-fA-F]{6})?$")] | None = Field(
        None, description="Its transponder's address, as six hexadecimal digits. Null or blank for none."
    )


class StoredAircraft(BaseModel):
    name: str
    aircraft_class: AircraftClass = Field(alias="class")
    operator: str
    operator_phone: str
    base: str | None
    is_available: bool
    has_fault: bool = Field(description="It aborted for a fault, and nobody has said that it is mended.")
    is_assigned: bool
    away_at: Position | None
    icao_hex: str | None
    position: AircraftPosition | None = Field(description="A medic is not told that of an assigned one.")


class Fleet(BaseModel):
    aircraft: list[StoredAircraft]


class PositionsTaken(BaseModel):
    matched: int = Field(description="Entries whose `hex` is one of the region's aircraft.")
    updated: int = Field(description="Aircraft that now have a newer position.")


def _assigned(fleet: list[Aircraft]) -> set[int]:
    """The ids of those that are flying a call, in this region or in another that lists them."""
    flights = Request.objects.filter(aircraft__in=fleet, holds_aircraft=True)
    return set(flights.values_list("aircraft", flat=True)) | committed_elsewhere(fleet)


def _told(aircraft: Aircraft, viewer: Person, *, is_assigned: bool) -> dict[str, object]:
    away_at = {"latitude": aircraft.away_latitude, "longitude": aircraft.away_longitude}
    # A medic's estimates need only the free aircraft. Their own comes with their request.
    is_hidden = is_assigned and viewer.role == Role.MEDIC
    return {
        "name": aircraft.name,
        "class": aircraft.aircraft_class,
        "operator": aircraft.operator,
        "operator_phone": aircraft.operator_phone,
        "base": aircraft.base and aircraft.base.name,
        "is_available": aircraft.is_available,
        "has_fault": aircraft.fault_at is not None,
        "is_assigned": is_assigned,
        "away_at": None if aircraft.away_latitude is None else away_at,
        "icao_hex": aircraft.icao_hex.lower() or None,
        "position": None if is_hidden else told_position(aircraft, timezone.now()),
    }


@router.get("aircraft", summary="The region's aircraft", response=answers({200: Fleet}), by_alias=True)
def list_aircraft(request: ApiRequest) -> HttpResponse:
    fleet = list(Aircraft.objects.filter(region=request.auth.region).select_related("base", "sighting"))
    assigned = _assigned(fleet)
    return JsonResponse(
        {
            "aircraft": [
                _told(aircraft, request.auth, is_assigned=aircraft.pk in assigned) for aircraft in fleet
            ]
        }
    )


@router.patch(
    "aircraft/{name}",
    summary="Set an aircraft's availability, position or transponder",
    response=answers({200: StoredAircraft}, *BAD_BODY, Problem.NOT_FOUND),
    by_alias=True,
)
def patch_aircraft(request: ApiRequest, name: str, payload: AircraftStatus) -> HttpResponse:
    if request.auth.role != Role.DISPATCHER:
        raise RefusedError(Problem.FORBIDDEN, "Aircraft status is set by the dispatcher.")
    fleet, name = Aircraft.objects.filter(region=request.auth.region), name.replace("\0", "")
    aircraft = fleet.filter(name=name).first() or fleet.filter(name__iexact=name).first()
    if aircraft is None:
        raise RefusedError(Problem.NOT_FOUND, "There is no such aircraft in your region.")
    if not payload.model_fields_set:
        message = f"Nothing was changed. Give one of: {', '.join(AircraftStatus.model_fields)}."
        raise RefusedError(Problem.INVALID, message, field="body")
    if payload.away_at and (doubt := doubt_about(payload.away_at.point, aircraft.region.center)):
        raise RefusedError(Problem.INVALID, f"That position {doubt}", field="away_at")
    if "icao_hex" in payload.model_fields_set:
        set_transponder(aircraft=aircraft, icao_hex=payload.icao_hex or "")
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
    return JsonResponse(_told(aircraft, request.auth, is_assigned=aircraft.pk in _assigned([aircraft])))


@router.post("positions", summary="Take ADS-B positions", response=answers({200: PositionsTaken}, *BAD_BODY))
def post_positions(request: ApiRequest, payload: AdsbReport) -> HttpResponse:
    """A receiver's `aircraft.json`, or a v2 service's answer, as it is. Others' aircraft are ignored."""
    if request.auth.role != Role.DISPATCHER or request.auth.region_id is None:
        raise RefusedError(Problem.FORBIDDEN, "Positions are posted with a dispatcher's token.")
    return JsonResponse(take_adsb(request.auth.region_id, payload)._asdict())
