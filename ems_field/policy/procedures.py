"""The tables of a policy file that say how an aircraft is asked for, sent, landed and refused."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import Field, computed_field, field_validator, model_validator

from ems_field.policy.table import DEFAULTS, Kind, Minutes, Note, Number, Positive, Table, Text

AircraftClass = Literal["air_ambulance", "als_rescue", "bls_rescue", "auxiliary"]
Action = Literal[
    "submit", "acknowledge", "decline", "no_aircraft", "assign", "update_eta", "lift_off", "land", "depart",
    "contact", "complete", "cancel", "confirm_cancel", "abort",
]  # fmt: skip
Ask = Literal[
    "location", "incident_name", "nature", "patients", "patient_weight_kg", "destination", "callback",
    "county", "hazards", "equipment", "landing_zone.name", "landing_zone.latitude", "landing_zone.contact",
    "landing_zone.frequency", "landing_zone.hazards", "landing_zone.surface", "landing_zone.length_ft",
    "landing_zone.width_ft", "landing_zone.elevation_ft", "landing_zone.wind_from", "landing_zone.wind_mph",
    "landing_zone.visibility_mi", "landing_zone.ceiling_ft", "landing_zone.temperature_f",
    "landing_zone.weather", "rescuers", "resources",
]  # fmt: skip
Seconds = Annotated[int, Field(gt=0, le=3600)]


def _only_blanks(text: str, *allowed: str) -> str:
    blanks = [f"{{{name}}}" for name in allowed]
    for found in re.findall(r"\{[^{}]*\}|[{}]", text):
        if found not in blanks:
            raise ValueError(
                f"{found} cannot be filled in. This text may use: {', '.join(blanks) or 'none'}."
            )
    return text


class Advice(Note):
    """Shown to a crew not yet on scene that picks one of `kinds`, while `when` is true."""

    kinds: tuple[Kind, ...] = ("launch",)
    when: Any = "minutes_from_scene > 0"
    suggest: Kind | None = None


class Requests(Table):
    kinds: tuple[Kind, ...] = ("launch", "standby")
    commander_approves: bool = True
    cancel_through_commander: bool = False
    approval_nudge_s: Seconds = 30
    commander_near_mi: float = Field(15, gt=0, le=500)
    unsent_launch_hold_s: Seconds = 120
    acknowledge_s: Seconds = 60
    override_reasons: tuple[Text, ...] = Field(
        min_length=1,
        default=(
            "Clinical judgement",
            "Base physician's order",
            "Patient is getting worse",
            "No ambulance available",
            "Road or traffic delay",
            "No time to finish the form",
        ),
    )
    asks: tuple[Ask, ...] = ("location", "nature")
    before_arrival: tuple[Advice, ...] = ()
    reminders: tuple[Note, ...] = ()
    special_requests: tuple[Text, ...] = ()
    cancelling: Note | None = None

    @model_validator(mode="after")
    def _offers_what_it_needs(self) -> Self:
        if "launch" not in self.kinds:
            raise ValueError("kinds must include “launch”: no policy may block a request.")
        for advice in self.before_arrival:
            if advice.suggest and advice.suggest not in self.kinds:
                raise ValueError(f"before_arrival suggests “{advice.suggest}”, which is not in kinds.")
        return self


class Center(Table):
    name: Text
    counties: tuple[Text, ...] = ()
    phone: str = ""


class AfterDecline(Note):
    """Each tier of `order` is tried closest first before the next. Other classes are for special cases."""

    text: Text = "Ask the next closest aircraft."
    order: tuple[tuple[AircraftClass, ...], ...] = (("air_ambulance", "als_rescue"), ("bls_rescue",))
    next_only_on_request: bool = False
    secondary_only_on_request: bool = False


class Clock(Table):
    """Runs from the latest of `starts` until any of `stops`."""

    name: Text
    clause: str = ""
    starts: tuple[Action, ...] = Field(min_length=1)
    stops: tuple[Action, ...] = Field(min_length=1)
    minutes: Minutes
    overdue: str = ""


class AutoLaunch(Note):
    """`text` is the criterion. `announcement` may use {nature}, {place} and {aircraft}."""

    announcement: Text

    @field_validator("announcement")
    @classmethod
    def _blanks(cls, text: str) -> str:
        return _only_blanks(text, "nature", "place", "aircraft")


class TriageCell(Table):
    level: Text
    zone: Text
    kind: Kind


class Triage(Table):
    clause: str = ""
    matrix: tuple[TriageCell, ...] = Field(min_length=1)


StepMoment = Literal["launch", "limited_aircraft", "lift_off", "inbound", "departure", "cancellation"]
Id = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,39}$")]


class Step(Note):
    """Something to do, and to record, at one moment of a call."""

    id: Id
    moment: StepMoment
    by: tuple[Literal["medic", "commander", "dispatcher"], ...] = Field(("dispatcher",), min_length=1)
    asks: Literal["tick", "text"] = "tick"
    choices: tuple[Text, ...] = ()
    sets: Literal["destination"] | None = None


class Origin(Note):
    """A further way in which a dispatcher's own request can start."""

    id: Id


class Dispatch(Table):
    name: Text = "Dispatch"
    centers: tuple[Center, ...] = ()
    rescue_called_directly: bool = False
    frequencies: tuple[Text, ...] = ()
    after_decline: AfterDecline = AfterDecline()
    clocks: tuple[Clock, ...] = ()
    reminders: tuple[Note, ...] = ()
    steps: tuple[Step, ...] = ()
    origins: tuple[Origin, ...] = ()
    may_start: Note | None = None
    auto_launch: AutoLaunch | None = None
    triage: Triage | None = None
    abort_report_hours: Annotated[int, Field(gt=0, le=8760)] | None = None
    arrival_grace_min: Minutes = 3
    undo_min: Minutes = 5
    weather_decline_mi: Positive = 25
    weather_decline_hours: Annotated[Number, Field(gt=0, le=168)] = 3
    nearby_aircraft_mi: Positive = 10

    @field_validator("steps")
    @classmethod
    def _ids_differ(cls, steps: tuple[Step, ...]) -> tuple[Step, ...]:
        if len({step.id for step in steps}) < len(steps):
            raise ValueError("Each step needs an id of its own.")
        return steps

    @property
    def counties(self) -> list[str]:
        return sorted({county for center in self.centers for county in center.counties})

    def center_for(self, county: str) -> Center | None:
        wanted = county.strip().casefold().removesuffix(" county")
        return next((c for c in self.centers if wanted in map(str.casefold, c.counties)), None)


class CheckItem(Table):
    id: Id
    label: Text
    clause: str = ""
    when: Literal["always", "night"] = "always"
    topic: str = ""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def subject(self) -> str:
        """Names the item to a pilot. Over a bad radio, "not checked: no wires" is heard as "no wires"."""
        return self.topic or f"the check “{self.label}”"

    @computed_field  # type: ignore[prop-decorator]
    @property
    def covers_obstacles(self) -> bool:
        """Whether a Yes here would contradict a hazard at the landing zone."""
        return bool(re.search("wire|obstacle|obstruct", f"{self.id} {self.label}", re.IGNORECASE))


class LandingZone(Table):
    checklist: tuple[CheckItem, ...] = tuple(CheckItem(**item) for item in DEFAULTS["checklist"])
    min_size_day_ft: Positive = 100
    min_size_night_ft: Positive = 150
    max_slope_deg: Annotated[Number, Field(ge=0, le=45)] = 5
    same_site_ft: Positive = 300

    @field_validator("checklist")
    @classmethod
    def _ids_differ(cls, items: tuple[CheckItem, ...]) -> tuple[CheckItem, ...]:
        if len({item.id for item in items}) < len(items):
            raise ValueError("Each item needs an id of its own.")
        return items


class RiskStatement(Table):
    """`with_minutes` is for refusing an aircraft that is known to save time; the other, for all else."""

    with_minutes: Text
    without_minutes: Text

    @field_validator("with_minutes")
    @classmethod
    def _minutes(cls, text: str) -> str:
        return _only_blanks(text, "air_min", "ground_min", "saved_min")

    @field_validator("without_minutes")
    @classmethod
    def _no_minutes(cls, text: str) -> str:
        return _only_blanks(text)


class Refusal(Table):
    clause: str = ""
    en: RiskStatement = RiskStatement(**DEFAULTS["refusal"]["en"])
    es: RiskStatement = RiskStatement(**DEFAULTS["refusal"]["es"])
