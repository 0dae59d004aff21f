"""The figures of the flight report. Drills never count."""

from array import array
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import chain
from math import ceil
from statistics import median
from typing import Any

from django.db import connection
from django.db.models import Count, QuerySet

from ems_field.agencies.models import Region
from ems_field.missions.models import CancelReason, Kind, Phase, State
from ems_field.refusals.models import Refusal, Refused
from ems_field.review.flags import FLAGS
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
GROUPS = ("kind", "state", "cancel_reason", "cancel_phase", "agency", "operator", "flags")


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
        return {
            "region": self.region,
            "drill": False,
            "received_at__gte": self.midnight(self.first),
            "received_at__lt": end,
        }

    def summaries(self, *, of_any_operator: bool = False) -> QuerySet[Summary]:
        narrowed = {"agency": self.agency, "operator": "" if of_any_operator else self.operator}
        return Summary.objects.filter(
            **self.bounds, **{name: value for name, value in narrowed.items() if value}
        )


def _known_minutes(rows: QuerySet[Summary]) -> dict[str, list[float]]:
    """Each interval's known values, sorted. A prediction counts only beside its actual time."""
    pairs = [(f"predicted_{name}", f"actual_{name}") for name in PREDICTIONS]
    names = [*INTERVALS, *chain(*pairs)]
    known = {name: array("d") for name in names}
    # From the cursor into packed arrays, a few rows at a time: a year may hold 100,000.
    with connection.cursor() as cursor:
        cursor.execute(*rows.values_list(*names).query.sql_with_params())
        while batch := cursor.fetchmany(500):
            columns = dict(zip(names, zip(*batch, strict=True), strict=True))
            for name in INTERVALS:
                known[name].extend([value for value in columns[name] if value is not None])
            for pair in pairs:
                both = [
                    (a, b)
                    for a, b in zip(*map(columns.__getitem__, pair), strict=True)
                    if a is not None and b is not None
                ]
                for name, values in zip(pair, zip(*both, strict=True), strict=False):
                    known[name].extend(values)
    return {name: sorted(values) for name, values in known.items()}


def _median(ordered: list[float]) -> float | None:
    return median(ordered) if ordered else None


def _clock_min(region: Region, column: str) -> float | None:
    rules = region.policy.requests
    if column in ("acknowledge_min", "confirm_cancel_min"):
        return rules.acknowledge_s / 60
    return next(
        (clock.minutes for clock in region.policy.dispatch.clocks if clock.stops[0] == INTERVALS[column][1]),
        None,
    )


def _interval(region: Region, column: str, known: list[float]) -> dict[str, Any]:
    clock = _clock_min(region, column)
    within = None if clock is None else bisect_right(known, clock)
    return {
        "label": INTERVALS[column][0],
        "count": len(known),
        "median": _median(known),
        "p90": known[ceil(len(known) * 9 / 10) - 1] if known else None,
        "clock": clock,
        "within": within,
        # Rounded down, so that 100 means every one.
        "percent": within * 100 // len(known) if within is not None and known else None,
    }


def _prediction(name: str, minutes: dict[str, list[float]]) -> dict[str, Any]:
    predicted, actual = minutes[f"predicted_{name}"], minutes[f"actual_{name}"]
    return {
        "label": PREDICTIONS[name],
        "count": len(actual),
        "predicted": _median(predicted),
        "actual": _median(actual),
    }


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


def _bars(counts: Iterable[tuple[str, int]], labels: Any = ()) -> list[tuple[str, int]]:
    """Adds up the counts of each value, most common first, and leaves out the blank."""
    words: dict[str, str] = dict(labels)
    totals: Counter[str] = Counter()
    for value, count in counts:
        totals[words.get(value, value)] += count
    return sorted(
        ((label, count) for label, count in totals.items() if label), key=lambda bar: (-bar[1], bar[0])
    )


def _turndowns(period: Period) -> list[tuple[str, int]]:
    """Each counts against the operator that turned the flight down, whoever flew it in the end."""
    rows = period.summaries(of_any_operator=True).filter(turndowns__isnull=False)
    return _bars(
        (f"{action.capitalize()}: {reason}", count)
        for turndowns, count in rows.values_list("turndowns").annotate(count=Count("*"))
        for action, reason, operator in turndowns
        if period.operator in ("", operator)
    )


def _refusals(period: Period) -> list[tuple[str, int]]:
    refusals = Refusal.objects.filter(**period.bounds)
    if period.agency:
        refusals = refusals.filter(author__agency__name=period.agency)
    if period.operator:
        refusals = refusals.filter(request__summary__operator=period.operator)
    return _bars(refusals.values_list("refused").annotate(count=Count("*")), Refused.choices)


def flight_report(period: Period) -> dict[str, Any]:
    refresh_summaries(region=period.region)
    groups = list(period.summaries().values(*GROUPS).annotate(count=Count("*")))
    minutes = _known_minutes(period.summaries())

    def by(column: str, labels: Any = ()) -> list[tuple[str, int]]:
        return _bars(((group[column], group["count"]) for group in groups), labels)

    return {
        "total": sum(group["count"] for group in groups),
        "charts": {
            "Requests by month": _by_month(period),
            "Outcomes": by("state", State.choices),
            "Flags": _bars(((flag, count) for flags, count in by("flags") for flag in flags.split()), FLAGS),
            "Kinds": by("kind", Kind.choices),
            "Agencies": by("agency"),
            "Operators": by("operator"),
            "Cancellations by reason": by("cancel_reason", CancelReason.choices),
            "Cancellations by phase": by("cancel_phase", Phase.choices),
            "Declines and aborts": _turndowns(period),
            "Refusals": _refusals(period),
        },
        "intervals": [_interval(period.region, column, minutes[column]) for column in INTERVALS],
        "predictions": [_prediction(name, minutes) for name in PREDICTIONS],
    }
