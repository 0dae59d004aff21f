"""Recording a refusal, and later forgetting whom it was about."""

from datetime import datetime
from uuid import UUID

from django.db import transaction

from ems_field.agencies.models import Person, Role
from ems_field.errors import Problem, RefusedError
from ems_field.missions.models import Request
from ems_field.missions.recording import Stamp, fingerprint, touch_region
from ems_field.refusals.models import ADULT_AGE, CAPACITY, Refusal
from ems_field.refusals.schemas import Circumstances, Identifiers, NewRefusal


def _concerns(refusal: NewRefusal) -> list[str]:
    is_minor = refusal.patient_age_years is not None and refusal.patient_age_years < ADULT_AGE
    raised = {
        "Capacity not shown": not all(getattr(refusal, test) for test in CAPACITY),
        "A minor with no guardian": is_minor and refusal.refused_by != "guardian",
        "Risks not recorded as explained": not refusal.risks_explained,
        "No witness": not (refusal.witness_name or refusal.witness_signature),
    }
    return [concern for concern, is_raised in raised.items() if is_raised]


@transaction.atomic
def record_refusal(
    *, actor: Person, refusal_id: UUID, payload: NewRefusal, device_now: datetime | None = None
) -> tuple[Refusal, bool]:
    """Returns the refusal, and whether it is new."""
    region = actor.region
    if actor.role not in (Role.MEDIC, Role.COMMANDER) or region is None:
        raise RefusedError(Problem.FORBIDDEN, "Refusals are recorded by the crew on scene.")
    elsewhere = (
        payload.region not in (None, region.slug)
        or (
            payload.request_id
            and Request.objects.filter(pk=payload.request_id).exclude(region=region).exists()
        )
        or Refusal.objects.filter(pk=refusal_id).exclude(region=region).exists()
    )
    if elsewhere:
        raise RefusedError(Problem.NOT_FOUND, "There is no such record in your region.")
    if not (payload.patient_signature or payload.no_signature_reason):
        message = "Give the patient's signature, or no_signature_reason."
        raise RefusedError(Problem.INVALID, message, field="patient_signature")
    touch_region(region.pk)
    given = payload.model_dump(mode="json", exclude_none=True)
    stamp = Stamp(actor, payload.created_at, device_now)
    refusal, is_new = Refusal.objects.get_or_create(
        pk=refusal_id,
        defaults={
            "fingerprint": fingerprint(given),
            "region": region,
            "request_id": payload.request_id,
            "author": actor,
            "refused": payload.refused,
            "drill": bool(payload.drill),
            "concerns": _concerns(payload),
            "circumstances": {name: given[name] for name in Circumstances.model_fields if name in given},
            "identifiers": {name: given[name] for name in Identifiers.model_fields if name in given},
            "created_at": stamp.acted_at,
            "received_at": stamp.now,
        },
    )
    if refusal.fingerprint != fingerprint(given):
        raise RefusedError(Problem.CONFLICT, "That id is already stored, with other content.", field="id")
    return refusal, is_new


def remove_identifiers(*, before: datetime) -> int:
    """Returns how many refusals lost their names, signatures and notes."""
    return Refusal.objects.filter(received_at__lt=before).exclude(identifiers={}).update(identifiers={})
