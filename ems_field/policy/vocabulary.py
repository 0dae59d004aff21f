"""Every fact and finding that one policy knows: the built-in ones, and those that its file declares."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from ems_field.policy.facts import FACTS, FINDING_GROUPS, FLIGHT_SAFETY_WARNINGS, Fact
from ems_field.policy.table import Number, Table

Category = Literal["trauma", "medical"]
Label = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Limit = Annotated[Number, Field(ge=-999_999, le=999_999)]


class DeclaredFinding(Table):
    label: Label
    group: Label = "Other findings"
    category: Category | None = None
    flight_danger: bool = False


class DeclaredFact(Table):
    label: Label
    low: Limit = 0
    high: Limit
    unit: Annotated[str, Field(max_length=20)] = ""
    whole: bool = False
    category: Category | None = None

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.low >= self.high:
            raise ValueError("high must be more than low.")
        return self


@dataclass(frozen=True)
class Vocabulary:
    """Each mapping is by id, in the order of asking."""

    facts: dict[str, Fact]
    finding_labels: dict[str, str]
    finding_groups: dict[str, str]
    # The findings that endanger a flight, each with its warning.
    dangers: dict[str, str]
    # The facts and findings that are asked only of trauma, or only of medical patients.
    categories: dict[str, Category]

    @classmethod
    def declaring(
        cls, findings: dict[str, DeclaredFinding], facts: dict[str, DeclaredFact], wording: dict[str, str]
    ) -> Self:
        labels = FACTS["findings"].choices | {name: each.label for name, each in findings.items()}
        labels = {name: wording.get(name, label) for name, label in labels.items()}
        numbers = {
            name: Fact(each.label, "vitals", each.low, each.high, each.unit, each.whole)
            for name, each in facts.items()
        }
        dangers = {
            name: f"{labels[name].rstrip('.')}. This endangers the flight. Tell the flight crew."
            for name, each in findings.items()
            if each.flight_danger
        }
        return cls(
            facts=FACTS | {"findings": replace(FACTS["findings"], choices=labels)} | numbers,
            finding_labels=labels,
            finding_groups={name: title for title, group in FINDING_GROUPS.items() for name in group}
            | {name: each.group for name, each in findings.items()},
            dangers=FLIGHT_SAFETY_WARNINGS | dangers,
            categories={name: each.category for name, each in (findings | facts).items() if each.category},
        )
