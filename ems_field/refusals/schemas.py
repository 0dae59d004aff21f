"""A refusal as a device sends it. A gap in it is a concern for review, never a reason to lose it."""

from datetime import datetime
from typing import Annotated, Literal
from uuid import UUID

from pydantic import AfterValidator, Field, JsonValue

from ems_field.missions.schemas import Payload, Position, Text
from ems_field.refusals.models import Refused

# Signatures are drawn in a box of this size, whatever the screen's.
PAD_WIDTH, PAD_HEIGHT = 600, 200
MOST_POINTS = 20_000
LEAST_SPAN = 10

Strokes = list[list[tuple[float, float]]]


def _is_drawn(strokes: Strokes) -> Strokes:
    points = [point for stroke in strokes for point in stroke]
    if len(points) > MOST_POINTS:
        raise ValueError(f"a signature may have {MOST_POINTS:,} points at most")
    if not points or all(max(axis) - min(axis) < LEAST_SPAN for axis in zip(*points, strict=True)):
        raise ValueError("the signature is blank; leave it out and say why")
    return strokes


Signature = Annotated[Strokes, AfterValidator(_is_drawn)]


class Circumstances(Payload):
    refused_by: Literal["patient", "guardian"] | None = None
    patient_age_years: Annotated[float, Field(ge=0, le=125)] | None = None
    understands: bool | None = None
    appreciates: bool | None = None
    reasons: bool | None = None
    states_choice: bool | None = None
    intoxicated: Literal["yes", "no", "unchecked"] | None = None
    gcs_now: Annotated[int, Field(ge=3, le=15)] | None = None
    # What the form knew of the patient. One that cannot be read counts as unknown.
    facts: dict[str, JsonValue] | None = None
    language: Literal["en", "es"] | None = None
    # What was signed and explained, in `language`, and in English where that differs.
    declaration: Text | None = None
    declaration_en: Text | None = None
    risk_statement: Text | None = None
    risk_statement_en: Text | None = None
    signed_at: datetime | None = None
    risks_explained: bool | None = None
    minutes_lost: float | None = None
    alternatives: Annotated[list[Text], Field(max_length=20)] | None = None
    base_physician: Text | None = None
    provider_name: Text | None = None
    provider_signature: Signature | None = None


class Scene(Position):
    """Where it happened, for a refusal that has no request to say so."""

    incident_name: Text | None = None
    nature: Text | None = None
    description: Text | None = None
    county: Text | None = None


class Identifiers(Payload):
    # It may be the patient's home.
    scene: Scene | None = None
    patient_name: Text | None = None
    guardian_name: Text | None = None
    relationship: Text | None = None
    interpreter: Text | None = None
    patient_signature: Signature | None = None
    no_signature_reason: Text | None = None
    witness_name: Text | None = None
    witness_signature: Signature | None = None
    notes: Text | None = None


class NewRefusal(Circumstances, Identifiers):
    refused: Refused
    region: Text | None = None
    request_id: UUID | None = None
    form_id: UUID | None = Field(
        None, description="With no request: the id that one for this patient would have."
    )
    drill: bool | None = None
    created_at: datetime | None = None
