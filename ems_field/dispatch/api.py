"""API routes that give a CAD the board's advice and its other functions."""

from datetime import datetime
from uuid import UUID

from django.http import HttpResponse, JsonResponse
from ninja import Query, Router
from pydantic import BaseModel, Field

from ems_field.agencies.models import Region, Role
from ems_field.console.cards import board_requests, ended_lately
from ems_field.console.entries import entries_in
from ems_field.dispatch.aborts import abort_reports
from ems_field.dispatch.aircraft import fleet, offers_for, who_to_call
from ems_field.dispatch.duplicates import likely_duplicates
from ems_field.dispatch.lately import lately
from ems_field.dispatch.starting import ask_again
from ems_field.dispatch.zones import advised_kind, unknown_to_triage, zone_at
from ems_field.errors import Problem, RefusedError
from ems_field.geo.point import Point
from ems_field.missions.api_access import ApiRequest, count_lookup
from ems_field.missions.api_answers import StoredRequest, answers
from ems_field.missions.models import SEEKING, Kind
from ems_field.missions.presenting import present
from ems_field.missions.schemas import Position, Text
from ems_field.missions.selectors import request_for

router = Router(tags=["Dispatch"])


class TriageQuestion(Position):
    level: Text
    zone: Text | None = None


class TriageAnswer(BaseModel):
    zone: str | None
    kind: Kind | None
    unknown: list[str] = Field([], description="Only if `level` or `zone` is not one that the region has")


class AircraftOption(BaseModel):
    name: str
    miles: float | None
    estimated_eta_min: int | None
    call: str
    cautions: list[str]
    can_assign: bool


class Options(BaseModel):
    center: str
    aircraft: list[AircraftOption]
    likely_duplicates: list[UUID]


class AbortReport(BaseModel):
    request_id: UUID
    reason: str
    due_at: datetime
    filed_at: datetime | None
    is_late: bool


class AbortReports(BaseModel):
    abort_reports: list[AbortReport]


def _dispatchers_region(request: ApiRequest) -> Region:
    if request.auth.role != Role.DISPATCHER or request.auth.region is None:
        raise RefusedError(Problem.FORBIDDEN, "This is for the dispatcher.")
    return request.auth.region


@router.get(
    "requests/{request_id}/options",
    summary="The aircraft to ask, best first, and likely duplicates",
    response=answers({200: Options}, Problem.NOT_FOUND, Problem.INVALID, Problem.TOO_FAST),
)
def options(request: ApiRequest, request_id: UUID) -> dict[str, object]:
    count_lookup(request.auth)
    region, stored = _dispatchers_region(request), request_for(request.auth, request_id)
    duplicates = likely_duplicates(stored, board_requests(region)) if stored.state in SEEKING else []
    return {
        "center": who_to_call(stored.policy_version.policy, stored.incident.county),
        "aircraft": [
            {
                "name": offer.aircraft.name,
                "miles": None if offer.miles is None else round(offer.miles, 1),
                "estimated_eta_min": offer.eta_min,
                "call": offer.call,
                "cautions": offer.cautions,
                "can_assign": offer.can_assign,
            }
            for offer in offers_for(
                stored,
                present(stored)["declines"],
                fleet(region),
                lately=lately(region, entries_in(region), ended_lately(region)),
            )
        ],
        "likely_duplicates": [other.pk for other in duplicates],
    }


@router.post(
    "requests/{request_id}/again",
    summary="Ask for another aircraft after an abort, or with none",
    response=answers({200: StoredRequest}, Problem.NOT_FOUND, Problem.CONFLICT, Problem.INVALID),
)
def again(request: ApiRequest, request_id: UUID) -> HttpResponse:
    """Answers with the new request. Calling it twice makes only one."""
    _dispatchers_region(request)
    next_id = ask_again(actor=request.auth, request_id=request_id)
    return JsonResponse(present(request_for(request.auth, next_id), request.auth))


@router.get(
    "call-triage",
    summary="What the region's matrix gives for a level and a zone or a position",
    response=answers({200: TriageAnswer}, Problem.INVALID, Problem.TOO_FAST),
    exclude_defaults=True,
)
def call_triage(request: ApiRequest, asked: Query[TriageQuestion]) -> dict[str, object]:
    count_lookup(request.auth)
    region, zone = _dispatchers_region(request), asked.zone
    if not zone and asked.latitude is not None and asked.longitude is not None:
        zone = zone_at(region, Point(asked.latitude, asked.longitude))
    kind = advised_kind(region, asked.level, zone)
    return {"zone": zone, "kind": kind, "unknown": unknown_to_triage(region, asked.level, zone)}


@router.get(
    "abort-reports",
    summary="The abort reports that the policy wants, those still owed first",
    response=answers({200: AbortReports}, Problem.TOO_FAST),
)
def list_abort_reports(request: ApiRequest) -> dict[str, object]:
    count_lookup(request.auth)
    return {
        "abort_reports": [
            {
                "request_id": report.request.pk,
                "reason": report.reason,
                "due_at": report.due_at,
                "filed_at": report.filed and report.filed.at,
                "is_late": report.is_late,
            }
            for report in abort_reports(_dispatchers_region(request))
        ]
    }
