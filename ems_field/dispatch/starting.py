"""Requests that a dispatcher makes."""

from uuid import UUID, uuid5

from django.db import transaction
from django.utils import timezone

from ems_field.agencies.models import Person
from ems_field.command.cards import UNSERVED
from ems_field.errors import Problem, RefusedError
from ems_field.missions import services
from ems_field.missions.recording import touch_region
from ems_field.missions.schemas import Action, NewRequest
from ems_field.missions.selectors import request_for, requests_in


@transaction.atomic
def start_request(*, actor: Person, request_id: UUID, payload: NewRequest) -> None:
    """Acknowledged at once: its author has seen it."""
    try:
        services.create_request(actor=actor, request_id=request_id, payload=payload)
    except RefusedError as refusal:
        if refusal.problem is not Problem.CONFLICT:
            raise
        words = "This request was already started, as first typed. Go back to the board and amend it."
        raise RefusedError(Problem.CONFLICT, words) from refusal
    seen = Action(id=uuid5(request_id, "acknowledge"), action="acknowledge")
    services.act(actor=actor, request_id=request_id, payload=seen)


@transaction.atomic
def ask_again(*, actor: Person, request_id: UUID) -> UUID:
    """A new request for the same patient. Its id follows from the old one's, so there is only ever one."""
    earlier, next_id = request_for(actor, request_id), uuid5(request_id, "again")
    touch_region(earlier.region_id)
    if earlier.state not in UNSERVED:
        raise RefusedError(
            Problem.CONFLICT, "Only a request that was aborted or found no aircraft is asked again."
        )
    if requests_in(earlier.region).filter(pk=next_id).exists():
        return next_id
    incident = earlier.incident
    elapsed_min = int((timezone.now() - earlier.times_at).total_seconds() // 60)
    counted_down = {
        name: max(0, earlier.facts[name] - elapsed_min)
        for name in ("ground_eta_min", "ready_min")
        if name in earlier.facts and name not in earlier.fact_problems
    }
    payload = earlier.details | {
        "region": earlier.region.slug,
        "kind": earlier.kind,
        "drill": earlier.drill,
        "incident_id": incident.pk,
        "caller": earlier.details.get("caller") or str(earlier.author),
        "callback": earlier.details.get("callback") or earlier.author.phone,
        "location": {
            "latitude": incident.latitude,
            "longitude": incident.longitude,
            "description": incident.description,
        },
        # The ETA was another aircraft's.
        "facts": earlier.facts | counted_down | {"air_eta_min": None},
    }
    start_request(actor=actor, request_id=next_id, payload=NewRequest.model_validate(payload))
    return next_id
