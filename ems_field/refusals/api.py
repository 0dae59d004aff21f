from datetime import datetime
from uuid import UUID

from django.http import HttpResponse, JsonResponse
from ninja import Router
from pydantic import BaseModel

from ems_field.errors import Problem
from ems_field.missions.api_access import ApiRequest, device_clock, first_author
from ems_field.missions.api_answers import BAD_BODY, answers
from ems_field.refusals.schemas import NewRefusal
from ems_field.refusals.services import record_refusal

router = Router(tags=["Refusals"])


class RefusalReceipt(BaseModel):
    id: UUID
    received_at: datetime
    concerns: list[str]
    valid: bool


@router.put(
    "refusals/{refusal_id}",
    response=answers(
        {200: RefusalReceipt, 201: RefusalReceipt}, *BAD_BODY, Problem.NOT_FOUND, Problem.CONFLICT
    ),
)
def put_refusal(request: ApiRequest, refusal_id: UUID, payload: NewRefusal) -> HttpResponse:
    """A signature is a list of strokes, each a list of [x, y] in a box 600 wide and 200 high."""
    refusal, is_new = record_refusal(
        actor=request.auth,
        refusal_id=refusal_id,
        payload=payload,
        device_now=device_clock(request),
        written_by=first_author(request),
    )
    receipt = {"id": refusal.pk, "received_at": refusal.received_at, "concerns": refusal.concerns}
    return JsonResponse(receipt | {"valid": refusal.is_valid}, status=201 if is_new else 200)
