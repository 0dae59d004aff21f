"""The live calls that a tablet may join: its account's, its agency's, and those near it."""

from datetime import datetime
from typing import Annotated, Literal, get_args
from uuid import UUID

from django.http import HttpResponse, JsonResponse
from ninja import Query, Router
from pydantic import BaseModel, Field

from ems_field.agencies.models import Person, Role
from ems_field.errors import Problem, RefusedError
from ems_field.geo.point import Point, distance_mi
from ems_field.missions import selectors
from ems_field.missions.api_access import ApiRequest, count_lookup
from ems_field.missions.api_answers import answers
from ems_field.missions.models import Kind, Request
from ems_field.missions.nearby import NEAR_MI
from ems_field.missions.readings import note_readings
from ems_field.missions.values import details_of

NEARBY_MI = 10
MOST_CALLS = 30
# Closest tie first.
Tie = Literal["account", "here", "agency", "nearby"]

router = Router(tags=["Requests"])


class Whereabouts(BaseModel):
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = None


class Call(BaseModel):
    """Enough to know a call by. It holds no finding or vital sign."""

    id: UUID
    tie: Tie = Field(description=f"`here` is within {NEAR_MI} miles, and `nearby` within {NEARBY_MI}.")
    name: str
    caller: str
    kind: Kind
    state_label: str
    aircraft: str | None
    miles: float | None
    is_rolling: bool = Field(description="Asked for by a crew that was not yet on scene.")
    drill: bool
    created_at: datetime


class Calls(BaseModel):
    calls: list[Call]
    console_is_open: bool


def _tie(request: Request, person: Person, miles: float | None) -> Tie | None:
    if request.author_id == person.pk:
        return "account"
    if miles is not None and miles <= NEAR_MI:
        return "here"
    is_crews = request.author.role != Role.DISPATCHER
    if is_crews and person.agency_id is not None and request.author.agency_id == person.agency_id:
        return "agency"
    return "nearby" if miles is not None and miles <= NEARBY_MI else None


def _call(request: Request, person: Person, here: Point | None) -> Call | None:
    incident, details = request.incident, details_of(request)
    points = filter(None, [incident.point, incident.landing_point])
    miles = min((distance_mi(here, point) for point in points), default=None) if here else None
    if (tie := _tie(request, person, miles)) is None:
        return None
    return Call(
        id=request.pk,
        tie=tie,
        name=", ".join(filter(None, [incident.name or details.nature, incident.description])),
        caller=details.caller or str(request.author),
        kind=Kind(request.kind),
        state_label=request.get_state_display(),
        aircraft=request.aircraft.name if request.aircraft else None,
        miles=None if miles is None else round(miles, 1),
        is_rolling=bool(details.is_rolling),
        drill=request.drill,
        created_at=request.created_at,
    )


@router.get(
    "calls",
    summary="The live calls that a crew may join",
    response=answers({200: Calls}, Problem.INVALID, Problem.TOO_FAST),
)
def list_calls(request: ApiRequest, at: Query[Whereabouts]) -> HttpResponse:
    """Closest tie first, then newest. With no position, only the account's and the agency's."""
    person = request.auth
    count_lookup(person)
    if person.region is None:
        raise RefusedError(Problem.FORBIDDEN, "This account belongs to no region.")
    if (at.latitude is None) != (at.longitude is None):
        raise RefusedError(Problem.INVALID, "Give both latitude and longitude, or neither.", field="latitude")
    here = None if at.latitude is None or at.longitude is None else Point(at.latitude, at.longitude)
    live = {one.pk: one for one in selectors.live_requests(person.region).order_by("-received_at")}
    tied = filter(None, (_call(one, person, here) for one in live.values()))
    calls = sorted(tied, key=lambda call: get_args(Tie).index(call.tie))[:MOST_CALLS]
    note_readings(person, (live[call.id] for call in calls))
    answer = Calls(calls=calls, console_is_open=selectors.console_is_open(person.region))
    return JsonResponse(answer.model_dump(mode="json"), headers={"Cache-Control": "no-store"})
