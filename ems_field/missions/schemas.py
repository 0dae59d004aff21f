"""What a device or a CAD sends. Unknown fields are ignored, and `api_ignored.py` names them."""

import json
from datetime import datetime
from typing import Annotated, Any, Literal, Self, get_args
from uuid import UUID

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    JsonValue,
    ModelWrapValidatorHandler,
    PrivateAttr,
    ValidationError,
    model_validator,
)

from ems_field.geo.point import COMPASS_POINTS, Point
from ems_field.missions.models import CancelReason, Kind

LONGEST_TEXT = 2000
MOST_LISTED = 50
MOST_NAMED = 100
Side = Literal["north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest"]
SIDES: tuple[Side, ...] = get_args(Side)
_SIDES_BY_SPELLING = dict(zip([*SIDES, *map(str.lower, COMPASS_POINTS)], SIDES * 2, strict=True))


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


def _listed(value: Any) -> Any:
    return ([value] if value.strip() else []) if isinstance(value, str) else value


def _short(value: JsonValue) -> JsonValue:
    if len(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)) > LONGEST_TEXT:
        raise ValueError(f"should have at most {LONGEST_TEXT} characters")
    return value


def compass_word(text: Any) -> Any:
    """ "NE", "North-east" and "northeast" are one side. Anything else is returned as it is."""
    if not isinstance(text, str):
        return text
    return _SIDES_BY_SPELLING.get(text.lower().replace("-", "").replace(" ", ""), text)


Number = BeforeValidator(_number)
Text = Annotated[str, Field(max_length=LONGEST_TEXT)]
Name = Annotated[str, Field(max_length=100)]
Texts = Annotated[list[Text], Field(max_length=MOST_LISTED), BeforeValidator(_listed)]
Amount = Annotated[float, Field(ge=0, le=100_000), Number]
Signed = Annotated[float, Field(ge=-100_000, le=100_000)]
Sides = Annotated[list[Annotated[Side, BeforeValidator(compass_word)]], Field(max_length=MOST_LISTED)]


class Payload(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, str_strip_whitespace=True)

    @model_validator(mode="before")
    @classmethod
    def _blank_is_unknown(cls, raw: Any) -> Any:
        if not isinstance(raw, dict):
            return raw
        return {name: None if value == "" else value for name, value in raw.items()}


class Position(Payload):
    latitude: Annotated[float, Field(ge=-90, le=90), Number] | None = None
    longitude: Annotated[float, Field(ge=-180, le=180), Number] | None = None

    @model_validator(mode="before")
    @classmethod
    def _clears_both(cls, raw: Any) -> Any:
        if isinstance(raw, dict) and raw.keys() & {"latitude", "longitude"}:
            return {"latitude": None, "longitude": None} | raw
        return raw

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("give both latitude and longitude, or neither")
        return self

    @property
    def point(self) -> Point | None:
        if self.latitude is None or self.longitude is None:
            return None
        return Point(self.latitude, self.longitude)


class Fix(Position):
    accuracy_ft: Amount | None = Field(None, description="Of a GPS fix.")
    unread: Text | None = Field(None, description="Position text that could not be read, as it was typed.")


class Location(Fix):
    description: Text | None = None

    @model_validator(mode="after")
    def _says_where(self) -> Self:
        if self.latitude is None and not self.description and not self.unread:
            raise ValueError("give coordinates or a description")
        return self


class Hazard(Payload):
    kind: Text
    direction: Text | None = None
    distance_ft: Amount | None = None
    earlier_site: bool | None = Field(None, description="Seen before the LZ moved, and not confirmed since.")
    seen_at: Position | Text | None = Field(
        None,
        description="That site's point, or else its name or `scene`. It counts again on a return.",
    )

    @model_validator(mode="before")
    @classmethod
    def _from_words(cls, raw: Any) -> Any:
        return {"kind": raw} if isinstance(raw, str) else raw


Hazards = Annotated[list[Hazard], Field(max_length=MOST_LISTED), BeforeValidator(_listed)]


class HazardsSeen(Payload):
    """The lists that an amendment was based on. Hazards that others have added since are then kept."""

    scene: Texts | None = None
    landing_zone: Hazards | None = None


class LandingZone(Fix):
    """An amendment merges field by field, and `checklist` item by item. Null clears one."""

    name: Text | None = None
    contact: Text | None = None
    frequency: Annotated[Text, Field(coerce_numbers_to_str=True)] | None = None
    checklist: dict[Name, bool | None] | None = Field(None, max_length=MOST_NAMED)
    hazards: Hazards | None = None
    clear_sides: Sides | None = Field(None, description="The sides that somebody looked at and found clear.")
    surface: Text | None = None
    length_ft: Amount | None = None
    width_ft: Amount | None = None
    slope_deg: Amount | None = None
    elevation_ft: Signed | None = None
    wind_from: Annotated[Text, Field(coerce_numbers_to_str=True)] | None = None
    wind_mph: Amount | None = None
    visibility_mi: Amount | None = None
    ceiling_ft: Amount | None = None
    temperature_f: Signed | None = None
    weather: Text | None = None
    night: bool | None = None
    rendezvous: bool | None = None
    ready: bool | None = None
    same_site: bool | None = Field(
        None, description="In an amendment: the new position only corrects the old."
    )
    at_scene: bool | None = Field(
        None, description="In an amendment: land at the scene after all. The LZ's own position is forgotten."
    )
    seen_at: Position | None = Field(
        None,
        description="In an amendment: where its checks were made. If the LZ is elsewhere, they go.",
    )


class Commander(Payload):
    how: Literal["in_person", "radio", "unreachable", "none_on_scene"]
    name: Text | None = None


class Consult(Payload):
    """A physician's word, which a clause of the policy asks for."""

    clause: Text
    physician: Text | None = None
    advice: Text | None = None


class Details(Payload):
    """Stored in `Request.details`."""

    nature: Text | None = None
    override_reason: Text | None = None
    patients: Annotated[int, Field(ge=0, le=10_000), Number] | None = None
    rescuers: Annotated[int, Field(ge=0, le=10_000), Number] | None = None
    patient_weight_kg: Amount | None = None
    sex: Text | None = None
    last_known_well: Text | None = None
    unread: dict[Name, Text] | None = Field(
        None, max_length=MOST_LISTED, description="By its label, each value that could not be read, as typed."
    )
    qualified_vitals: dict[Name, Text] | None = Field(
        None,
        max_length=MOST_LISTED,
        description="By fact, its number with the words typed after it: `3T`. Told until it changes.",
    )
    destination: Text | None = None
    ground_destination: Text | None = None
    callback: Text | None = None
    equipment: Texts | None = None
    resources: Text | None = Field(None, description="Other resources that are needed.")
    preferred_aircraft: Text | None = None
    minutes_from_scene: Amount | None = None
    estimated: Texts | None = Field(None, description="Facts that the app estimated and nobody confirmed.")
    consults: Annotated[list[Consult], Field(max_length=MOST_LISTED)] | None = None
    # A dispatcher's own request: radio, bystander, auto_launch or matrix.
    origin: Text | None = None
    caller: Text | None = None
    triage_level: Text | None = None
    zone: Text | None = None


class Amendable(Details):
    """In an amendment `facts` merges fact by fact, and null makes one unknown again."""

    location: Location | None = None
    incident_name: Text | None = None
    county: Text | None = None
    mci: bool | None = Field(None, description="The incident is declared a multiple-casualty incident.")
    hazards: Texts | None = None
    landing_zone: LandingZone | None = None
    facts: dict[Name, Annotated[JsonValue, AfterValidator(_short)]] | None = Field(
        None, max_length=MOST_NAMED
    )
    already_radioed: bool | None = None
    times_at: datetime | None = Field(
        None, description="The moment that these minutes count from, if not now."
    )


class NewRequest(Amendable):
    region: Text
    kind: Kind
    location: Location
    incident_id: UUID | None = None
    commander: Commander | None = None
    created_at: datetime | None = None
    drill: bool | None = None
    withdrawn: bool | None = Field(None, description="Cancelled before it was ever sent: alarms nobody.")
    reason: CancelReason | None = Field(None, description="Why it was withdrawn.")


ActionName = Literal[
    "approve",
    "deny",
    "send_now",
    "acknowledge",
    "contact",
    "decline",
    "no_aircraft",
    "assign",
    "update_eta",
    "upgrade",
    "lift_off",
    "land",
    "depart",
    "complete",
    "cancel",
    "confirm_cancel",
    "continue",
    "abort",
    "amend",
    "link",
    "take_command",
    "dispute",
    "settle",
    "report_abort",
    "ask_again",
    "reassign",
    "undo",
    "message",
    "read_messages",
    "step",
]


STOPS_A_FLIGHT = ("cancel", "confirm_cancel", "abort")


# The arguments that a CAD may take to have changed a flight, and the actions that read each.
# tests/missions/test_transitions.py holds it to what the effects do read.
READ_BY = {
    "aircraft": ("contact", "decline", "assign", "reassign", "report_abort"),
    "eta_min": ("assign", "reassign", "update_eta", "lift_off"),
    "happened_at": ("lift_off", "land", "depart", "complete"),
}


class Action(Amendable):
    id: UUID
    action: ActionName
    reason: Text | None = None
    note: Text | None = None
    consulted: Text | None = None
    seen: Annotated[list[str], Field(max_length=MOST_NAMED)] | None = Field(
        None, description="For `acknowledge`: the `unseen_changes` and `overdue` that were read."
    )
    hazards_seen: HazardsSeen | None = None
    commander: Commander | None = None
    aircraft: Text | None = Field(None, description="Its name.")
    unlisted: bool | None = Field(
        None, description="`aircraft` is not among the region's, and is taken by name."
    )
    happened_at: datetime | None = Field(None, description="For a flight's step: when, if not now.")
    event_id: UUID | None = Field(
        None, description="For `undo`: the step. For `read_messages`: the last read."
    )
    step: Name | None = Field(None, description="For `step`: the policy's id for it.")
    steps: dict[Name, Text | None] | None = Field(
        None,
        max_length=MOST_LISTED,
        description="Steps of the policy done along with this action, with their notes.",
    )
    eta_min: Annotated[float, Field(ge=0, le=1440), Number] | None = None
    request_id: UUID | None = Field(None, description="For `link`: the earlier request.")
    same_patient: bool | None = Field(None, description="For `link`: false keeps both, on one incident.")
    follows_patient: bool | None = Field(
        None, description="For `cancel` and `continue`: it applies to whichever request now has the patient."
    )
    outcome: Literal["keep", "cancel"] | None = Field(None, description="For `settle`.")
    created_at: datetime | None = None
    _unreadable: dict[str, str] = PrivateAttr(default_factory=dict)

    @property
    def unreadable(self) -> dict[str, str]:
        """The request's fields that were set aside as malformed, each with the start of its JSON."""
        return self._unreadable

    @property
    def unused(self) -> list[str]:
        """The arguments that were given, and that this action does not take."""
        given = (name for name in READ_BY if getattr(self, name) not in (None, ""))
        return [name for name in given if self.action not in READ_BY[name]]

    @model_validator(mode="wrap")
    @classmethod
    def _stops_whatever_comes_with_it(cls, raw: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        try:
            return validate(raw)
        except ValidationError as error:
            faulty = {fault["loc"][0] for fault in error.errors() if fault["loc"]}
            aside = [name for name in Amendable.model_fields if name in faulty]
            if not aside or raw.get("action") not in STOPS_A_FLIGHT:
                raise
        action = validate({name: value for name, value in raw.items() if name not in aside})
        action._unreadable = {name: json.dumps(raw[name], default=str)[:LONGEST_TEXT] for name in aside}
        return action

    @model_validator(mode="before")
    @classmethod
    def _amends_only_what_it_may(cls, raw: Any) -> Any:
        if isinstance(raw, dict) and raw.get("action") == "amend":
            for name in ("region", "kind", "commander"):
                if raw.get(name) is not None:
                    raise ValueError(f"{name} cannot be amended")
        return raw
