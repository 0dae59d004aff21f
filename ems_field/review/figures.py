"""Finds the cases behind a figure of the flight report. A figure is named by its table and its row."""

from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from ems_field.refusals.models import NOT_VALID, Refusal, Refused
from ems_field.review import patients, reports
from ems_field.review.cancellations import ALL_CANCELLATIONS, CANCELLED, SPLITS
from ems_field.review.periods import Period

ALL_REQUESTS, OVER_THE_CLOCK = "Requests", "Over the clock"


class Figure(NamedTuple):
    title: str
    period: Period
    rows: QuerySet[Any]
    # The columns that the figure was made from. The list shows them, and sorts by the first.
    columns: tuple[str, ...] = ()


Found = tuple[QuerySet[Any], tuple[str, ...]]
COST = ("cancelled_flight_min", "confirm_cancel_min", "cancelled_by")
PATIENT = ("iss", "patient_outcome", "necessity")


def _value_of(label: str, labels: dict[str, str]) -> str:
    return next((value for value, words in labels.items() if words == label), label)


def _refusals(period: Period, label: str) -> QuerySet[Refusal]:
    if label == reports.NOT_VALID:
        return period.refusals().filter(NOT_VALID)
    return period.refusals().filter(~NOT_VALID, refused=_value_of(label, dict(Refused.choices)))


def _timed(period: Period, name: str, label: str) -> Found:
    rows = period.summaries()
    if name == reports.PREDICTED:
        what = {words: key for key, words in reports.PREDICTIONS.items()}[label]
        pair = (f"actual_{what}", f"predicted_{what}")
        return rows.filter(**{f"{column}__isnull": False for column in pair}), pair
    column = {words: key for key, (words, _) in reports.INTERVALS.items()}[label]
    if name == OVER_THE_CLOCK and (clock := reports.clock_min(period.region, column)) is not None:
        rows = rows.filter(**{f"{column}__gt": clock})
    return rows.filter(**{f"{column}__isnull": False}), (column,)


def _found(period: Period, name: str, label: str) -> Found:
    rows = period.summaries()
    if name in (groups := patients.groups(period)):
        return patients.measured(groups[name], label), PATIENT
    if name in SPLITS:
        column, labels = SPLITS[name]
        return rows.filter(CANCELLED, (column, _value_of(label, labels))), COST
    if name in (reports.TIMED, reports.PREDICTED, OVER_THE_CLOCK):
        return _timed(period, name, label)
    if name == ALL_CANCELLATIONS:
        return rows.filter(CANCELLED), COST
    if name == ALL_REQUESTS:
        return rows, ()
    if name == reports.MONTHS:
        return period.months()[label].summaries(), ()
    if name == reports.REFUSALS:
        return _refusals(period, label), ()
    if name == reports.TURNDOWNS:
        stored = [Q(turndowns=each) for words, _, each in reports.turndowns(period) if words == label]
        return period.summaries(of_any_operator=True).filter(Q(*stored, pk=None, _connector=Q.OR)), ()
    chart = reports.charts_of(period.region)[name]
    value = _value_of(label, chart.labels)
    wanted = (f"{chart.column}__contains", f" {value} ") if chart.lists_several else (chart.column, value)
    return rows.filter(Q(wanted), met_criteria=True) if chart.only_if_met else rows.filter(wanted), ()


def figure_named(period: Period, name: str, label: str) -> Figure | None:
    try:
        return Figure(f"{name}: {label}" if label else name, period, *_found(period, name, label))
    except KeyError:
        return None
