"""What the API answers, as its OpenAPI document describes it. Later versions may add fields.

Routes send JSON without passing it through these, so a slip here can never withhold a receipt.
The generated tests hold the two together.
"""

from datetime import datetime
from typing import Any, Literal
from uuid import UUID

from pydantic import BaseModel, Field

from ems_field.errors import Problem
from ems_field.missions.messages import Message
from ems_field.missions.models import CancelReason, Kind, State
from ems_field.missions.place import LzStatus
from ems_field.missions.schemas import ActionName, Details, Fix, LandingZone
from ems_field.policy.procedures import StepMoment


class Error(BaseModel):
    code: str
    detail: str = Field(description="Fit to show to a person.")
    field: str | None


BAD_BODY = (Problem.TOO_LARGE, Problem.INVALID)


def answers(successes: dict[int, Any], *problems: Problem) -> dict[int, Any]:
    """A route's `response`. Any route may find the caller signed out or barred, or the database away."""
    statuses = sorted({401, 403, 503, *(problem.value for problem in problems)})
    return successes | dict.fromkeys(statuses, Error)


class Times(BaseModel):
    ground_total_min: float | None
    air_total_min: float | None
    saved_min: float | None
    latest_air_eta_min: float | None


class Note(BaseModel):
    clause: str
    text: str


class Reason(Note):
    met: bool | None = Field(description="Null while it is unknown.")


class Assessment(BaseModel):
    verdict: Literal["indicated", "consider", "not_indicated", "excluded", "incomplete", "no_policy"]
    times: Times
    reasons: list[Reason]
    missing: list[str]
    warnings: list[Note]
    consults: list[Note] = Field([], description="Where the policy wants a physician's word.")


class CoordinatesReading(BaseModel):
    status: Literal["ok", "confirm", "error"]
    latitude: float | None = Field(ge=-90, le=90)
    longitude: float | None = Field(ge=-180, le=180)
    message: str


class Place(BaseModel):
    latitude: float | None
    longitude: float | None
    description: str
    accuracy_ft: float | None = None
    unread: str | None = None
    last_known: Fix | None = Field(None, description="The latest point, while there is none.")


class Comparison(BaseModel):
    """The time chart again, with dispatch's ETA."""

    latest_useful_at: datetime | None
    times: Times
    ground_is_better: bool


class AircraftPosition(BaseModel):
    latitude: float
    longitude: float
    at: datetime
    is_stale: bool = Field(description="A stale position is only to be shown, with its age.")
    stale_at: datetime
    speed_kt: float | None
    track_deg: float | None = Field(description="Over the ground, in degrees true.")
    is_on_ground: bool = Field(description="False also where the source does not say.")


class Cancellation(BaseModel):
    reason: CancelReason
    reason_label: str
    phase: str
    by: str
    consulted: str


class Conflict(BaseModel):
    """What crews disagree about, until the commander settles it."""

    sides: list[str]
    at: datetime


class Decline(BaseModel):
    aircraft: str | None
    reason: str
    aborted: bool


class BriefingLine(BaseModel):
    code: str
    label: str
    words: str
    is_vital: bool = Field(description="A change to it is put in `unseen_changes`.")


class Verdicts(BaseModel):
    """Fixed when the request was made, and when the patient left."""

    at_request: str | None
    at_departure: str | None


class StepDone(BaseModel):
    by: str
    at: datetime
    note: str


class PolicyStep(Note):
    id: str
    moment: StepMoment
    by: list[str]
    asks: str
    choices: list[str]
    done: StepDone | None


class Undo(BaseModel):
    event_id: UUID
    words: str
    until: datetime


class RefusalNote(BaseModel):
    refused: str
    valid: bool


class Edit(BaseModel):
    field: str
    old: Any
    new: Any


class Deadline(BaseModel):
    code: str
    name: str
    clause: str
    due_at: datetime
    overdue: bool
    advice: str


class Alert(BaseModel):
    code: str
    text: str


class Step(BaseModel):
    action: str
    actor: str
    at: datetime = Field(description="By the server's clock.")
    text: str


class RequestEvent(Step):
    id: UUID
    device_at: datetime | None
    happened_at: datetime
    is_undone: bool
    edits: list[Edit]
    is_late: bool = Field(description="An amendment made after the request closed.")


class RequestSummary(BaseModel):
    id: UUID
    kind: Kind
    state: State


class StoredRequest(RequestSummary, Details):
    region: str
    state_label: str
    progress: State = Field(description="Where the flight is, even while a cancellation waits.")
    is_live: bool
    drill: bool
    already_radioed: bool
    linked_to: UUID | None
    continued_as: UUID | None = Field(description="The request that now has this patient.")
    author: str
    author_agency: str
    author_phone: str
    policy_version: int
    created_at: datetime
    received_at: datetime
    times_at: datetime = Field(description="The moment that the minutes in `facts` count from.")
    state_at: datetime
    late_s: int
    incident_id: UUID
    incident_name: str
    incident_commander: str | None
    location: Place
    county: str
    hazards: list[str]
    landing_zone: LandingZone
    lz_status: LzStatus
    lz_warnings: list[str]
    frequency: str
    default_frequency: str = Field(description="The one to use unless the landing zone names another.")
    nearby: dict[str, Any] = Field(description="What other requests add to the briefing.")
    facts: dict[str, Any]
    fact_problems: dict[str, str] = Field(description="Impossible facts, which were read as unknown.")
    assessment: Assessment
    verdicts: Verdicts
    comparison: Comparison
    commander: dict[str, Any] | None
    commander_question: dict[str, Any] | None
    conflict: Conflict | None
    cancellation: Cancellation | None
    unseen_changes: list[str]
    mci: bool
    messages: list[Message] = Field(
        description="For the whole incident. `seen_by` holds `dispatcher` and `medic`."
    )
    steps: list[PolicyStep] = Field(description="The policy's steps that are due or done.")
    undo: Undo | None = Field(description="The step that dispatch can take back.")
    undone: str | None = Field(description="An undo or a change of aircraft, until dispatch's next step.")
    before_arrival: list[Note] = Field(
        description="The policy's advice to a crew that asked while on its way."
    )
    overdue: list[str] = Field(description="The overdue clocks that dispatch has yet to acknowledge.")
    refusal: RefusalNote | None
    aircraft: str | None
    aircraft_from: str | None = Field(description="In words: from its base, or away from it.")
    aircraft_base: str | None
    eta_min: float | None
    eta_at: datetime | None
    aircraft_position: AircraftPosition | None = Field(description="Null once closed, and for a drill.")
    tracked_eta_at: datetime | None = Field(description="From a fresh position while en route.")
    tracked_is_late: bool = Field(description="The tracked ETA is past the latest useful one.")
    seems_airborne: bool = Field(description="It is seen flying, but no lift-off is recorded.")
    declines: list[Decline] = Field(description="For the whole incident, aborts included.")
    other_aircraft: list[str]
    other_requests: list[RequestSummary]
    briefing: list[BriefingLine] = Field(description="Dangers first.")
    script: list[str] = Field(description="What the dispatcher reads to the operator.")
    clocks: list[Deadline]
    alerts: list[Alert]
    actions: list[ActionName] = Field(description="What the caller may do now.")
    events: list[RequestEvent]


class LiveRequests(BaseModel):
    requests: list[StoredRequest]


class Change(Step):
    request_id: UUID
    state: State
    drill: bool


class Changes(BaseModel):
    changes: list[Change]
    cursor: int
    more: bool
