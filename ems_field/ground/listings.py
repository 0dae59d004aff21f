"""The lists that go to the authority with a performance report, as rows for export."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from django.db.models import Q, QuerySet

from ems_field.agencies.models import Region
from ems_field.ground.models import Call
from ems_field.ground.priorities import judged_priority
from ems_field.ground.report import build_report, calls_between, rules_by_version

Listing = tuple[list[str], Iterator[list[object]]]
JUDGED_BY = ("policy_version_id", "priority_changes", "zone", "unit_notified", "on_scene")
MUTUAL_AID = [
    *("call_id", "priority", "prioritized", "mutual_aid_agency", "mutual_aid_requested"),
    *("mutual_aid_unit_notified", "on_scene", "mutual_aid_eta_min"),
]


def _local(values: list[object], region: Region) -> list[object]:
    return [value.astimezone(region.zone) if isinstance(value, datetime) else value for value in values]


def _judged(calls: QuerySet[Call], columns: list[str], region: Region) -> Iterator[list[Any]]:
    """Each call's `columns`, with `priority` replaced by the one that it is judged by."""
    rules_of = rules_by_version(region)
    for call in calls.values_list(*dict.fromkeys([*columns, *JUDGED_BY]), named=True).iterator():
        judged = call._replace(priority=judged_priority(call, rules_of(call.policy_version_id)))
        yield list(judged[: len(columns)])


def responses(region: Region, first: date, last: date) -> Listing:
    """By priority, then from fastest to slowest."""
    columns = [
        *("call_id", "priority", "zone", "municipality"),
        *("psap_notified", "emd_notified", "unit_notified", "on_scene"),
    ]
    calls = _judged(calls_between(region, first, last).filter(on_scene__isnull=False), columns, region)
    rows = [[*call, (call[-1] - call[-2]).total_seconds()] for call in calls]
    rows.sort(key=lambda row: (row[1], row[-1], row[0]))
    return [*columns, "response_s"], (_local(row, region) for row in rows)


def _listed(calls: QuerySet[Call], columns: list[str], region: Region) -> Listing:
    return columns, (_local(row, region) for row in _judged(calls.order_by("unit_notified"), columns, region))


def mutual_aid(region: Region, first: date, last: date) -> Listing:
    calls = calls_between(region, first, last).exclude(Q(mutual_aid_agency="") & Q(mutual_aid_requested=None))
    return _listed(calls, MUTUAL_AID, region)


def turnovers(region: Region, first: date, last: date) -> Listing:
    """Calls to which an ALS unit was sent that the authority has not approved."""
    columns = [*MUTUAL_AID, "address", "municipality", "unit", "unit_notified"]
    calls = calls_between(region, first, last).filter(is_turned_over=True)
    return _listed(calls, [*columns, "turnover_reason", "turnover_submitted_on"], region)


def summary(region: Region, first: date, last: date) -> Listing:
    report = build_report(region, first, last)
    # A spreadsheet would read "2-4" as a date.
    steps = [f"{label.replace('–', ' to ').lower()} min" for label in report.summary_labels]
    rows: list[list[object]] = [
        [zone, priority, *tally.summary, tally.calls, tally.target_s, tally.within_target, tally.percent]
        for (zone, priority), tally in report.response.items()
    ]
    return ["zone", "priority", *steps, "calls", "target_s", "within_target", "percent"], iter(rows)


LISTINGS = {"responses": responses, "summary": summary, "mutual-aid": mutual_aid, "turnovers": turnovers}
