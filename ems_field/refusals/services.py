"""Recording a refusal, and later forgetting whom it was about."""

from dataclasses import replace
from datetime import datetime
from typing import cast
from uuid import UUID

from django.db import transaction
from django.db.models import BigIntegerField, Expression, QuerySet, UUIDField

from ems_field.agencies.models import Person, Region, Role
from ems_field.errors import Problem, RefusedError
from ems_field.missions.models import Event, Request
from ems_field.missions.recording import Stamp, fingerprint, record, touch_region
from ems_field.policy.facts import Facts, lenient_facts
from ems_field.policy.schema import Policy
from ems_field.prepared import prepared
from ems_field.refusals.models import Refusal
from ems_field.refusals.schemas import Circumstances, Identifiers, NewRefusal
from ems_field.refusals.validity import Given, concerns


def policy_for(region: Region, request: Request | None) -> Policy:
    return request.policy_version.policy if request else region.policy


def known_facts(given: Given, request: Request | None, policy: Policy) -> Facts:
    """What the form knew at the refusal or, where the device did not say, what its request holds."""
    return lenient_facts(given.get("facts") or (request.facts if request else None), policy)[0]


def _record_on_timeline(refusal: Refusal, request: Request, stamp: Stamp) -> None:
    """Dispatch reads the timeline, so the event holds nothing about the patient."""
    data = {"refused": refusal.refused, "valid": refusal.is_valid}
    record(request, "refusal", stamp, from_state=request.state, data=data)


@prepared(BigIntegerField, UUIDField)
def _refusals_on(region_id: Expression, request_id: Expression) -> QuerySet[Refusal]:
    return Refusal.objects.filter(region=region_id, request=request_id).order_by("created_at")


def attach_early_refusals(event: Event) -> None:
    """A refusal can overtake its request, which the tablet may be holding."""
    if event.action != "create":
        return
    request = event.request
    for refusal in _refusals_on(request.region_id, request.pk):
        given = refusal.circumstances | refusal.identifiers
        facts = known_facts(given, request, request.policy_version.policy)
        refusal.circumstances["facts"] = facts
        refusal.concerns = list(dict.fromkeys([*refusal.concerns, *concerns(given, facts)]))
        refusal.drill |= request.drill
        refusal.save(update_fields=["circumstances", "concerns", "drill"])
        stamp = Stamp(refusal.author, refusal.created_at, written_by=given.get("written_by", ""))
        _record_on_timeline(refusal, request, stamp)


def _part(given: Given, schema: type[Circumstances | Identifiers]) -> dict[str, object]:
    return {name: value for name, value in given.items() if name in schema.model_fields}


def _circumstances(given: Given, facts: Facts, stamp: Stamp, signed_at: datetime | None) -> dict[str, object]:
    kept = _part(given, Circumstances) | {"facts": facts}
    if signed_at:
        kept["signed_at"] = replace(stamp, device_at=signed_at).acted_at.isoformat()
    if stamp.written_by:
        kept["written_by"] = stamp.written_by
    if agency := stamp.actor.agency:
        kept["agency"] = agency.name
    return kept


@transaction.atomic
def record_refusal(
    *,
    actor: Person,
    refusal_id: UUID,
    payload: NewRefusal,
    device_now: datetime | None = None,
    written_by: str = "",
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
    given = cast(Given, payload.model_dump(mode="json", exclude_none=True))
    stamp = Stamp(actor, payload.created_at, device_now, written_by=written_by)
    request = Request.objects.filter(pk=payload.request_id).first() if payload.request_id else None
    facts = known_facts(given, request, policy_for(region, request))
    refusal, is_new = Refusal.objects.get_or_create(
        pk=refusal_id,
        defaults={
            "fingerprint": fingerprint(given),
            "region": region,
            "request_id": payload.request_id,
            "form_id": payload.form_id,
            "author": actor,
            "refused": payload.refused,
            "drill": bool(payload.drill or (request and request.drill)),
            "concerns": concerns(given, facts),
            "circumstances": _circumstances(given, facts, stamp, payload.signed_at),
            "identifiers": _part(given, Identifiers),
            "created_at": stamp.acted_at,
            "received_at": stamp.now,
        },
    )
    if refusal.fingerprint != fingerprint(given):
        raise RefusedError(Problem.CONFLICT, "That id is already stored, with other content.", field="id")
    if is_new and request:
        _record_on_timeline(refusal, request, stamp)
    return refusal, is_new


def remove_identifiers(*, before: datetime) -> int:
    """Returns how many refusals lost their names, signatures and notes."""
    return Refusal.objects.filter(received_at__lt=before).exclude(identifiers={}).update(identifiers={})
