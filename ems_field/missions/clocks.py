"""Deadlines, worked out from stored times so that they show even while the worker is down."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from ems_field.missions.models import LIVE, Event, Request, State
from ems_field.policy.assess import assess
from ems_field.policy.facts import lenient_facts
from ems_field.policy.procedures import Clock

AWAITING_AIRCRAFT = (
    State.AWAITING_APPROVAL,
    State.SUBMITTED,
    State.ACKNOWLEDGED,
    State.STANDING_BY,
    State.ASSIGNED,
    State.EN_ROUTE,
)
# A dispatcher may skip forward, and the steps skipped count as done.
STEPS = ("acknowledge", "assign", "lift_off", "land", "depart", "complete")
ENDS_EVERY_CLOCK = ("decline", "abort", "confirm_cancel", "link")


def _steps_done(event: Event) -> tuple[str, ...]:
    if event.to_state == State.SUBMITTED and event.from_state != State.SUBMITTED:
        return ("submit",)
    if event.action in STEPS:
        return STEPS[: STEPS.index(event.action) + 1]
    return (event.action,)


def clock_runs(events: list[Event], clock: Clock) -> Iterator[tuple[datetime, datetime | None]]:
    """Each start and stop of a policy's clock. The last has no stop if it is still running."""
    started = None
    for event in events:
        if event.action == "acknowledge" and event.from_state != State.SUBMITTED:
            continue
        done = _steps_done(event)
        looks_again = event.action in ("contact", "standby_released") and "acknowledge" in clock.starts
        starts = done[-1] in clock.starts or looks_again
        if started and (starts or set(done) & set(clock.stops) or event.action in ENDS_EVERY_CLOCK):
            yield started, event.at
            started = None
        if starts:
            started = event.at
    if started:
        yield started, None


def running_clocks(request: Request, events: list[Event], now: datetime) -> list[dict[str, Any]]:
    policy = request.policy_version.policy
    deadlines: list[tuple[str, str, datetime, str]] = []
    patience = timedelta(seconds=policy.requests.acknowledge_s)
    if request.state == State.SUBMITTED:
        deadlines.append(("Acknowledge", "", request.state_at + patience, ""))
    if request.conflict:
        due_at = datetime.fromisoformat(request.conflict["at"]) + patience
        deadlines.append(("Commander's decision", "", due_at, "Raise the commander by radio."))
    elif request.state == State.CANCEL_REQUESTED:
        deadlines.append(("Confirm the cancellation", "", request.state_at + patience, ""))
    if request.state in LIVE and request.state not in (State.CANCEL_REQUESTED, State.STANDING_BY):
        deadlines += [
            (clock.name, clock.clause, started + timedelta(minutes=clock.minutes), clock.overdue)
            for clock in policy.dispatch.clocks
            for started, stopped in clock_runs(events, clock)
            if stopped is None
        ]
    hours = policy.dispatch.abort_report_hours
    if hours and request.state == State.ABORTED and all(event.action != "report_abort" for event in events):
        deadlines.append(("Abort report", "", request.state_at + timedelta(hours=hours), ""))
    return [
        {"name": name, "clause": clause, "due_at": due_at, "overdue": now > due_at, "advice": advice}
        for name, clause, due_at, advice in deadlines
    ]


def compare_again(request: Request, now: datetime) -> dict[str, Any]:
    """The time chart with dispatch's ETA, or with the present once that has passed."""
    latest = request.assessment["times"]["latest_air_eta_min"]
    comparison = {
        "latest_useful_at": None if latest is None else request.times_at + timedelta(minutes=latest),
        "times": request.assessment["times"],
        "ground_is_better": False,
    }
    if request.progress not in AWAITING_AIRCRAFT:
        return comparison
    policy = request.policy_version.policy
    facts, _ = lenient_facts(request.facts)
    eta_at = request.eta_at
    if request.progress == State.STANDING_BY and request.eta_min is not None:
        eta_at = now + timedelta(minutes=request.eta_min)
    minutes = (max(eta_at or now, now) - request.times_at) // timedelta(minutes=1)
    estimate: Any = facts.get("air_eta_min")
    if eta_at is None and (estimate is None or minutes <= estimate) and (latest is None or minutes <= latest):
        return comparison
    times = assess(policy, {**facts, "air_eta_min": minutes})["times"]
    saved = times["saved_min"]
    too_little = saved is not None and saved < (policy.times.threshold_min or 0)
    return comparison | {"times": times, "ground_is_better": too_little}
