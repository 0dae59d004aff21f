"""Why a case deserves a reviewer's attention. A flag is a prompt, never a finding."""

from datetime import datetime, timedelta
from itertools import zip_longest

from ems_field.agencies.models import Role
from ems_field.missions.clocks import clock_runs
from ems_field.missions.models import LIVE, Event, Kind, Phase, Request, State
from ems_field.policy.landing import lz_warnings

FLAGS = {
    "against_verdict": "Flown against the verdict",
    "not_flown": "Criteria met but not flown",
    "unapproved": "Sent without approval",
    "override": "Dispatcher's override",
    "cancelled_aloft": "Cancelled after lift-off",
    "abort_report": "Abort report due",
    "missed_clock": "Missed clock",
    "refusal": "Refusal lacking capacity or a witness",
    "landing_zone": "Failed landing-zone item",
    "little_saved": "Time saved under the threshold",
    "sent_late": "Sent late from a device",
}
# Nobody is late to lift off while standing by, or while a cancellation waits.
ON_THE_CLOCK = set(LIVE) - {State.STANDING_BY, State.CANCEL_REQUESTED}


def flag_labels(stored: str) -> list[str]:
    return [FLAGS[flag] for flag in stored.split()]


def _state_at(events: list[Event], moment: datetime) -> str:
    return [event.to_state for event in events if event.at <= moment][-1]


def missed_deadlines(request: Request, events: list[Event]) -> list[tuple[str, datetime]]:
    """The name and time of deadlines that were passed, and those that will be if nothing more happens."""
    policy = request.policy_version.policy
    moves = [event for event in events if event.from_state != event.to_state]
    runs: list[tuple[str, datetime, datetime | None]] = []
    for move, following in zip_longest(moves, moves[1:]):
        stopped = following.at if following else None
        is_answered = following and following.action != "cancel"
        if move.to_state in (State.SUBMITTED, State.CANCEL_REQUESTED):
            name = "Dispatch's answer" if move.to_state == State.SUBMITTED else "Confirming the cancellation"
            runs.append((name, move.at + timedelta(seconds=policy.requests.acknowledge_s), stopped))
        elif move.to_state == State.AWAITING_APPROVAL and not is_answered:
            due = move.at + timedelta(seconds=policy.requests.approval_nudge_s)
            runs.append(("Commander's answer", due, stopped))
        elif move.to_state == State.ABORTED and (hours := policy.dispatch.abort_report_hours):
            filed = next((event.at for event in events if event.action == "report_abort"), None)
            runs.append(("Abort report", move.at + timedelta(hours=hours), filed))
    for clock in policy.dispatch.clocks:
        for started, stopped in clock_runs(events, clock):
            due = started + timedelta(minutes=clock.minutes)
            if _state_at(events, due) in ON_THE_CLOCK:
                runs.append((f"{clock.name} ({clock.clause})", due, stopped))
    return [(name, due) for name, due, stopped in runs if stopped is None or stopped > due]


def flags_for(
    request: Request, events: list[Event], actual_saved_min: float | None, *, missed_clock: bool
) -> list[str]:
    policy, zone = request.policy_version.policy, request.incident.landing_zone
    actions = {event.action for event in events}
    launched = request.kind == Kind.LAUNCH and request.submitted_at is not None
    threshold = policy.times.threshold_min
    raised = {
        "against_verdict": launched and request.verdict in ("not_indicated", "excluded"),
        "not_flown": request.kind != Kind.STATUS_CHECK
        and request.verdict == "indicated"
        and request.state not in (*LIVE, State.LINKED)
        and "depart" not in actions,
        "unapproved": launched
        and policy.requests.commander_approves
        and request.author.role == Role.MEDIC
        and (request.approval or {}).get("how") in (None, "unreachable", "none_on_scene"),
        "override": request.author.role == Role.DISPATCHER and "override_reason" in request.details,
        "cancelled_aloft": request.state == State.CANCELLED
        and (request.cancel_phase != Phase.BEFORE_LIFT_OFF or "lift_off" in actions),
        "abort_report": request.state == State.ABORTED
        and policy.dispatch.abort_report_hours
        and "report_abort" not in actions,
        "missed_clock": missed_clock,
        "refusal": any(
            refusal.concerns and not refusal.drill and refusal.region_id == request.region_id
            for refusal in request.refusals.all()
        ),
        "landing_zone": lz_warnings(policy, zone, zone.get("night")),
        "little_saved": threshold is not None
        and actual_saved_min is not None
        and actual_saved_min < threshold,
        "sent_late": (request.received_at - request.created_at).total_seconds()
        > policy.requests.unsent_launch_hold_s,
    }
    return [flag for flag, is_raised in raised.items() if is_raised]
