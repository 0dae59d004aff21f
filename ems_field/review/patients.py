"""What became of patients who flew, who met the criteria and were driven, or whose refusal did not hold."""

from collections import Counter
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import Case, Count, Exists, Max, OuterRef, Q, QuerySet, Value, When

from ems_field.field.models import GroundDecision
from ems_field.missions.models import CancelReason, Request, State
from ems_field.refusals.models import NOT_VALID, Refusal
from ems_field.review.ground_decisions import with_outcomes
from ems_field.review.models import Disposition, Necessity, Summary, Transport
from ems_field.review.periods import Period
from ems_field.review.transport import REFUSAL_NOT_VALID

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
UNFOUNDED = "Other refusals, not valid or not on file"
REFUSED_ALONE = "Refusal not valid, with no request"
# Nothing says how these patients left, if they did.
CANCELLED_FOR_A_REFUSAL = Q(
    transport="", state=State.CANCELLED, cancel_reason__in=(CancelReason.PATIENT_REFUSED, REFUSAL_NOT_VALID)
)
DRIVEN_AFTER_A_REFUSAL = Q(transport=Transport.GROUND, met_criteria=False, refusals_read__gt=0)
GROUPS = {
    FLOWN: Q(transport=Transport.AIR),
    BY_GROUND: Q(transport=Transport.GROUND, met_criteria=True),
    UNFOUNDED: Q(refused="") & (CANCELLED_FOR_A_REFUSAL | DRIVEN_AFTER_A_REFUSAL),
}
NO_OUTCOME = Q(*GROUPS.values(), _connector=Q.OR) & Q(patient_outcome="")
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
        return self.counts[BY_GROUND] + self.counts[NO_REQUEST]


def _counted_by_its_form() -> Q:
    """Its form led to a request, or a decision to drive, that one of the other groups counts.

    A form describes one patient, so this holds only for the first refusal taken from it.
    """
    form, here = OuterRef("form_id"), Q(region=OuterRef("region"), drill=False)
    requested = Exists(Request.objects.filter(here, pk=form))
    counted = Exists(Summary.objects.filter(here, Q(*GROUPS.values(), _connector=Q.OR), pk=form))
    driven = Exists(GroundDecision.objects.filter(here, request_id=form, verdict="indicated"))
    earlier = Exists(Refusal.objects.filter(here, form_id=form, created_at__lt=OuterRef("created_at")))
    return Q(~earlier, counted | (driven & ~requested))


def not_valid_and_alone(refusals: QuerySet[Refusal]) -> QuerySet[Refusal]:
    """Those that are their patient's only case."""
    case = Request.objects.filter(pk=OuterRef("request_id"), region=OuterRef("region"))
    alone = refusals.filter(NOT_VALID, ~Exists(case), drill=False)
    return alone.filter(Q(form_id=None) | ~_counted_by_its_form())


def groups(period: Period) -> dict[str, QuerySet[Any]]:
    return {
        **{group: period.summaries().filter(GROUPS[group]) for group in (FLOWN, BY_GROUND)},
        NO_REQUEST: with_outcomes(period.decisions().filter(verdict="indicated")),
        UNFOUNDED: period.summaries().filter(GROUPS[UNFOUNDED]),
        REFUSED_ALONE: with_outcomes(not_valid_and_alone(period.refusals())),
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
    # Rows of a group share one severity. `Max` keeps it out of GROUP BY, so that an index can be used.
    for group in alike.annotate(count=Count("*"), severity=Max(SEVERITY)):
        met = [label for label, (column, value) in MEASURES.items() if group[column] == value]
        counts.update(dict.fromkeys([EVERY_PATIENT, *met], group["count"]))
    return counts


def count_patients(period: Period) -> Patients:
    return Patients({group: _counted(rows) for group, rows in groups(period).items()})
