"""A period's performance. Each call is judged by the policy version it was recorded under."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any

from django.db.models import QuerySet

from ems_field.agencies.models import Region
from ems_field.errors import Problem, RefusedError
from ems_field.ground.models import Call, Excusal
from ems_field.ground.rules import ground_rules
from ems_field.policy.ground import Ground, Processing

MEASURED = (
    *("pk", "call_id", "policy_version_id", "priority", "zone", "is_upgraded", "is_demo"),
    *("psap_notified", "emd_notified", "unit_notified", "on_scene", "exception_report__pk"),
    *("exception_report__excusal", "exception_report__authority_notified_at"),
    "exception_report__root_cause_submitted_on",
)
SATURDAY = 5
USUAL_PERIOD = timedelta(days=30)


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

    call: Any
    response_s: float | None
    target_s: float | None
    notice_due: datetime | None = None
    root_cause_due: date | None = None


@dataclass
class Report:
    response: dict[tuple[int, int], Tally]
    summary_labels: list[str]
    processing: dict[str, Tally] = field(default_factory=dict)
    exceptions: list[ReportDue] = field(default_factory=list)
    upgrades: list[ReportDue] = field(default_factory=list)
    unmeasured: dict[str, int] = field(default_factory=lambda: defaultdict(int))
    fictional: int = 0

    @property
    def unwritten(self) -> int:
        return len(
            {due.call.pk for due in self.exceptions + self.upgrades if not due.call.exception_report__pk}
        )


def calls_between(region: Region, first: date, last: date) -> QuerySet[Call]:
    if not date(1900, 1, 1) <= first <= last < date(9000, 1, 1):
        raise RefusedError(
            Problem.INVALID, f"{first} to {last} is not a period: check the years and the order."
        )
    return region.ground_calls.filter(
        unit_notified__gte=datetime.combine(first, time(), region.zone),
        unit_notified__lt=datetime.combine(last + timedelta(days=1), time(), region.zone),
    )


def business_days_after(start: date, count: int, holidays: tuple[date, ...] = ()) -> date:
    while count:
        start += timedelta(days=1)
        count -= start.weekday() < SATURDAY and start not in holidays
    return start


def _processing_intervals(call: Any, targets: Processing) -> Iterator[tuple[str, float, timedelta]]:
    if call.emd_notified is None:
        return
    if call.psap_notified and call.psap_notified <= call.emd_notified:
        yield "PSAP to EMD", targets.psap_to_emd_s, call.emd_notified - call.psap_notified
    elif call.psap_notified and call.priority in targets.unit_to_psap_priorities:
        yield "Unit to PSAP", targets.unit_to_psap_s, call.psap_notified - call.unit_notified
    yield "EMD to unit", targets.emd_to_unit_s, call.unit_notified - call.emd_notified


def _missed(call: Any, seconds: float, target: float, rules: Ground, region: Region) -> ReportDue:
    limits = rules.reporting
    if seconds * 100 < target * limits.notice_from_percent:
        return ReportDue(call, seconds, target)
    occurred_on = call.unit_notified.astimezone(region.zone).date()
    return ReportDue(
        call,
        seconds,
        target,
        notice_due=call.unit_notified + timedelta(hours=limits.notice_hours),
        root_cause_due=business_days_after(occurred_on, limits.root_cause_business_days, limits.holidays),
    )


def build_report(region: Region, first: date, last: date) -> Report:
    current = ground_rules(region)
    limits = current.reporting
    step, edges = limits.summary_step_min, range(0, limits.summary_until_min, limits.summary_step_min)
    report = Report({}, [*(f"{edge}–{edge + step}" for edge in edges), f"Over {edges[-1] + step}"])
    sources = region.policy_versions.filter(published_at__isnull=False)
    versions = {version.pk: version for version in sources}
    rules_by_version: dict[int, Ground] = {}
    calls: Any = calls_between(region, first, last).order_by("unit_notified", "call_id")
    for call in calls.values_list(*MEASURED, named=True).iterator():
        if call.policy_version_id not in rules_by_version:
            rules_by_version[call.policy_version_id] = (
                versions[call.policy_version_id].policy.ground or current
            )
        rules = rules_by_version[call.policy_version_id]
        report.fictional += call.is_demo
        for name, limit, taken in _processing_intervals(call, rules.processing) if rules.processing else ():
            if name not in report.processing:
                report.processing[name] = Tally(name, limit, limits.compliance_percent)
            report.processing[name].count(taken.total_seconds() <= limit)
        target = rules.target_s(call.zone, call.priority)
        seconds = (call.on_scene - call.unit_notified).total_seconds() if call.on_scene else None
        if call.is_upgraded and call.priority in rules.reporting.upgrade_report_priorities:
            report.upgrades.append(ReportDue(call, seconds, target))
        if seconds is None or target is None:
            report.unmeasured["no on-scene time" if seconds is None else "no zone"] += 1
            continue
        key = (call.zone, call.priority)
        if key not in report.response:
            name = f"Zone {call.zone}, Priority {call.priority}"
            report.response[key] = Tally(
                name, target, limits.compliance_percent, summary=[0] * (len(edges) + 1)
            )
        tally = report.response[key]
        tally.target_s = target
        tally.count(seconds <= target)
        tally.summary[min(max(math.ceil(seconds / (step * 60)) - 1, 0), len(edges))] += 1
        if seconds > target:
            tally.excused += call.exception_report__excusal == Excusal.GRANTED
            report.exceptions.append(_missed(call, seconds, target, rules, region))
    report.response, report.unmeasured = dict(sorted(report.response.items())), dict(report.unmeasured)
    return report
