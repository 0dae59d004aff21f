"""The one list of a request's deadlines, past and running, for the boards, escalation and review.

They are worked out from stored times, so they show even while the worker is down.
"""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from math import ceil, floor, inf
from typing import NamedTuple

from ems_field.agencies.models import Role
from ems_field.missions.abort_reports import reports_owed
from ems_field.missions.history import standing
from ems_field.missions.models import LIVE, SEEKING, Event, Kind, Request, State
from ems_field.missions.values import Conflict, Question
from ems_field.policy.procedures import Clock
from ems_field.policy.schema import Policy

# A dispatcher may skip forward, and the steps skipped count as done.
STEPS = ("acknowledge", "assign", "lift_off", "land", "depart", "complete")
# Nobody is late to lift off while standing by, or while a cancellation waits.
ON_HOLD = (State.STANDING_BY, State.CANCEL_REQUESTED)
# The deadlines that dispatch must meet.
FOR_DISPATCH = frozenset(("acknowledge", "confirm_cancel", "change"))
INBOUND = (State.ASSIGNED, State.EN_ROUTE)
# Machines' clocks differ by less than this. A start further ahead means that ours was set back.
CLOCK_SLACK = timedelta(seconds=30)
ALARMS_AGAIN_AFTER = timedelta(minutes=5)
# With no aircraft on its way, and no word from its crew for this long, a request may no longer be wanted.
UNHEARD_AFTER = timedelta(minutes=30)


class Wait(NamedTuple):
    name: str
    advice: str = ""
    # When it passes, somebody is chased. It counts as missed only if no answer ever comes.
    is_prompt: bool = False


WAITS = {
    "approval": Wait("Commander's answer", "Raise the commander or the crew by radio.", is_prompt=True),
    "acknowledge": Wait("Acknowledge"),
    "conflict": Wait("Commander's decision", "Raise the commander by radio.", is_prompt=True),
    "confirm_cancel": Wait("Confirm the cancellation"),
    "change": Wait("Acknowledge a change"),
    "arrival": Wait("Aircraft's arrival", "The aircraft is past its ETA. Ask the operator where it is."),
    "abort_report": Wait("Abort report"),
}
WAITS_OF_STATES = {
    State.AWAITING_APPROVAL: "approval",
    State.SUBMITTED: "acknowledge",
    State.CANCEL_REQUESTED: "confirm_cancel",
}
ANSWERS = ("approve", "deny", "send_now", "settle")


class Deadline(NamedTuple):
    code: str
    name: str
    clause: str
    advice: str
    started_at: datetime
    due_at: datetime
    # None while it runs.
    stopped_at: datetime | None = None

    @property
    def title(self) -> str:
        return f"{self.name} ({self.clause})" if self.clause else self.name

    def is_overdue(self, now: datetime) -> bool:
        return self.stopped_at is None and (now > self.due_at or self.started_at > now + CLOCK_SLACK)


def _allowed(policy: Policy, code: str) -> timedelta:
    match code:
        case "approval":
            return timedelta(seconds=policy.requests.approval_nudge_s)
        case "arrival":
            return timedelta(minutes=policy.dispatch.arrival_grace_min)
        case "abort_report":
            return timedelta(hours=policy.dispatch.abort_report_hours or 0)
    return timedelta(seconds=policy.requests.acknowledge_s)


def _deadline(request: Request, code: str, start: datetime, stop: datetime | None = None) -> Deadline:
    wait, due_at = WAITS[code], start + _allowed(request.policy_version.policy, code)
    if code == "arrival":
        # It counts from the ETA, which is rightly in the future.
        start = min(start, request.state_at)
    return Deadline(code, wait.name, "", wait.advice, start, due_at, stop)


def open_waits(request: Request) -> dict[str, datetime]:
    """What the request waits for, and since when. Past deadlines come from each event's copy."""
    question, conflict = (
        Question.read_if_any(request.commander_question),
        Conflict.read_if_any(request.conflict),
    )
    waits: dict[str, datetime | None] = {}
    if request.state in WAITS_OF_STATES and not (conflict and request.state == State.CANCEL_REQUESTED):
        waits[WAITS_OF_STATES[State(request.state)]] = request.state_at
    if question:
        waits["approval"] = question.at
    if conflict:
        waits["conflict"] = conflict.at
    waits["change"] = request.unseen_since
    if request.progress in INBOUND:
        waits["arrival"] = request.eta_at
    return {code: since for code, since in waits.items() if since}


def running_waits(request: Request) -> list[Deadline]:
    """The running deadlines that can be worked out without reading the request's events."""
    return [_deadline(request, code, since) for code, since in open_waits(request).items()]


def _waits_after_each(events: list[Event]) -> Iterator[tuple[Event, dict[str, datetime]]]:
    """Release 1.0.0's events store no waits, so theirs are inferred from states and settlements."""
    waits: dict[str, datetime] = {}
    for position, event in enumerate(events):
        if event.waits is not None:
            waits = {code: datetime.fromisoformat(since) for code, since in event.waits.items()}
        elif event.from_state != event.to_state or event.action == "settle":
            code = WAITS_OF_STATES.get(State(event.to_state))
            later = (
                one
                for one in events[position + 1 :]
                if one.to_state != event.to_state or one.action == "settle"
            )
            if code == "confirm_cancel" and next(later, event).action == "settle" != event.action:
                code = "conflict"
            waits = {code: event.at} if code else {}
        yield event, waits


def _past_waits(request: Request, events: list[Event]) -> Iterator[Deadline]:
    before: dict[str, datetime] = {}
    for event, waits in _waits_after_each(events):
        for code, since in before.items():
            if waits.get(code) != since and not (WAITS[code].is_prompt and event.action in ANSWERS):
                yield _deadline(request, code, since, event.took_place_at)
        before = waits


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
        starts = (done[-1] in clock.starts or looks_again) and event.to_state in LIVE
        loses_aircraft = event.action in ("decline", "standby_released")
        is_over = loses_aircraft or event.to_state not in LIVE or done == ("submit",)
        if started and (starts or is_over or set(done) & set(clock.stops)):
            yield started, event.took_place_at
            started = None
        if starts:
            started = event.took_place_at
    if started:
        yield started, None


def _holds(events: list[Event]) -> Iterator[tuple[datetime, datetime | None]]:
    since = None
    for event in events:
        if event.to_state in ON_HOLD:
            since = since or event.at
        elif since:
            yield since, event.at
            since = None
    if since:
        yield since, None


def _policy_clocks(request: Request, events: list[Event]) -> Iterator[Deadline]:
    holds = list(_holds(events))
    for clock in request.policy_version.policy.dispatch.clocks:
        for started, stopped in clock_runs(events, clock):
            due_at, stopped_at = started + timedelta(minutes=clock.minutes), stopped
            for held, released in holds:
                if released is None:
                    stopped_at = min(max(held, started), stopped_at or max(held, started))
                elif released > started and held <= due_at:
                    due_at += released - max(held, started)
            yield Deadline("policy", clock.name, clock.clause, clock.overdue, started, due_at, stopped_at)


def _abort_report(request: Request, events: list[Event]) -> Iterator[Deadline]:
    """An abort report has a deadline only once the request has closed."""
    for dropped_out, filed in () if request.state in LIVE else reports_owed(request, events):
        yield _deadline(request, "abort_report", dropped_out.at, filed.at if filed else None)


def deadlines(request: Request, events: list[Event]) -> list[Deadline]:
    return [
        *running_waits(request),
        *_policy_clocks(request, standing(events)),
        *_abort_report(request, events),
        *_past_waits(request, events),
    ]


def running(request: Request, events: list[Event]) -> list[Deadline]:
    return [deadline for deadline in deadlines(request, events) if deadline.stopped_at is None]


def overdue_words(deadline: Deadline) -> str:
    return f"Overdue: {deadline.title}"


def quiet_until(deadline: Deadline, events: list[Event]) -> datetime | None:
    """An acknowledgement silences an overdue deadline for a while, never for good."""
    heard = (
        event.at
        for event in reversed(standing(events))
        if overdue_words(deadline) in event.data.get("overdue", ())
    )
    latest = next(heard, None)
    return (
        latest + ALARMS_AGAIN_AFTER
        if latest and (latest > deadline.due_at or latest < deadline.started_at - CLOCK_SLACK)
        else None
    )


def sounding(request: Request, now: datetime) -> list[str]:
    """The overdue deadlines that alarm dispatch, beyond those whose own state already does."""
    if request.state not in LIVE:
        return []
    return [
        overdue_words(deadline)
        for deadline in running(request, request.history)
        if deadline.is_overdue(now)
        and deadline.code not in ("acknowledge", "confirm_cancel", "change")
        and not now
        < (quiet_until(deadline, request.history) or now)
        <= now + ALARMS_AGAIN_AFTER + CLOCK_SLACK
    ]


def _last_asked_at(request: Request) -> datetime | None:
    """When it was last asked for or spoken of, while no aircraft is coming. An approval does not count."""
    waits = request.state in (State.AWAITING_APPROVAL, State.STANDING_BY, *SEEKING)
    if request.kind == Kind.STATUS_CHECK or not waits:
        return None
    return max(
        (
            event.at
            for event in request.history
            if event.action in ("create", "upgrade", "amend")
            or (event.action == "message" and event.data["role"] == Role.MEDIC)
        ),
        default=None,
    )


def unheard_since(request: Request, now: datetime) -> datetime | None:
    """The crew's last word, if that was long ago. It alarms nobody, and review counts it against nobody."""
    asked_at = _last_asked_at(request)
    return asked_at if asked_at and now >= asked_at + UNHEARD_AFTER else None


def deadline_moments(request: Request) -> Iterator[datetime | None]:
    """When one of its deadlines may begin or cease to alarm, and when it counts as unheard."""
    if asked_at := _last_asked_at(request):
        yield asked_at + UNHEARD_AFTER
    for deadline in running(request, request.history):
        yield deadline.started_at - CLOCK_SLACK
        yield deadline.due_at
        yield quiet_until(deadline, request.history)


def steady_span(moments: Iterable[datetime | None], now: datetime) -> tuple[float, float]:
    """From the last of `moments` to the next, in whole seconds since 1970."""
    seconds, now_s = [moment.timestamp() for moment in moments if moment], now.timestamp()
    return (
        max((floor(moment) for moment in seconds if moment <= now_s), default=0),
        min((ceil(moment) for moment in seconds if moment > now_s), default=inf),
    )
