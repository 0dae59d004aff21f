"""Requests that a dispatcher makes."""

from uuid import UUID, uuid4, uuid5

from django.db import transaction

from ems_field.agencies.models import Person
from ems_field.errors import Problem, RefusedError
from ems_field.missions import services
from ems_field.missions.continuing import again_id
from ems_field.missions.models import Request
from ems_field.missions.recording import touch_region
from ems_field.missions.schemas import Action, NewRequest
from ems_field.missions.selectors import request_for


def _acknowledge(author: Person, request_id: UUID) -> None:
    """At once, since its author has seen it."""
    seen = Action(id=uuid5(request_id, "acknowledge"), action="acknowledge")
    services.act(actor=author, request_id=request_id, payload=seen)


@transaction.atomic
def start_request(*, actor: Person, request_id: UUID, payload: NewRequest) -> None:
    try:
        services.create_request(actor=actor, request_id=request_id, payload=payload)
    except RefusedError as refusal:
        if refusal.problem is not Problem.CONFLICT:
            raise
        words = "This request was already started, as first typed. Go back to the board and amend it."
        raise RefusedError(Problem.CONFLICT, words) from refusal
    _acknowledge(actor, request_id)


@transaction.atomic
def ask_again(*, actor: Person, request_id: UUID) -> UUID:
    """A new request for the same patient, unless anyone has already made it."""
    earlier, next_id = request_for(actor, request_id), again_id(request_id)
    touch_region(earlier.region_id)
    if not Request.objects.filter(pk=next_id).exists():
        services.act(actor=actor, request_id=request_id, payload=Action(id=uuid4(), action="ask_again"))
        _acknowledge(actor, next_id)
    return next_id
