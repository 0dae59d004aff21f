"""The figures of the flight report. Drills have no summary, so they never count."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from math import ceil
from statistics import median
from typing import Any

from django.db import connection
from django.db.models import QuerySet

from ems_field.agencies.models import Region
from ems_field.missions.models import CancelReason, Kind, Phase, State
from ems_field.refusals.models import Refusal, Refused
from ems_field.review.models import Summary
from ems_field.review.refreshing import refresh_summaries

# column: (label, the action that stops the policy's clock for it)
INTERVALS = {
    "approval_min": ("Request to commander's answer", None),
    "acknowledge_min": ("Sent to seen by dispatch", None),
    "assign_min": ("Operator asked to aircraft named", "assign"),
    "lift_off_min": ("Assigned to lift-off", "lift_off"),
    "flight_in_min": ("Lift-off to landing", None),
    "scene_min": ("Landing to leaving", "depart"),
    "confirm_cancel_min": ("Cancellation to confirmation", None),
}
PREDICTIONS = {"eta_min": "Assigned to landing", "saved_min": "Minutes saved by flying"}
GROUPS = ("kind", "state", "cancel_reason", "cancel_phase", "agency", "operator")


@dataclass(frozen=True)
class Period:
    """Local dates, inclusive. A blank agency or operator means all."""

    region: Region
    first: date
    last: date
    agency: str = ""
    operator: str = ""

    def midnight(self, day: date) -> datetime:
        return datetime.combine(day, time(), self.region.zone)

    @property
    def bounds(self) -> dict[str, Any]:
        end = self.midnight(self.last + timedelta(days=1))
        return {"region": self.region, "received_at__gte": self.midnight(self.first), "received_at__lt": end}

    def summaries(self, *, of_any_operator: bool = False) -> QuerySet[Summary]:
        narrowed = {"agency": self.agency, "operator": "" if of_any_operator else self.operator}
        return Summary.objects.filter(
            **self.bounds, **{name: value for name, value in narrowed.items() if value}
        )


def _columns(rows: QuerySet[Summary], names: list[str]) -> dict[str, tuple[Any, ...]]:
    # Straight from the cursor: every column is plain text or a number, and a year may hold 100,000 rows.
    with connection.cursor() as cursor:
        cursor.execute(*rows.values_list(*names).query.sql_with_params())
        return dict(zip(names, list(zip(*cursor.fetchall(), strict=True)) or [()] * len(names), strict=True))


def _clock_min(region: Region, column: str) -> float | None:
    rules = region.policy.requests
    if column in ("acknowledge_min", "confirm_cancel_min"):
        return rules.acknowledge_s / 60
    return next(
        (clock.minutes for clock in region.policy.dispatch.clocks if clock.stops[0] == INTERVALS[column][1]),
        None,
    )


def _interval(region: Region, column: str, values: tuple[float | None, ...]) -> dict[str, Any]:
    known, clock = sorted(value for value in values if value is not None), _clock_min(region, column)
    return {
        "label": INTERVALS[column][0],
        "count": len(known),
        "median": median(known) if known else None,
        "p90": known[ceil(len(known) * 9 / 10) - 1] if known else None,
        "clock": clock,
        "within": None if clock is None else sum(value <= clock for value in known),
    }


def _prediction(name: str, columns: dict[str, tuple[Any, ...]]) -> dict[str, Any]:
    both = zip(columns[f"predicted_{name}"], columns[f"actual_{name}"], strict=True)
    pairs = [pair for pair in both if None not in pair]
    predicted, actual = map(median, zip(*pairs, strict=True)) if pairs else (None, None)
    return {"label": PREDICTIONS[name], "count": len(pairs), "predicted": predicted, "actual": actual}


def _by_month(period: Period) -> list[tuple[str, int]]:
    months, first = [], period.first
    while first <= period.last:
        following = (first.replace(day=1) + timedelta(days=32)).replace(day=1)
        month = Period(
            period.region,
            first,
            min(following - timedelta(days=1), period.last),
            period.agency,
            period.operator,
        )
        months.append((f"{first:%Y-%m}", month.summaries().count()))
        first = following
    return months


def _counted(values: Any, labels: Any = ()) -> list[tuple[str, int]]:
    words: dict[str, str] = dict(labels)
    return [(words.get(value) or value, count) for value, count in Counter(values).most_common() if value]


def flight_report(period: Period) -> dict[str, Any]:
    refresh_summaries(region=period.region)
    predictions = [f"{side}_{name}" for name in PREDICTIONS for side in ("predicted", "actual")]
    columns = _columns(period.summaries(), [*GROUPS, *INTERVALS, *predictions])
    turned_down = period.summaries(of_any_operator=True).filter(turndowns__isnull=False)
    refusals = Refusal.objects.filter(**period.bounds, drill=False)
    if period.agency:
        refusals = refusals.filter(author__agency__name=period.agency)
    if period.operator:
        refusals = refusals.filter(request__summary__operator=period.operator)
    return {
        "total": len(columns["state"]),
        "charts": {
            "Requests by month": _by_month(period),
            "Outcomes": _counted(columns["state"], State.choices),
            "Kinds": _counted(columns["kind"], Kind.choices),
            "Agencies": _counted(columns["agency"]),
            "Operators": _counted(columns["operator"]),
            "Cancellations by reason": _counted(columns["cancel_reason"], CancelReason.choices),
            "Cancellations by phase": _counted(columns["cancel_phase"], Phase.choices),
            "Declines and aborts": _counted(
                f"{action.capitalize()}: {reason}"
                for turndowns in turned_down.values_list("turndowns", flat=True)
                for action, reason, operator in turndowns or []
                if period.operator in ("", operator)
            ),
            "Refusals": _counted(refusals.values_list("refused", flat=True), Refused.choices),
        },
        "intervals": [_interval(period.region, column, columns[column]) for column in INTERVALS],
        "predictions": [_prediction(name, columns) for name in PREDICTIONS],
    }
