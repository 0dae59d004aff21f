"""A period's performance. Each call is judged by the policy version it was recorded under."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import NamedTuple

from django.db.models import QuerySet

from ems_field.agencies.models import Region
from ems_field.errors import Problem, RefusedError
from ems_field.ground.filing import WRITTEN, missing_items
from ems_field.ground.models import Call, Excusal
from ems_field.ground.priorities import dispatched_priority, is_reportable_upgrade, judged_priority
from ems_field.ground.rules import ground_rules
from ems_field.policy.ground import Ground, Processing

SATURDAY = 5
USUAL_PERIOD = timedelta(days=30)


class MeasuredCall(NamedTuple):
    """The columns that a report reads. Building a model for each call would be most of its time."""

    pk: int
    call_id: str
    policy_version_id: int
    priority: int
    priority_changes: list[dict[str, object]] | None
    zone: int | None
    is_upgraded: bool
    is_demo: bool
    is_turned_over: bool
    psap_notified: datetime | None
    emd_notified: datetime | None
    address_determined: datetime | None
    unit_notified: datetime
    on_scene: datetime | None
    called_off: datetime | None
    mutual_aid_requested: datetime | None
    mutual_aid_agency: str
    turnover_submitted_on: date | None
    # All None until an exception report is begun.
    exception_report__pk: int | None
    exception_report__unit_location: str | None
    exception_report__route: str | None
    exception_report__second_agency: str | None
    exception_report__explanation: str | None
    exception_report__prevention: str | None
    exception_report__excusal: str | None
    exception_report__authority_notified_at: datetime | None
    exception_report__root_cause_submitted_on: date | None


MEASURED = MeasuredCall._fields


@dataclass
class Tally:
    name: str
    target_s: float | None
    required_percent: int
    calls: int = 0
    within_target: int = 0
    excused: int = 0
    summary: list[int] = field(default_factory=list)

    def count(self, is_within: bool) -> None:
        self.calls += 1
        self.within_target += is_within

    def _percent_of(self, calls: int) -> float | None:
        # Rounded down, so that a figure shown as 90.0 has met 90.
        return self.within_target * 1000 // calls / 10 if calls else None

    @property
    def percent(self) -> float | None:
        return self._percent_of(self.calls)

    @property
    def percent_without_excused(self) -> float | None:
        return self._percent_of(self.calls - self.excused)

    @property
    def is_met(self) -> bool | None:
        return None if self.percent is None else self.percent >= self.required_percent


@dataclass(frozen=True)
class ReportDue:
    """A call that needs an exception report."""

    call: MeasuredCall
    response_s: float | None
    target_s: float | None
    notice_due: datetime | None = None
    root_cause_due: date | None = None
    priority: int | None = None

    @property
    def missing(self) -> list[str]:
        return missing_items(
            lambda name: getattr(self.call, f"exception_report__{name}" if name in WRITTEN else name)
        )


@dataclass
class Report:
    response: dict[tuple[int, int], Tally]
    summary_labels: list[str]
    processing: dict[str, Tally] = field(default_factory=dict)
    exceptions: list[ReportDue] = field(default_factory=list)
    upgrades: list[ReportDue] = field(default_factory=list)
    unmeasured: dict[str, int] = field(default_factory=lambda: defaultdict(int))
    fictional: int = 0
    # Calls that a processing interval leaves out, by the time that they lack.
    untimed: dict[str, int] = field(default_factory=dict)
    turnovers: list[MeasuredCall] = field(default_factory=list)
    # When the performance report and the mutual aid list are due, if this is a reporting period.
    due_on: date | None = None

    @property
    def unwritten(self) -> int:
        return len({due.call.pk for due in self.exceptions + self.upgrades if due.missing})


def calls_between(region: Region, first: date, last: date) -> QuerySet[Call]:
    if not date(1900, 1, 1) <= first <= last < date(9000, 1, 1):
        raise RefusedError(
            Problem.INVALID, f"{first} to {last} is not a period: check the years and the order."
        )
    return region.ground_calls.filter(
        unit_notified__gte=datetime.combine(first, time(), region.zone),
        unit_notified__lt=datetime.combine(last + timedelta(days=1), time(), region.zone),
    )


def rules_by_version(region: Region) -> Callable[[int], Ground]:
    """Reads each version's text once, and only if a call was recorded under it."""
    versions = {version.pk: version for version in region.policy_versions.filter(published_at__isnull=False)}
    return cache(lambda pk: versions[pk].policy.ground or ground_rules(region))


def business_days_after(start: date, count: int, holidays: tuple[date, ...] = ()) -> date:
    while count:
        start += timedelta(days=1)
        count -= start.weekday() < SATURDAY and start not in holidays
    return start


def _processing_intervals(call: MeasuredCall, targets: Processing) -> Iterator[tuple[str, float, timedelta]]:
    if call.emd_notified is None:
        return
    if call.psap_notified and call.psap_notified <= call.emd_notified:
        yield "PSAP to EMD", targets.psap_to_emd_s, call.emd_notified - call.psap_notified
    elif call.psap_notified and dispatched_priority(call) in targets.unit_to_psap_priorities:
        yield "Unit to PSAP", targets.unit_to_psap_s, call.psap_notified - call.unit_notified
    yield "EMD to unit", targets.emd_to_unit_s, call.unit_notified - call.emd_notified


def _lacking_time(call: MeasuredCall, targets: Processing) -> str | None:
    if call.emd_notified is None:
        return "when the EMD picked up"
    if call.psap_notified is None and dispatched_priority(call) in targets.unit_to_psap_priorities:
        return "when the PSAP had the call or was told"
    return None


def notice_due(notified: datetime, seconds: float, target: float, rules: Ground) -> datetime | None:
    """When the authority must have been told of a delay, if it is long enough to need a notice."""
    limits = rules.reporting
    if seconds * 100 < target * limits.notice_from_percent:
        return None
    return notified + timedelta(hours=limits.notice_hours)


def missed(
    call: MeasuredCall, priority: int, seconds: float, target: float, rules: Ground, region: Region
) -> ReportDue:
    limits = rules.reporting
    if not (notice := notice_due(call.unit_notified, seconds, target, rules)):
        return ReportDue(call, seconds, target, priority=priority)
    occurred_on = call.unit_notified.astimezone(region.zone).date()
    return ReportDue(
        call,
        seconds,
        target,
        notice_due=notice,
        root_cause_due=business_days_after(occurred_on, limits.root_cause_business_days, limits.holidays),
        priority=priority,
    )


def build_report(region: Region, first: date, last: date) -> Report:
    limits = ground_rules(region).reporting
    step, edges = limits.summary_step_min, range(0, limits.summary_until_min, limits.summary_step_min)
    report = Report({}, [*(f"{edge}–{edge + step}" for edge in edges), f"Over {edges[-1] + step}"])
    rules_of = rules_by_version(region)
    calls = calls_between(region, first, last).order_by("unit_notified", "call_id")
    report.due_on = last + timedelta(days=limits.report_due_days)
    for call in map(MeasuredCall._make, calls.values_list(*MEASURED).iterator()):
        rules = rules_of(call.policy_version_id)
        priority = judged_priority(call, rules)
        if call.is_turned_over:
            report.turnovers.append(call)
        report.fictional += call.is_demo
        for name, limit, taken in _processing_intervals(call, rules.processing) if rules.processing else ():
            if name not in report.processing:
                report.processing[name] = Tally(name, limit, limits.compliance_percent)
            report.processing[name].count(taken.total_seconds() <= limit)
        if rules.processing and (lacking := _lacking_time(call, rules.processing)):
            report.untimed[lacking] = report.untimed.get(lacking, 0) + 1
        target = rules.target_s(call.zone, priority)
        seconds = (call.on_scene - call.unit_notified).total_seconds() if call.on_scene else None
        if is_reportable_upgrade(call, rules):
            report.upgrades.append(ReportDue(call, seconds, target, priority=priority))
        if seconds is None or target is None or call.zone is None:
            no_arrival = "been called off" if call.called_off else "no on-scene time"
            report.unmeasured[no_arrival if seconds is None else "no zone"] += 1
            continue
        key = (call.zone, priority)
        if key not in report.response:
            name = f"Zone {call.zone}, Priority {priority}"
            report.response[key] = Tally(
                name, target, limits.compliance_percent, summary=[0] * (len(edges) + 1)
            )
        tally = report.response[key]
        tally.target_s = target
        tally.count(seconds <= target)
        tally.summary[min(max(math.ceil(seconds / (step * 60)) - 1, 0), len(edges))] += 1
        if seconds > target:
            tally.excused += call.exception_report__excusal == Excusal.GRANTED
            report.exceptions.append(missed(call, priority, seconds, target, rules, region))
    report.response, report.unmeasured = dict(sorted(report.response.items())), dict(report.unmeasured)
    return report
