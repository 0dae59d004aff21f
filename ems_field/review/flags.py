"""Why a case deserves a reviewer's attention. A flag is a prompt, never a finding."""

from collections.abc import Sequence
from datetime import datetime

from ems_field.agencies.models import Role
from ems_field.missions.abort_reports import reports_owed
from ems_field.missions.consults import lacks_consult
from ems_field.missions.deadlines import deadlines
from ems_field.missions.history import standing
from ems_field.missions.models import LIVE, CancelReason, Event, Kind, Phase, Request, State
from ems_field.missions.place import LandingZone
from ems_field.missions.snapshots import snapshots_of
from ems_field.missions.values import Approval, details_of
from ems_field.review.launches import (
    broken_arrival_rules,
    dispatcher_upgraded_matrix_standby,
    started_against_matrix,
)
from ems_field.review.transport import refusals_of

FLAGS = {
    "against_verdict": "Launch asked for against the verdict",
    "unjudged": "Flown with no criteria established",
    "not_flown": "Criteria met but not flown",
    "unapproved": "Sent without approval",
    "no_consult": "Physician's consult not recorded",
    "override": "Dispatcher's override",
    "before_arrival": "Launch asked for against the before-arrival rules",
    "unapproved_cancel": "Cancelled without the commander",
    "cancelled_aloft": "Cancelled after lift-off",
    "abort_report": "Abort report due",
    "missed_clock": "Missed clock",
    "refusal": "Refusal lacking capacity or a witness",
    "landing_zone": "Failed landing-zone item",
    "little_saved": "Time saved under the threshold",
    "sent_late": "Sent late from a device",
}


def flag_labels(stored: str) -> list[str]:
    return [FLAGS[flag] for flag in stored.split()]


def missed_deadlines(request: Request, events: list[Event]) -> list[tuple[str, datetime]]:
    """The name and time of deadlines that were passed, and those that will be if nothing more happens."""
    return [
        (deadline.title, deadline.due_at)
        for deadline in deadlines(request, events)
        if deadline.stopped_at is None or deadline.stopped_at > deadline.due_at
    ]


def _cancelled_without_commander(request: Request, events: list[Event]) -> bool:
    """The policy cancels through the commander, and whoever cancelled said that there was none to ask."""
    decisions = [event for event in standing(events) if event.action in ("cancel", "settle")]
    commander = decisions[-1].data.get("commander") if decisions else None
    return (
        request.policy_version.policy.requests.cancel_through_commander
        and request.state == State.CANCELLED
        and request.submitted_at is not None
        and request.cancel_reason != CancelReason.SCENE_UNSAFE
        and commander is not None
        and not Approval.read(commander).is_commanders_word
    )


def met_criteria(*requests: Request) -> bool:
    return any(snapshot.verdict == "indicated" for one in requests for snapshot in snapshots_of(one))


def _left_unjudged(request: Request, earlier: Sequence[Request]) -> bool:
    """The verdict lacked answers at departure, and none was for flying, even with dispatch's ETA."""
    own = [snapshot for snapshot in snapshots_of(request) if snapshot.moment in ("request", "departure")]
    before = [snapshot for one in earlier for snapshot in snapshots_of(one) if snapshot.moment != "late"]
    verdicts = {snapshot.verdict_with_eta or snapshot.verdict for snapshot in (*own, *before)}
    lacked_answers = any(one.moment == "departure" and one.verdict == "incomplete" for one in own)
    return lacked_answers and not verdicts & {"indicated", "consider"}


def flags_for(
    request: Request,
    events: list[Event],
    actual_saved_min: float | None,
    *,
    missed_clock: bool,
    earlier: Sequence[Request] = (),
) -> list[str]:
    """`earlier` are the requests that had this one's patient before."""
    policy, zone = request.policy_version.policy, LandingZone.read(request.incident.landing_zone)
    actions = {event.action for event in standing(events)}
    launched = request.kind == Kind.LAUNCH and request.submitted_at is not None
    threshold = policy.times.threshold_min
    known = snapshots_of(request)
    decided = {snapshot.verdict for snapshot in known if snapshot.moment in ("request", "departure")}
    since_sending = [snapshot for snapshot in known if snapshot.moment != "request"]
    raised = {
        "against_verdict": launched and decided & {"not_indicated", "excluded"},
        "unjudged": "depart" in actions and _left_unjudged(request, earlier),
        "not_flown": request.kind != Kind.STATUS_CHECK
        and met_criteria(request, *earlier)
        and request.state not in (*LIVE, State.LINKED)
        and not actions & {"depart", "ask_again"},
        "unapproved": launched
        and policy.requests.commander_approves
        and request.author.role == Role.MEDIC
        and not Approval.read(request.approval).is_commanders_word,
        # A crew with a patient in its hands may record the call afterwards, until the request closes.
        "no_consult": lacks_consult(request.assessment, request.details.get("consults"))
        if request.state in LIVE
        else request.state != State.LINKED
        and any(snapshot.lacks_consult for snapshot in known if snapshot.moment in ("closing", "late")),
        "override": dispatcher_upgraded_matrix_standby(request, events)
        or (
            request.author.role == Role.DISPATCHER
            and (
                details_of(request).override_reason
                or any(snapshot.is_override for snapshot in known)
                or started_against_matrix(request, events)
            )
        ),
        "before_arrival": broken_arrival_rules(request, events),
        "unapproved_cancel": _cancelled_without_commander(request, events),
        "cancelled_aloft": request.state == State.CANCELLED
        and (request.cancel_phase != Phase.BEFORE_LIFT_OFF or "lift_off" in actions),
        "abort_report": any(owed.filed is None for owed in reports_owed(request, events)),
        "missed_clock": missed_clock,
        "refusal": any(refusal.concerns for refusal in refusals_of(request)),
        "landing_zone": any(snapshot.failed_landing_checks for snapshot in since_sending)
        or (request.state in LIVE and zone.warnings(policy)),
        "little_saved": threshold is not None
        and actual_saved_min is not None
        and actual_saved_min < threshold,
        "sent_late": (request.received_at - request.created_at).total_seconds()
        > policy.requests.unsent_launch_hold_s,
    }
    return [flag for flag, is_raised in raised.items() if is_raised]
