"""A request's stored JSON, as typed values."""

from collections.abc import Mapping
from datetime import datetime
from typing import Literal, Self, overload

from pydantic import (
    BaseModel,
    ConfigDict,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
)

from ems_field.missions import schemas
from ems_field.missions.columns import StoredJson
from ems_field.missions.models import Request
from ems_field.policy.answers import Reason, Times


@overload
def without_blanks(value: Mapping[str, object]) -> StoredJson: ...
@overload
def without_blanks(value: object) -> object: ...
def without_blanks(value: object) -> object:
    if not isinstance(value, dict):
        return value
    return {name: without_blanks(part) for name, part in value.items() if part is not None}


class Stored(BaseModel):
    """Never fails to read: a field that makes no sense is unknown, and a key of a later release is kept."""

    model_config = ConfigDict(extra="allow", frozen=True)

    @field_validator("*", mode="wrap")
    @classmethod
    def _unknown_if_unreadable(
        cls, raw: object, read: ValidatorFunctionWrapHandler, info: ValidationInfo
    ) -> object:
        try:
            return read(raw)
        except ValidationError:
            field = cls.model_fields[str(info.field_name)]
            if field.is_required():
                raise
            return field.get_default(call_default_factory=True)

    @classmethod
    def read(cls, stored: Mapping[str, object] | None) -> Self:
        return cls.model_validate(stored or {})

    @classmethod
    def read_if_any(cls, stored: Mapping[str, object] | None) -> Self | None:
        return cls.read(stored) if stored else None

    def as_json(self) -> StoredJson:
        return self.model_dump(mode="json", exclude_none=True, exclude_unset=True)

    def merged(self, changes: Mapping[str, object]) -> Self:
        """Null clears a field."""
        return self.read(without_blanks({**self.as_json(), **changes}))


class Details(Stored, schemas.Details):
    equipment: list[str] | None = None
    # The aircraft that stood by before an upgrade.
    stood_by: str | None = None

    @property
    def is_rolling(self) -> bool:
        """The crew asked while still on its way."""
        return bool(self.minutes_from_scene)


def details_of(request: Request) -> Details:
    return Details.read(request.details)


APPROVALS = {
    "app": "Approved in the app",
    "in_person": "Approved in person",
    "radio": "Approved by radio",
    "unreachable": "Without approval, as the commander could not be reached",
    "none_on_scene": "Without approval, as no commander was on scene",
}
COMMANDERS_WORD = ("app", "in_person", "radio")


class Approval(Stored):
    how: str = ""
    name: str | None = None

    @property
    def is_commanders_word(self) -> bool:
        return self.how in COMMANDERS_WORD

    @property
    def words(self) -> str:
        return APPROVALS.get(self.how, "") + (f" ({self.name})" if self.name else "")


class Question(Stored):
    """A cancellation or an upgrade that waits for the commander's answer."""

    action: Literal["cancel", "upgrade"]
    by: str
    at: datetime
    by_id: int | None = None
    reason: str = ""
    consulted: str = ""


class Conflict(Stored):
    """What crews disagree about, until the commander settles it."""

    sides: list[str]
    at: datetime


class Turndown(Stored):
    aircraft: str
    aborted: bool
    at: datetime


class Nearby(Stored):
    """What other requests mean for this one, already in words, so that a tablet can say it offline."""

    aircraft: dict[str, str] = {}
    weather: list[str] = []
    called_off: list[str] = []
    # The aircraft of the request that this one follows, if it aborted with the patient aboard.
    carried_by: str = ""
    rolling: list[str] = []
    # On this incident, for other patients.
    other_requests: int = 0


Moment = Literal["request", "departure", "closing", "late"]


class Snapshot(Stored):
    """What was known at one moment. Review's flags rest on these, so no later entry can clear one."""

    moment: Moment
    at: datetime
    verdict: str
    reasons: list[Reason] = []
    times: Times = Times(ground_total_min=None, air_total_min=None, saved_min=None, latest_air_eta_min=None)
    times_at: datetime
    failed_landing_checks: list[str] = []
    is_override: bool = False
    turns_on_extrication: bool = False
    lacks_consult: bool = False
    # A rescue was asked for where nothing can land, which no verdict judges.
    is_rescue: bool = False
    lacks_only_eta: bool = False
    # What the same answers gave with dispatch's ETA, where the crew had given none.
    verdict_with_eta: str = ""
    eta_turns_on_extrication: bool = False

    def as_json(self) -> StoredJson:
        """Keeps nulls: a reason's `met` is null while it is unknown, and it cannot be read without one."""
        return self.model_dump(mode="json", exclude_unset=True)
