"""The figures of the flight report. Drills never count."""

from array import array
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from math import ceil
from statistics import median
from typing import NamedTuple, TypedDict

from django.db import connection
from django.db.models import Count, QuerySet

from ems_field.agencies.models import Region
from ems_field.missions.models import Kind, State
from ems_field.refusals.models import Refusal, Refused
from ems_field.review.cancellations import SPLITS, Cost, cancellation_costs
from ems_field.review.flags import FLAGS
from ems_field.review.models import Case, GroundCause
from ems_field.review.patients import Patients, count_patients
from ems_field.review.periods import Period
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
TIMED, PREDICTED = "Intervals", "Predicted against actual"
MONTHS, TURNDOWNS, REFUSALS = "Requests by month", "Declines and aborts", "Refusals"
STATES = "Outcomes"
NOT_VALID = "Not valid, so no refusal"


class Chart(NamedTuple):
    column: str
    labels: dict[str, str]
    lists_several: bool = False
    only_if_met: bool = False


class Interval(TypedDict):
    """In minutes. The last four are None where the policy sets no clock for it."""

    label: str
    count: int
    median: float | None
    p90: float | None
    clock: float | None
    within: int | None
    over: int | None
    percent: int | None


class Prediction(TypedDict):
    label: str
    count: int
    predicted: float | None
    actual: float | None


class FlightReport(TypedDict):
    total: int
    patients: Patients
    cancellations: dict[str, list[Cost]]
    # By title, each bar's label and count.
    charts: dict[str, list[tuple[str, int]]]
    intervals: list[Interval]
    predictions: list[Prediction]


def step_labels(region: Region) -> dict[str, str]:
    return {step.id: step.text for step in region.policy.dispatch.steps}


def charts_of(region: Region) -> dict[str, Chart]:
    """The charts that each count one column of the summaries."""
    return {
        STATES: Chart("state", dict(State.choices)),
        "Flags": Chart("flags", FLAGS, lists_several=True),
        "Skipped steps": Chart("skipped_steps", step_labels(region), lists_several=True),
        "Why a request that met the criteria went by ground": Chart(
            "ground_cause", dict(GroundCause.choices), only_if_met=True
        ),
        "Kinds": Chart("kind", dict(Kind.choices)),
        "Agencies": Chart("agency", {}),
        "Operators": Chart("operator", {}),
    }


def _known_minutes(rows: QuerySet[Case]) -> dict[str, list[float]]:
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


def clock_min(region: Region, column: str) -> float | None:
    rules = region.policy.requests
    if column in ("acknowledge_min", "confirm_cancel_min"):
        return rules.acknowledge_s / 60
    return next(
        (clock.minutes for clock in region.policy.dispatch.clocks if clock.stops[0] == INTERVALS[column][1]),
        None,
    )


def _interval(region: Region, column: str, known: list[float]) -> Interval:
    clock = clock_min(region, column)
    within = None if clock is None else bisect_right(known, clock)
    return {
        "label": INTERVALS[column][0],
        "count": len(known),
        "median": _median(known),
        "p90": known[ceil(len(known) * 9 / 10) - 1] if known else None,
        "clock": clock,
        "within": within,
        "over": None if within is None else len(known) - within,
        # Rounded down, so that 100 means every one.
        "percent": within * 100 // len(known) if within is not None and known else None,
    }


def _prediction(name: str, minutes: dict[str, list[float]]) -> Prediction:
    predicted, actual = minutes[f"predicted_{name}"], minutes[f"actual_{name}"]
    return {
        "label": PREDICTIONS[name],
        "count": len(actual),
        "predicted": _median(predicted),
        "actual": _median(actual),
    }


def _bars(counts: Iterable[tuple[str, int]], labels: Mapping[str, str]) -> list[tuple[str, int]]:
    """Adds up the counts of each value, most common first, and leaves out the blank."""
    totals: Counter[str] = Counter()
    for value, count in counts:
        totals[labels.get(value, value)] += count
    return sorted(
        ((label, count) for label, count in totals.items() if label), key=lambda bar: (-bar[1], bar[0])
    )


def turndowns(period: Period) -> Iterator[tuple[str, int, object]]:
    """Words, a count and the stored list. Each counts against the operator that turned the flight down."""
    rows = period.summaries(of_any_operator=True).filter(turndowns__isnull=False)
    for stored, count in rows.values_list("turndowns").annotate(count=Count("*")):
        for action, reason, operator in stored:
            if period.operator in ("", operator):
                yield f"{action.capitalize()}: {reason}", count, stored


def _refusals(period: Period) -> list[tuple[str, int]]:
    alike = period.refusals().values_list("refused", "concerns").annotate(count=Count("*"))
    return _bars(
        (
            (refused if Refusal(concerns=concerns).is_valid else NOT_VALID, count)
            for refused, concerns, count in alike
        ),
        dict(Refused.choices),
    )


def flight_report(period: Period) -> FlightReport:
    refresh_summaries(region=period.region)
    charts = charts_of(period.region)
    columns = [chart.column for chart in charts.values()]
    groups = list(period.summaries().values(*columns, "met_criteria").annotate(count=Count("*")))
    minutes, costs = _known_minutes(period.summaries()), cancellation_costs(period)

    def counted(chart: Chart) -> Iterator[tuple[str, int]]:
        for group in groups:
            if group["met_criteria"] or not chart.only_if_met:
                stored = group[chart.column]
                yield from (
                    (value, group["count"]) for value in (stored.split() if chart.lists_several else [stored])
                )

    return {
        "total": sum(group["count"] for group in groups),
        "patients": count_patients(period),
        "cancellations": costs,
        "charts": {
            MONTHS: [(name, month.summaries().count()) for name, month in period.months().items()],
            **{title: _bars(counted(chart), chart.labels) for title, chart in charts.items()},
            **{title: [(cost.label, cost.count) for cost in costs[title]] for title in SPLITS},
            TURNDOWNS: _bars(((words, count) for words, count, _ in turndowns(period)), {}),
            REFUSALS: _refusals(period),
        },
        "intervals": [_interval(period.region, column, minutes[column]) for column in INTERVALS],
        "predictions": [_prediction(name, minutes) for name in PREDICTIONS],
    }
