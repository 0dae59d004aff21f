"""The `[ground]` tables of a policy file: priorities, zones, targets and the call sheet's questions."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ems_field.policy.table import Note, Positive, Table, Text

Number = Annotated[int, Field(ge=1, le=99)]


class Priority(Table):
    number: Number
    text: Text
    first_responder: Text
    ambulance: Text
    clause: str = ""


class Zone(Table):
    number: Number
    target_min: dict[Number, Positive]
    municipalities: tuple[Text, ...] = ()


class Processing(Table):
    psap_to_emd_s: Positive
    emd_to_unit_s: Positive
    unit_to_psap_s: Positive
    unit_to_psap_priorities: tuple[Number, ...]


class Echo(Note):
    priority: Number
    poll_over_min: Positive
    poll_text: Text


class MedZero(Note):
    criteria: tuple[Text, ...]


class Determinant(Table):
    """Where an answer ends the questions. With no priority, the dispatcher's own stands."""

    priority: Number | None = None
    first_responder: bool = True


class Question(Table):
    """An answer with no determinant leads to the next question."""

    text: Text
    yes: Determinant | None = None
    no: Determinant | None = None
    unknown_is: Literal["yes", "no"] | None = None


class Facility(Table):
    name: Text
    clause: str = ""
    questions: tuple[Question, ...] = ()
    otherwise: Determinant = Determinant()


class Reporting(Table):
    compliance_percent: Annotated[int, Field(ge=1, le=100)] = 90
    notice_from_percent: Annotated[int, Field(ge=100)] = 150
    notice_hours: Positive = 24
    root_cause_business_days: Number = 5
    holidays: tuple[Annotated[date, Field(strict=True)], ...] = ()
    summary_step_min: Number = 2
    summary_until_min: Number = 20
    report_due_days: Number = 15
    upgrade_report_priorities: tuple[Number, ...] = ()


class Ground(Table):
    priorities: Annotated[tuple[Priority, ...], Field(min_length=1)]
    zones: Annotated[tuple[Zone, ...], Field(min_length=1)]
    processing: Processing | None = None
    staging: Note | None = None
    mutual_aid: Note | None = None
    echo: Echo | None = None
    med_zero: MedZero | None = None
    facilities: tuple[Facility, ...] = ()
    reporting: Reporting = Reporting()

    @model_validator(mode="after")
    def _priorities_agree(self) -> Self:
        numbers = sorted(priority.number for priority in self.priorities)
        if len({zone.number for zone in self.zones}) < len(self.zones):
            raise ValueError("Two zones have the same number.")
        for zone in self.zones:
            if sorted(zone.target_min) != numbers:
                raise ValueError(f"Zone {zone.number} needs one target for each of the priorities {numbers}.")
        named: list[int | None] = [self.echo.priority if self.echo else None]
        for facility in self.facilities:
            ends = [end for question in facility.questions for end in (question.yes, question.no) if end]
            named += [end.priority for end in (*ends, facility.otherwise)]
        if unknown := [number for number in named if number is not None and number not in numbers]:
            raise ValueError(f"Priority {unknown[0]} is named, and is not among the priorities.")
        return self

    def target_s(self, zone: int | None, priority: int | None) -> float | None:
        targets = next((each.target_min for each in self.zones if each.number == zone), {})
        return targets[priority] * 60 if priority in targets else None
