"""The routes for assessments, coordinates and requests."""

from typing import Annotated
from uuid import UUID

from django.http import HttpResponse, JsonResponse
from ninja import Query, Router
from pydantic import BaseModel, Field

from ems_field.agencies.models import Role
from ems_field.agencies.regions import region_named
from ems_field.errors import Problem, RefusedError
from ems_field.geo.reading import read_coordinates
from ems_field.missions import selectors, services
from ems_field.missions.answers import Change
from ems_field.missions.api_access import ApiRequest, count_lookup, device_clock, first_author
from ems_field.missions.api_answers import (
    BAD_BODY,
    Assessment,
    Changes,
    CoordinatesReading,
    LiveRequests,
    StoredRequest,
    answers,
)
from ems_field.missions.models import Event, Request, State
from ems_field.missions.polling import answer_poll
from ems_field.missions.presence import note_console_open
from ems_field.missions.presenting import present
from ems_field.missions.readings import note_readings
from ems_field.missions.schemas import Action, NewRequest
from ems_field.missions.timeline import describe_event
from ems_field.policy.assess import assess
from ems_field.policy.facts import strict_facts

router = Router()


class AssessmentQuestion(BaseModel):
    region: str
    facts: dict[str, object]


class CoordinatesQuestion(BaseModel):
    text: str
    region: str | None = None


class Paging(BaseModel):
    cursor: Annotated[int, Field(ge=0, lt=2**53)] = 0
    limit: Annotated[int, Field(ge=1, le=500)] = 100


def _answer(request: ApiRequest, stored: Request, status: int = 200) -> JsonResponse:
    note_readings(request.auth, [stored])
    return JsonResponse(present(stored, request.auth), status=status, headers={"Cache-Control": "no-store"})


@router.post(
    "assess",
    tags=["Advice"],
    summary="Judge facts by a region's policy",
    response=answers({200: Assessment}, *BAD_BODY, Problem.TOO_FAST),
)
def assess_facts(request: ApiRequest, payload: AssessmentQuestion) -> HttpResponse:
    count_lookup(request.auth)
    policy = region_named(payload.region).policy
    return JsonResponse(assess(policy, strict_facts(payload.facts, policy)))


@router.post(
    "coordinates",
    tags=["Advice"],
    summary="Read coordinates as people write them",
    response=answers({200: CoordinatesReading}, *BAD_BODY, Problem.TOO_FAST),
)
def coordinates(request: ApiRequest, payload: CoordinatesQuestion) -> HttpResponse:
    count_lookup(request.auth)
    region = region_named(payload.region) if payload.region else None
    area = region.area if region else None
    return JsonResponse(read_coordinates(payload.text, area)._asdict())


@router.get(
    "requests",
    tags=["Requests"],
    summary="The region's live requests",
    response=answers({200: LiveRequests}, Problem.TOO_FAST),
)
def list_requests(request: ApiRequest) -> HttpResponse:
    count_lookup(request.auth)
    region = request.auth.region
    if region is None:
        raise RefusedError(Problem.FORBIDDEN, "This account belongs to no region.")
    if request.auth.role == Role.DISPATCHER:
        note_console_open(region)
    live = list(selectors.live_requests(region).order_by("received_at"))
    note_readings(request.auth, live)
    return JsonResponse({"requests": [present(stored, request.auth) for stored in live]})


@router.put(
    "requests/{request_id}",
    tags=["Requests"],
    response=answers(
        {200: StoredRequest, 201: StoredRequest}, *BAD_BODY, Problem.NOT_FOUND, Problem.CONFLICT
    ),
)
def create_request(request: ApiRequest, request_id: UUID, payload: NewRequest) -> HttpResponse:
    """Creates a request under an id the caller made. The same id and content again is 200."""
    stored, is_new = services.create_request(
        actor=request.auth,
        request_id=request_id,
        payload=payload,
        device_now=device_clock(request),
        written_by=first_author(request),
    )
    return _answer(request, stored, 201 if is_new else 200)


@router.get(
    "requests/{request_id}",
    tags=["Requests"],
    response=answers({200: StoredRequest, 304: None}, Problem.NOT_FOUND, Problem.INVALID, Problem.TOO_FAST),
)
def read_request(request: ApiRequest, request_id: UUID) -> HttpResponse:
    """Send the last `ETag` as `If-None-Match` to get 304 while nothing has changed."""
    count_lookup(request.auth)
    return answer_poll(request.auth, request_id, request.headers.get("If-None-Match"))


@router.post(
    "requests/{request_id}/actions",
    tags=["Requests"],
    response=answers({200: StoredRequest}, *BAD_BODY, Problem.NOT_FOUND, Problem.CONFLICT),
)
def act_on_request(request: ApiRequest, request_id: UUID, payload: Action) -> HttpResponse:
    """Takes one action. The same action id and content again changes nothing."""
    stored = services.act(
        actor=request.auth,
        request_id=request_id,
        payload=payload,
        device_now=device_clock(request),
        written_by=first_author(request),
    )
    return _answer(request, stored)


@router.get(
    "changes",
    tags=["Requests"],
    summary="Page through the region's events",
    response=answers({200: Changes}, Problem.INVALID, Problem.TOO_FAST),
)
def changes(request: ApiRequest, paging: Query[Paging]) -> HttpResponse:
    """Oldest first. Pass each answer's `cursor` to the next call."""
    count_lookup(request.auth)
    region = request.auth.region
    if region is None or request.auth.role not in (Role.DISPATCHER, Role.STAFF):
        raise RefusedError(Problem.FORBIDDEN, "Changes are for dispatchers and EMS staff.")
    if request.auth.role == Role.DISPATCHER:
        note_console_open(region)
    cursor, limit = paging.cursor, paging.limit
    after = Event.objects.filter(request__region=region, id__gt=cursor).select_related("request")
    events = list(after[: limit + 1])
    page = events[:limit]
    told: list[Change] = [
        {
            "request_id": event.request_id,
            "action": event.action,
            "state": State(event.to_state),
            "actor": event.actor_name,
            "at": event.at,
            "drill": event.request.drill,
            "text": describe_event(event),
        }
        for event in page
    ]
    return JsonResponse(
        {"changes": told, "cursor": page[-1].pk if page else cursor, "more": len(events) > limit}
    )
