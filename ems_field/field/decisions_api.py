from datetime import datetime
from uuid import UUID

from django.http import HttpResponse, JsonResponse
from ninja import Router
from pydantic import BaseModel

from ems_field.errors import Problem
from ems_field.field.decisions import NewGroundDecision, record_ground_decision
from ems_field.missions.api_access import ApiRequest, device_clock, first_author
from ems_field.missions.api_answers import BAD_BODY, answers

router = Router(tags=["Going by ground"])


class GroundDecisionReceipt(BaseModel):
    id: UUID
    received_at: datetime
    verdict: str


@router.put(
    "ground-decisions/{decision_id}",
    response=answers(
        dict.fromkeys((200, 201), GroundDecisionReceipt), *BAD_BODY, Problem.NOT_FOUND, Problem.CONFLICT
    ),
)
def put_ground_decision(request: ApiRequest, decision_id: UUID, payload: NewGroundDecision) -> HttpResponse:
    """Kept for review. It alarms nobody, and is neither a request nor a cancellation."""
    decision, is_new = record_ground_decision(
        actor=request.auth,
        decision_id=decision_id,
        payload=payload,
        device_now=device_clock(request),
        written_by=first_author(request),
    )
    receipt = {"id": decision.pk, "received_at": decision.received_at, "verdict": decision.verdict}
    return JsonResponse(receipt, status=201 if is_new else 200)
