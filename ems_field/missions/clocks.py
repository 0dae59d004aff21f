"""A request's running clocks, and its time chart worked out again with dispatch's ETA."""

from datetime import datetime, timedelta

from ems_field.missions.answers import Comparison, Deadline
from ems_field.missions.deadlines import clock_runs, running
from ems_field.missions.history import standing
from ems_field.missions.models import Event, Request, State
from ems_field.policy.assess import chart_times, may_buy_time
from ems_field.policy.facts import lenient_facts, numbers_in

__all__ = [
    "clock_runs",
    "compare_again",
    "extrication_could_restore_saving",
    "known_arrival_min",
    "latest_useful_at",
    "next_comparison_at",
    "running_clocks",
]

MINUTE = timedelta(minutes=1)
AWAITING_AIRCRAFT = (
    State.AWAITING_APPROVAL,
    State.SUBMITTED,
    State.ACKNOWLEDGED,
    State.STANDING_BY,
    State.ASSIGNED,
    State.EN_ROUTE,
)


def running_clocks(request: Request, events: list[Event], now: datetime) -> list[Deadline]:
    return [
        {
            "code": deadline.code,
            "name": deadline.name,
            "clause": deadline.clause,
            "due_at": deadline.due_at,
            "overdue": deadline.is_overdue(now),
            "advice": deadline.advice,
        }
        for deadline in running(request, events)
    ]


def _eta_at(request: Request, now: datetime) -> datetime | None:
    if request.progress == State.STANDING_BY and request.eta_min is not None:
        return now + timedelta(minutes=request.eta_min)
    return request.eta_at


def _estimate_holds_for(request: Request) -> float | None:
    """The minutes for which the crew's own estimate stands, while dispatch has given no ETA."""
    estimate = numbers_in(lenient_facts(request.facts)[0]).get("air_eta_min")
    limits = (estimate, request.assessment["times"]["latest_air_eta_min"])
    return min((limit for limit in limits if limit is not None), default=None)


def latest_useful_at(request: Request) -> datetime | None:
    latest = request.assessment["times"]["latest_air_eta_min"]
    return None if latest is None else request.times_at + timedelta(minutes=latest)


def compare_again(request: Request, now: datetime) -> Comparison:
    """The time chart with dispatch's ETA, or with the present once that has passed."""
    comparison: Comparison = {
        "latest_useful_at": latest_useful_at(request),
        "times": request.assessment["times"],
        "ground_is_better": False,
    }
    if request.progress not in AWAITING_AIRCRAFT:
        return comparison
    policy, eta_at, holds_for = (
        request.policy_version.policy,
        _eta_at(request, now),
        _estimate_holds_for(request),
    )
    minutes = (max(eta_at or now, now) - request.times_at) // MINUTE
    if eta_at is None and (holds_for is None or minutes <= holds_for):
        return comparison
    times = chart_times(policy, {**request.facts, "air_eta_min": minutes})
    saved = times["saved_min"]
    too_little = saved is not None and saved < (policy.times.threshold_min or 0)
    return comparison | {"times": times, "ground_is_better": too_little}


def extrication_could_restore_saving(request: Request) -> bool:
    return may_buy_time(request.policy_version.policy, request.facts)


def known_arrival_min(request: Request, now: datetime) -> int | None:
    """Counted as the request's other minutes are: the operator's ETA, or the landing once it is recorded."""
    if request.progress in AWAITING_AIRCRAFT:
        eta_at = _eta_at(request, now)
        arrives_at = max(eta_at, now) if eta_at else None
    else:
        steps = {event.action: event.took_place_at for event in standing(request.history)}
        arrives_at = steps.get("land")
        if arrives_at is None and request.eta_at and "depart" in steps:
            arrives_at = min(request.eta_at, steps["depart"])
    return None if arrives_at is None else max(0, (arrives_at - request.times_at) // MINUTE)


def next_comparison_at(request: Request, now: datetime) -> datetime | None:
    """When the result of `compare_again` may next change with no new event."""
    if request.progress not in AWAITING_AIRCRAFT:
        return None
    eta_at, start = _eta_at(request, now), request.times_at
    if request.progress == State.STANDING_BY:
        start, eta_at = start - timedelta(minutes=request.eta_min or 0), now
    elif eta_at is None:
        if (holds_for := _estimate_holds_for(request)) is None:
            return None
        eta_at = start + timedelta(minutes=holds_for)
    return start + ((max(eta_at, now) - start) // MINUTE + 1) * MINUTE
