"""A request as the API, the boards and webhooks are given it. A release may add keys, and removes none."""

from datetime import datetime
from typing import Annotated, Literal, NamedTuple, NotRequired
from uuid import UUID

from pydantic import Field
from typing_extensions import TypedDict

from ems_field.missions.columns import StoredJson
from ems_field.missions.models import CancelReason, Kind, State
from ems_field.missions.place import LzStatus
from ems_field.missions.schemas import ActionName, Fix, LandingZone
from ems_field.policy.answers import Advice, Assessment, Note, Times
from ems_field.policy.procedures import StepMoment
from ems_field.positions.whereabouts import AircraftPosition

LzChange = Literal["set", "moved"]


class DocumentedAs(NamedTuple):
    """Gives the OpenAPI document a stricter type for a value that is passed on unchecked."""

    hint: object


class Place(TypedDict):
    latitude: float | None
    longitude: float | None
    description: str
    accuracy_ft: NotRequired[float | None]
    unread: NotRequired[str | None]
    last_known: NotRequired[
        Annotated[
            StoredJson, DocumentedAs(Fix | None), Field(description="The latest point, while there is none.")
        ]
    ]


class Comparison(TypedDict):
    """The time chart again, with dispatch's ETA."""

    latest_useful_at: datetime | None
    times: Times
    ground_is_better: bool


class Cancellation(TypedDict):
    reason: CancelReason
    reason_label: str
    phase: str
    by: str
    consulted: str


class Conflict(TypedDict):
    """What crews disagree about, until the commander settles it."""

    sides: list[str]
    at: datetime


class Decline(TypedDict):
    aircraft: str | None
    reason: str
    aborted: bool


class BriefingLine(TypedDict):
    code: str
    label: str
    words: str
    is_vital: Annotated[bool, Field(description="A change to it is put in `unseen_changes`.")]


class Verdicts(TypedDict):
    """Fixed when the request was made, and when the patient left."""

    at_request: str | None
    at_first_request: Annotated[str | None, Field(description="Before anybody asked again.")]
    first_depended_on_extrication: Annotated[
        bool, Field(description="A blank extrication, counted as none, may have decided `at_first_request`.")
    ]
    at_departure: str | None


class StepDone(TypedDict):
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


class Undo(TypedDict):
    event_id: UUID
    words: str
    until: datetime


class RefusalNote(TypedDict):
    refused: str
    valid: bool


class Edit(TypedDict):
    field: str
    old: object
    new: object


class Deadline(TypedDict):
    code: str
    name: str
    clause: str
    due_at: datetime
    overdue: bool
    advice: str


class Alert(TypedDict):
    code: str
    text: str


class Step(TypedDict):
    action: str
    actor: str
    at: Annotated[datetime, Field(description="By the server's clock.")]
    text: str


class RequestEvent(Step):
    id: UUID
    title: Annotated[str, Field(description="`text` without its details, which may speak of the patient.")]
    actor_id: int
    device_at: datetime | None
    happened_at: datetime
    is_undone: bool
    edits: list[Edit]
    is_late: Annotated[bool, Field(description="An amendment made after the request closed.")]
    lz_change: Annotated[
        LzChange | None, Field(description="The LZ was first placed, away from the scene, or has moved.")
    ]
    not_applied: Annotated[list[str], Field(description="Fields sent with the action that were not taken.")]


class Change(Step):
    request_id: UUID
    state: State
    drill: bool


class RequestSummary(TypedDict):
    id: UUID
    kind: Kind
    state: State


Message = TypedDict(
    "Message",
    {
        "id": UUID,
        "from": str,
        "role": str,
        "note": str,
        "at": datetime,
        "request_id": UUID,
        "seen_by": list[str],
    },
)


class Author(TypedDict):
    author: str
    author_agency: str
    author_phone: str


class Briefed(Author):
    """What a briefing is made from. The request's `schemas.Details` stand beside these keys."""

    incident_name: str
    location: Place
    county: str
    hazards: list[str]
    landing_zone: Annotated[StoredJson, DocumentedAs(LandingZone)]
    default_frequency: Annotated[
        str, Field(description="The one to use unless the landing zone names another.")
    ]
    nearby: Annotated[StoredJson, Field(description="What other requests add to the briefing.")]
    facts: StoredJson
    mci: bool


class Tracked(TypedDict):
    aircraft_position: Annotated[
        AircraftPosition | None, Field(description="Null once closed, and for a drill.")
    ]
    tracked_eta_at: Annotated[datetime | None, Field(description="From a fresh position while en route.")]
    tracked_is_late: Annotated[bool, Field(description="The tracked ETA is past the latest useful one.")]
    seems_airborne: Annotated[bool, Field(description="It is seen flying, but no lift-off is recorded.")]


class ToldRequest(RequestSummary, Briefed, Tracked):
    region: str
    state_label: str
    progress: Annotated[State, Field(description="Where the flight is, even while a cancellation waits.")]
    is_live: bool
    drill: bool
    already_radioed: bool
    linked_to: UUID | None
    continued_as: Annotated[UUID | None, Field(description="The request that now has this patient.")]
    policy_version: int
    created_at: datetime
    received_at: datetime
    times_at: Annotated[datetime, Field(description="The moment that the minutes in `facts` count from.")]
    state_at: datetime
    late_s: int
    incident_id: UUID
    number: Annotated[int, Field(description="Its place among its incident's requests, from 1.")]
    incident_commander: str | None
    lz_status: LzStatus
    lz_warnings: list[str]
    frequency: str
    fact_problems: Annotated[
        dict[str, str], Field(description="Impossible facts, which were read as unknown.")
    ]
    assessment: Assessment
    verdicts: Verdicts
    comparison: Comparison
    commander: StoredJson | None
    commander_question: StoredJson | None
    conflict: Annotated[StoredJson | None, DocumentedAs(Conflict | None)]
    cancellation: Cancellation | None
    unseen_changes: list[str]
    messages: Annotated[
        list[Message], Field(description="For the whole incident. `seen_by` holds `dispatcher` and `medic`.")
    ]
    steps: Annotated[list[PolicyStep], Field(description="The policy's steps that are due or done.")]
    undo: Annotated[Undo | None, Field(description="The step that dispatch can take back.")]
    undone: Annotated[
        str | None, Field(description="An undo or a change of aircraft, until dispatch's next step.")
    ]
    before_arrival: Annotated[
        list[Advice], Field(description="The policy's advice to a crew that asked while on its way.")
    ]
    overdue: Annotated[
        list[str], Field(description="The overdue clocks that dispatch has yet to acknowledge.")
    ]
    refusal: RefusalNote | None
    aircraft: str | None
    aircraft_from: Annotated[
        str | None, Field(description="In words: from its base, away from it or, untracked, based at it.")
    ]
    aircraft_base: str | None
    eta_min: float | None
    eta_at: datetime | None
    declines: Annotated[list[Decline], Field(description="For the whole incident, aborts included.")]
    other_aircraft: list[str]
    other_requests: list[RequestSummary]
    briefing: Annotated[list[BriefingLine], Field(description="Dangers first.")]
    script: Annotated[list[str], Field(description="What the dispatcher reads to the operator.")]
    clocks: list[Deadline]
    alerts: list[Alert]
    actions: Annotated[
        list[str], DocumentedAs(list[ActionName]), Field(description="What the caller may do now.")
    ]
    events: list[RequestEvent]
