"""Records that a crew went by ground."""

from datetime import datetime
from uuid import UUID

from django.db import transaction
from pydantic import Field

from ems_field.agencies.models import Person, Role
from ems_field.errors import Problem, RefusedError
from ems_field.field.models import GroundDecision
from ems_field.missions.recording import Stamp, fingerprint
from ems_field.missions.schemas import Amendable, Text
from ems_field.missions.values import without_blanks
from ems_field.policy.assess import assess
from ems_field.policy.facts import lenient_facts


class NewGroundDecision(Amendable):
    region: Text
    reason: Text | None = Field(None, description="Why, where the verdict did not advise going by ground.")
    request_id: UUID | None = Field(None, description="The id of any later request for this patient.")
    created_at: datetime | None = None
    drill: bool | None = None


@transaction.atomic
def record_ground_decision(
    *,
    actor: Person,
    decision_id: UUID,
    payload: NewGroundDecision,
    device_now: datetime | None = None,
    written_by: str = "",
) -> tuple[GroundDecision, bool]:
    """Returns the decision, and whether it is new. A replay writes nothing."""
    region = actor.region
    if actor.role not in (Role.MEDIC, Role.COMMANDER) or region is None:
        raise RefusedError(Problem.FORBIDDEN, "Going by ground is recorded by medics and commanders.")
    if payload.region != region.slug:
        raise RefusedError(Problem.NOT_FOUND, f"Your region is “{region.slug}”.", field="region")
    given = without_blanks(payload.model_dump(mode="json", exclude_unset=True))
    content, stamp = fingerprint(given), Stamp(actor, payload.created_at, device_now)
    assessment = assess(region.policy, lenient_facts(payload.facts, region.policy)[0])
    decision, is_new = GroundDecision.objects.get_or_create(
        pk=decision_id,
        defaults={
            "fingerprint": content,
            "region": region,
            "policy_version": region.version_in_force,
            "author": actor,
            "written_by": written_by,
            "decided_at": stamp.acted_at,
            "received_at": stamp.now,
            "verdict": assessment["verdict"],
            "assessment": assessment,
            "reason": payload.reason or "",
            "known": {name: value for name, value in given.items() if name in Amendable.model_fields},
            "request_id": payload.request_id,
            "drill": bool(payload.drill),
        },
    )
    if decision.fingerprint != content:
        raise RefusedError(Problem.CONFLICT, "That id is already stored, with other content.", field="id")
    return decision, is_new
