"""Why a case deserves a reviewer's attention. A flag is a prompt, never a finding."""

from datetime import timedelta
from itertools import pairwise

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


def _missed_a_clock(request: Request, events: list[Event]) -> bool:
    policy = request.policy_version.policy
    moves = [event for event in events if event.from_state != event.to_state]
    return any(
        earlier.to_state in (State.SUBMITTED, State.CANCEL_REQUESTED)
        and (later.at - earlier.at).total_seconds() > policy.requests.acknowledge_s
        for earlier, later in pairwise(moves)
    ) or any(
        stopped and stopped - started > timedelta(minutes=clock.minutes)
        for clock in policy.dispatch.clocks
        for started, stopped in clock_runs(events, clock)
    )


def flags_for(request: Request, events: list[Event], actual_saved_min: float | None) -> list[str]:
    """All but "refusal", which is read from the refusals themselves since they arrive separately."""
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
        "missed_clock": _missed_a_clock(request, events),
        "landing_zone": lz_warnings(policy, zone, zone.get("night")),
        "little_saved": threshold is not None
        and actual_saved_min is not None
        and actual_saved_min < threshold,
        "sent_late": (request.received_at - request.created_at).total_seconds()
        > policy.requests.unsent_launch_hold_s,
    }
    return [flag for flag, is_raised in raised.items() if is_raised]
