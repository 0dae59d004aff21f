"""The routes for push subscriptions and the EIDO export."""

from typing import Annotated
from uuid import UUID

from django.http import HttpResponse, JsonResponse
from django.http.request import split_domain_port
from ninja import Router
from pydantic import BaseModel, Field

from ems_field.agencies.models import Role
from ems_field.delivery import subscriptions
from ems_field.delivery.eido import eido_document
from ems_field.delivery.outbound import SendError, parse_url
from ems_field.delivery.transports import push_public_key
from ems_field.errors import Problem, RefusedError
from ems_field.missions.api_access import ApiRequest
from ems_field.missions.api_answers import BAD_BODY, answers
from ems_field.missions.models import Incident

router = Router()


class PushKeys(BaseModel):
    p256dh: Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]{87}=?$")]
    auth: Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]{22}={0,2}$")]


class Subscription(BaseModel):
    endpoint: Annotated[str, Field(max_length=1000)]
    keys: PushKeys


@router.get(
    "push",
    tags=["Push"],
    summary="The key a browser subscribes with",
    response=answers({200: dict[str, str]}),
)
def push_key(request: ApiRequest) -> dict[str, str]:
    return {"public_key": push_public_key()}


@router.put(
    "push",
    tags=["Push"],
    summary="Send this account's notifications to a browser",
    response=answers({200: dict[str, str]}, *BAD_BODY),
)
def subscribe(request: ApiRequest, response: HttpResponse, payload: Subscription) -> dict[str, str]:
    try:
        parse_url(payload.endpoint)
    except SendError as error:
        raise RefusedError(Problem.INVALID, str(error), field="endpoint") from error
    subscriptions.subscribe(
        person=request.auth,
        browser=subscriptions.name_browser(request, response),
        endpoint=payload.endpoint,
        keys=payload.keys.model_dump(),
    )
    return {"endpoint": payload.endpoint}


@router.get(
    "incidents/{incident_id}/eido",
    tags=["Requests"],
    summary="Export an incident as NENA EIDO JSON",
    response=answers({200: dict[str, object]}, Problem.NOT_FOUND, Problem.INVALID),
)
def export_eido(request: ApiRequest, incident_id: UUID) -> HttpResponse:
    if request.auth.role not in (Role.DISPATCHER, Role.STAFF):
        raise RefusedError(Problem.FORBIDDEN, "The export is for dispatchers and EMS staff.")
    incident = Incident.objects.filter(pk=incident_id, region=request.auth.region).first()
    if incident is None:
        raise RefusedError(Problem.NOT_FOUND, "There is no such incident in your region.")
    return JsonResponse(eido_document(incident, split_domain_port(request.get_host())[0]))
