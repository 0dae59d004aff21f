"""One region's policy, as its file gives it. docs/writing-a-region.md describes every key."""

from functools import cache, cached_property
from typing import Annotated, Any, Literal
from zoneinfo import available_timezones

from pydantic import Field, field_validator

from ems_field.policy.ground import Ground
from ems_field.policy.procedures import Dispatch, LandingZone, Refusal, Requests
from ems_field.policy.table import DEFAULTS, Minutes, Note, Number, Positive, Table, Text, packaged_toml
from ems_field.policy.vocabulary import DeclaredFact, DeclaredFinding, Label, Vocabulary

# Listing them walks a folder of files.
time_zones = cache(available_timezones)

Need = Literal["trauma", "any_trauma", "pediatric", "burn", "stroke", "stemi", "any"]


class Criterion(Table):
    """A named condition. With a `text` it is shown among the reasons of the rules that name it."""

    clause: str = ""
    text: str = ""
    when: Any


class Rule(Table):
    verdict: Literal["excluded", "indicated", "consider"]
    clause: Text
    text: Text
    when: Any


class Caution(Note):
    when: Any
    lowers_verdict: bool = False


class ScorePart(Table):
    points: Annotated[Number, Field(ge=-1000, le=1000)]
    when: Any


class Score(Table):
    """The sum of the points of the parts that hold."""

    label: Label
    parts: tuple[ScorePart, ...] = Field(min_length=1)


class Destination(Note):
    """The kind of hospital that a patient needs while `when` holds."""

    need: Need
    when: Any


class Consult(Table):
    """Prompts for a physician's word while `when` holds. The word is recorded under the clause."""

    clause: Text
    text: Text
    when: Any


class Times(Table):
    ground_offload_min: Minutes = 2
    air_offload_min: Minutes = 7
    threshold_min: Minutes | None = None


class ResponseArea(Table):
    name: Text
    places: str = ""
    minutes: Minutes


class Estimates(Table):
    air_speed_kt: Positive = 120
    find_aircraft_min: Minutes = 5
    startup_min: Minutes = 10
    landing_min: Minutes = 3
    road_speed_percent: Annotated[Number, Field(ge=25, le=200)] = 100
    off_road_mph: Annotated[Number, Field(ge=0.5, le=60)] = 5
    road_factor: Annotated[float, Field(ge=1, le=10)] = 1.4
    road_speed_mph: Positive = 50
    ground_scene_min: Minutes = 10
    air_scene_min: Minutes = 10
    response_areas: tuple[ResponseArea, ...] = ()


TRAUMA_SETS = {name: Criterion(**table) for name, table in packaged_toml("trauma_sets.toml").items()}
BUILT_IN_DESTINATIONS = tuple(Destination(**table) for table in DEFAULTS["destinations"])


class Policy(Table):
    name: Annotated[str, Field(min_length=1, max_length=120)]
    source: str = ""
    time_zone: str
    center: tuple[Annotated[float, Field(ge=-90, le=90)], Annotated[float, Field(ge=-180, le=180)]]
    readings: tuple[Text, ...] = ()
    unsafe_scene_clause: str = ""
    # Off unless asked for, so that a version stored before this key existed judges as it did.
    infer_motor_gcs: bool = False
    finding_labels: dict[str, Text] = {}
    findings: dict[str, DeclaredFinding] = {}
    facts: dict[str, DeclaredFact] = {}
    scores: dict[str, Score] = {}
    criteria: dict[str, Criterion] = {}
    rules: tuple[Rule, ...] = ()
    cautions: tuple[Caution, ...] = ()
    destinations: tuple[Destination, ...] = ()
    consults: tuple[Consult, ...] = ()
    times: Times = Times()
    estimates: Estimates = Estimates()
    requests: Requests = Requests()
    dispatch: Dispatch = Dispatch()
    landing_zone: LandingZone = LandingZone()
    refusal: Refusal = Refusal()
    ground: Ground | None = None

    @field_validator("time_zone")
    @classmethod
    def _is_a_zone(cls, name: str) -> str:
        if name not in time_zones():
            raise ValueError(f"“{name}” is not a time zone. Use a name such as America/Los_Angeles.")
        return name

    @field_validator("rules")
    @classmethod
    def _exclusions_lead(cls, rules: tuple[Rule, ...]) -> tuple[Rule, ...]:
        if list(rules) != sorted(rules, key=lambda rule: rule.verdict != "excluded"):
            raise ValueError("The first true rule wins, so put every “excluded” rule before the others.")
        return rules

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary.declaring(self.findings, self.facts, self.finding_labels)

    @property
    def all_readings(self) -> tuple[str, ...]:
        """This region's interpretations, then those applied everywhere."""
        return (*self.readings, *DEFAULTS["readings"])
