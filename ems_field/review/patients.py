"""What became of patients who flew, and of those who met the criteria and went by ground."""

from collections import Counter
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import Case, Count, Max, Q, QuerySet, Value, When

from ems_field.review.ground_decisions import with_outcomes
from ems_field.review.models import Disposition, Necessity, Transport
from ems_field.review.periods import Period

# A reading: no policy defines over-triage. Trauma registries count a score from here up as major trauma.
MAJOR_TRAUMA_ISS = 16
CRITICAL = (Disposition.INTENSIVE_CARE, Disposition.SURGERY, Disposition.DIED)
SEVERITY = Case(
    When(patient_outcome="", then=Value("")),
    When(Q(patient_outcome__in=CRITICAL) | Q(iss__gte=MAJOR_TRAUMA_ISS), then=Value("serious")),
    When(Q(patient_outcome=Disposition.DISCHARGED) | Q(iss__isnull=False), then=Value("minor")),
    default=Value("unclear"),
)
FLOWN, BY_GROUND = "Flown", "Met the criteria, by ground after a request"
NO_REQUEST = "Met the criteria, by ground with no request"
GROUPS = {FLOWN: Q(transport=Transport.AIR), BY_GROUND: Q(transport=Transport.GROUND, met_criteria=True)}
NO_OUTCOME = (GROUPS[FLOWN] | GROUPS[BY_GROUND]) & Q(patient_outcome="")
EVERY_PATIENT, MISSING = "Patients", "Outcome missing"
MINOR, SERIOUS = "Minor (over-triage, if flown)", "Serious"
# label: (column, value)
MEASURES = {
    MISSING: ("patient_outcome", ""),
    **{label: ("patient_outcome", value) for value, label in Disposition.choices},
    MINOR: ("severity", "minor"),
    SERIOUS: ("severity", "serious"),
    "Not judged: admitted, with no score": ("severity", "unclear"),
    **{f"Reviewer: {label.lower()}": ("necessity", value) for value, label in Necessity.choices},
    "Reviewer: no finding yet": ("necessity", ""),
}


class Share(NamedTuple):
    part: int
    whole: int

    @property
    def percent(self) -> float | None:
        return self.part * 100 / self.whole if self.whole else None


@dataclass(frozen=True)
class Patients:
    # By group, then by measure.
    counts: dict[str, Counter[str]]

    @property
    def over_triage(self) -> Share:
        flown = self.counts[FLOWN]
        return Share(flown[MINOR], flown[MINOR] + flown[SERIOUS])

    @property
    def by_ground(self) -> Counter[str]:
        return sum((counts for group, counts in self.counts.items() if group != FLOWN), Counter())


def groups(period: Period) -> dict[str, QuerySet[Any]]:
    return {
        **{group: period.summaries().filter(among) for group, among in GROUPS.items()},
        NO_REQUEST: with_outcomes(period.decisions().filter(verdict="indicated")),
    }


def measured(rows: QuerySet[Any], measure: str) -> QuerySet[Any]:
    if measure == EVERY_PATIENT:
        return rows
    column, value = MEASURES[measure]
    if column == "severity":
        # True of every known outcome. A range makes SQLite use `summary_by_outcome`, and not read each row.
        rows = rows.filter(patient_outcome__range=(min(Disposition.values), max(Disposition.values)))
    graded: QuerySet[Any] = rows.alias(severity=SEVERITY)
    return graded.filter((column, value))


def _counted(rows: QuerySet[Any]) -> Counter[str]:
    counts: Counter[str] = Counter()
    alike = rows.values("patient_outcome", "necessity", "iss").order_by()
    # A group has one severity. As an aggregate it leaves the grouping to an index.
    for group in alike.annotate(count=Count("*"), severity=Max(SEVERITY)):
        met = [label for label, (column, value) in MEASURES.items() if group[column] == value]
        counts.update(dict.fromkeys([EVERY_PATIENT, *met], group["count"]))
    return counts


def count_patients(period: Period) -> Patients:
    return Patients({group: _counted(rows) for group, rows in groups(period).items()})
