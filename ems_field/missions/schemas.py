"""What a device or a CAD sends. Unknown fields are ignored, so that a newer tablet is never turned away."""

from datetime import datetime
from typing import Annotated, Any, Literal, Self
from uuid import UUID

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, JsonValue, model_validator

from ems_field.missions.models import CancelReason, Kind


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


def _listed(value: Any) -> Any:
    return ([value] if value.strip() else []) if isinstance(value, str) else value


Number = BeforeValidator(_number)
Text = Annotated[str, Field(max_length=2000)]
Texts = Annotated[list[Text], Field(max_length=50), BeforeValidator(_listed)]
Amount = Annotated[float, Field(ge=0, le=100_000), Number]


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

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("give both latitude and longitude, or neither")
        return self


class Location(Position):
    description: Text | None = None

    @model_validator(mode="after")
    def _says_where(self) -> Self:
        if self.latitude is None and not self.description:
            raise ValueError("give coordinates or a description")
        return self


class Hazard(Payload):
    kind: Text
    direction: Text | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_words(cls, raw: Any) -> Any:
        return {"kind": raw} if isinstance(raw, str) else raw


Hazards = Annotated[list[Hazard], Field(max_length=50), BeforeValidator(_listed)]


class HazardsSeen(Payload):
    """The lists that an amendment was based on. Hazards that others have added since are then kept."""

    scene: Texts | None = None
    landing_zone: Hazards | None = None


class LandingZone(Position):
    """An amendment merges field by field, and `checklist` item by item. Null clears one."""

    name: Text | None = None
    contact: Text | None = None
    frequency: Annotated[Text, Field(coerce_numbers_to_str=True)] | None = None
    checklist: dict[Text, bool | None] | None = Field(None, max_length=100)
    hazards: Hazards | None = None
    surface: Text | None = None
    length_ft: Amount | None = None
    width_ft: Amount | None = None
    slope_deg: Amount | None = None
    elevation_ft: float | None = None
    wind_from: Annotated[Text, Field(coerce_numbers_to_str=True)] | None = None
    wind_mph: Amount | None = None
    visibility_mi: Amount | None = None
    ceiling_ft: Amount | None = None
    temperature_f: float | None = None
    weather: Text | None = None
    night: bool | None = None
    rendezvous: bool | None = None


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
    destination: Text | None = None
    ground_destination: Text | None = None
    callback: Text | None = None
    equipment: Texts | None = None
    resources: Text | None = None
    preferred_aircraft: Text | None = None
    minutes_from_scene: Amount | None = None
    estimated: Texts | None = Field(None, description="Facts that the app estimated and nobody confirmed.")
    consults: Annotated[list[Consult], Field(max_length=50)] | None = None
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
    hazards: Texts | None = None
    landing_zone: LandingZone | None = None
    facts: dict[str, JsonValue] | None = Field(None, max_length=100)
    already_radioed: bool | None = None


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
]


class Action(Amendable):
    id: UUID
    action: ActionName
    reason: Text | None = None
    note: Text | None = None
    consulted: Text | None = None
    hazards_seen: HazardsSeen | None = None
    commander: Commander | None = None
    aircraft: Text | None = Field(None, description="Its name.")
    eta_min: Annotated[float, Field(ge=0, le=1440), Number] | None = None
    request_id: UUID | None = Field(None, description="For `link`: the earlier request.")
    same_patient: bool | None = Field(None, description="For `link`: false keeps both, on one incident.")
    outcome: Literal["keep", "cancel"] | None = Field(None, description="For `settle`.")
    created_at: datetime | None = None

    @model_validator(mode="before")
    @classmethod
    def _amends_only_what_it_may(cls, raw: Any) -> Any:
        if isinstance(raw, dict) and raw.get("action") == "amend":
            for name in ("region", "kind", "commander"):
                if raw.get(name) is not None:
                    raise ValueError(f"{name} cannot be amended")
        return raw
