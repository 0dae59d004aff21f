"""What each action does to a request. An effect may return more facts for its event."""

from ems_field.agencies.models import Person, Role
from ems_field.errors import Problem, RefusedError
from ems_field.missions import amending, conflicts, continuing
from ems_field.missions.alarms import alert_dispatch, withdraw_notices
from ems_field.missions.amendment import as_amendment
from ems_field.missions.arguments import reason_among, required
from ems_field.missions.columns import StoredJson
from ems_field.missions.deadlines import sounding
from ems_field.missions.edits import amendable_fields, noted_edits
from ems_field.missions.flights import (
    ABORT_REASONS,
    DECLINE_REASONS,
    Effect,
    Noted,
    abort,
    assign,
    complete,
    contact,
    decline,
    no_aircraft,
    progress_to,
    reassign,
    release_aircraft,
    update_eta,
)
from ems_field.missions.messages import read_messages, send_message
from ems_field.missions.models import LIVE, OPEN, CancelReason, Kind, Phase, Request, State
from ems_field.missions.place import Place
from ems_field.missions.recording import Stamp
from ems_field.missions.schemas import Action, Commander
from ems_field.missions.selectors import request_for
from ems_field.missions.steps import do_step
from ems_field.missions.transitions import outranking_commander, take_command_first, waiting_question
from ems_field.missions.undoing import undo
from ems_field.missions.values import COMMANDERS_WORD, Approval, Question

__all__ = ["ABORT_REASONS", "DECLINE_REASONS", "EFFECTS", "approval_for_launch"]

PHASES = {State.EN_ROUTE: Phase.EN_ROUTE, State.ON_SCENE: Phase.AT_SCENE}
WITHDRAWN_NOTICE = "Cancellation withdrawn"
KEPT_NOTICE = "The commander keeps this request"


def approval_for_launch(
    request: Request, actor: Person, commander: Commander | None
) -> tuple[StoredJson | None, bool]:
    """The approval that comes with a launch, and whether it must wait for one instead."""
    if commander:
        return commander.model_dump(), False
    if actor.role == Role.COMMANDER:
        return {"how": "app", "name": str(actor)}, False
    return None, actor.role == Role.MEDIC and request.policy_version.policy.requests.commander_approves


def _launch(request: Request, approval: StoredJson | None) -> None:
    if request.kind != Kind.LAUNCH:
        # Only the stand-by was radioed, not this launch.
        request.already_radioed = False
    request.kind, request.state, request.approval = Kind.LAUNCH, State.SUBMITTED, approval
    request.commander_question = request.submitted_at = None
    if request.aircraft:
        request.details = request.details | {"stood_by": request.aircraft.name}
    if Approval.read(approval).is_commanders_word:
        conflicts.close(request)
    release_aircraft(request)


def _start_cancellation(request: Request, *, reason: str, asked_by_id: int, consulted: str) -> Noted:
    request.cancel_reason, request.cancelled_by_id, request.cancel_consulted = reason, asked_by_id, consulted
    request.cancel_phase = PHASES.get(State(request.state), Phase.BEFORE_LIFT_OFF)
    request.commander_question = None
    conflicts.close(request)
    withdraw_notices(request, [WITHDRAWN_NOTICE, KEPT_NOTICE])
    if request.state == State.AWAITING_APPROVAL:
        request.state = State.CANCELLED
    else:
        request.flight_state, request.state = request.state, State.CANCEL_REQUESTED
    return {"reason": reason, "phase": request.cancel_phase, "consulted": consulted}


def approve(request: Request, payload: Action, stamp: Stamp) -> Noted:
    question = waiting_question(request)
    if question and question.action == "cancel":
        consulted = ", ".join(filter(None, [question.consulted, str(stamp.actor)]))
        asked_by_id = question.by_id or stamp.actor.pk
        return _start_cancellation(
            request, reason=question.reason, asked_by_id=asked_by_id, consulted=consulted
        )
    _launch(request, {"how": "app", "name": str(stamp.actor)})
    return None


def deny(request: Request, payload: Action, stamp: Stamp) -> Noted:
    question, request.commander_question = waiting_question(request), None
    if question:
        return {"question": question.action}
    request.state = State.DENIED
    return None


def send_now(request: Request, payload: Action, stamp: Stamp) -> None:
    _launch(request, required(payload.commander, "commander").model_dump())


def upgrade(request: Request, payload: Action, stamp: Stamp) -> Noted:
    approval, waits = approval_for_launch(request, stamp.actor, payload.commander)
    if waits:
        request.commander_question = Question(action="upgrade", by=str(stamp.actor), at=stamp.now).as_json()
        return {"asks_commander": True}
    _launch(request, approval)
    request.already_radioed = bool(payload.already_radioed)
    return None


def acknowledge(request: Request, payload: Action, stamp: Stamp) -> Noted:
    changes, overdue = (
        [words for words in waiting if payload.seen is None or words in payload.seen]
        for waiting in (request.unseen_changes, sounding(request, stamp.now))
    )
    withdraw_notices(request, changes)
    if request.state == State.SUBMITTED:
        request.state = State.ACKNOWLEDGED
    return {"seen": changes, "overdue": overdue}


def _in_words(commander: Commander) -> str:
    who = (commander.name or "IC") if commander.how in COMMANDERS_WORD else "no commander"
    return f"{who} ({commander.how.replace('_', ' ')})"


def cancel(request: Request, payload: Action, stamp: Stamp) -> Noted:
    reason = reason_among(payload, CancelReason.values)
    commander = payload.commander
    consulted = ", ".join(filter(None, [payload.consulted, _in_words(commander) if commander else None]))
    if (
        request.policy_version.policy.requests.cancel_through_commander
        and stamp.actor.role == Role.MEDIC
        and commander is None
        and reason != CancelReason.SCENE_UNSAFE
        and request.state != State.AWAITING_APPROVAL
    ):
        by = stamp.actor
        request.commander_question = Question(
            action="cancel", by=str(by), by_id=by.pk, at=stamp.now, reason=reason, consulted=consulted
        ).as_json()
        return {"asks_commander": True}
    in_command = outranking_commander(request, stamp.actor)
    # Before approval, to cancel is to deny.
    if in_command and request.state == State.AWAITING_APPROVAL and reason != CancelReason.SCENE_UNSAFE:
        raise take_command_first(in_command)
    noted = _start_cancellation(request, reason=reason, asked_by_id=stamp.actor.pk, consulted=consulted)
    is_commanders_word = commander is not None and (not in_command or commander.how in COMMANDERS_WORD)
    if request.state == State.CANCEL_REQUESTED and not is_commanders_word:
        conflicts.weigh_cancellation(request, stamp)
    return noted


def confirm_cancel(request: Request, payload: Action, stamp: Stamp) -> None:
    request.state = State.CANCELLED


def resume(request: Request, payload: Action, stamp: Stamp) -> None:
    if request.state != State.CANCEL_REQUESTED:
        request.commander_question = None
        return
    request.state, request.flight_state = request.flight_state, ""
    request.cancel_reason = request.cancel_phase = request.cancel_consulted = ""
    request.cancelled_by = None
    conflicts.close(request)
    # Dispatch may already have passed the cancellation to the pilot.
    alert_dispatch(request, [WITHDRAWN_NOTICE])


def dispute(request: Request, payload: Action, stamp: Stamp) -> None:
    verb = "relays an objection" if stamp.actor.role == Role.DISPATCHER else "objects"
    said = f": {payload.note.rstrip('.')}" if payload.note else ""
    conflicts.refer_objection(request, f"{stamp.actor} {verb}{said}.", stamp)


def _who_decided(payload: Action, actor: Person) -> str:
    """A dispatcher only passes on what the commander said, or that there is no commander to ask."""
    if actor.role == Role.COMMANDER:
        return str(actor)
    commander = required(payload.commander, "commander")
    if commander.how not in COMMANDERS_WORD and payload.outcome == "cancel":
        raise RefusedError(Problem.CONFLICT, "With no word from a commander, the aircraft continues.")
    return _in_words(commander)


def settle(request: Request, payload: Action, stamp: Stamp) -> Noted:
    outcome, decider = required(payload.outcome, "outcome"), _who_decided(payload, stamp.actor)
    is_cancelling = request.state == State.CANCEL_REQUESTED
    # The entry already names whoever made it.
    by = "" if stamp.actor.role == Role.COMMANDER else f", by {decider}"
    conflicts.close(request)
    if outcome == "keep":
        if is_cancelling:
            resume(request, payload, stamp)
        elif stamp.actor.role == Role.COMMANDER:
            alert_dispatch(request, [KEPT_NOTICE])
        return {"decision": f"the request stands{by}"}
    if is_cancelling:
        request.cancel_consulted = ", ".join(filter(None, [request.cancel_consulted, decider]))
        # Dispatch's time to confirm starts only now.
        request.state_at = stamp.now
    else:
        reason = reason_among(payload, CancelReason.values) if payload.reason else CancelReason.OTHER
        consulted = "" if stamp.actor.role == Role.COMMANDER else decider
        _start_cancellation(request, reason=reason, asked_by_id=stamp.actor.pk, consulted=consulted)
    return {"decision": f"cancel{by}"}


def amend(request: Request, payload: Action, stamp: Stamp) -> Noted:
    before = amendable_fields(request)
    amending.amend(request, payload, stamp)
    noted = noted_edits(request, before) | {"is_late": request.state not in LIVE}
    rules = request.policy_version.policy.landing_zone
    if Place.of(request.incident).held_back(as_amendment(payload), rules):
        noted["edits_said"].append("answers about an earlier landing site were not applied")
        noted["held_back"] = True
    return noted


def link(request: Request, payload: Action, stamp: Stamp) -> Noted:
    earlier = request_for(stamp.actor, required(payload.request_id, "request_id"))
    if earlier == request or earlier.drill != request.drill or earlier.state == State.LINKED:
        raise RefusedError(
            Problem.CONFLICT, "Choose another request to link this one to.", field="request_id"
        )
    is_same_patient = payload.same_patient is not False
    is_flying = earlier.kind == Kind.LAUNCH and earlier.state in (*OPEN, State.TRANSPORTING, State.COMPLETED)
    if is_same_patient and request.kind == Kind.LAUNCH and not is_flying:
        message = "That request is bringing no aircraft, so this launch would be lost in it."
        raise RefusedError(Problem.CONFLICT, message, field="request_id")
    from_incident, was = request.incident_id, Place.of(earlier.incident)
    gained = continuing.names_gained(earlier.incident, source=request.incident)
    ours, theirs = request.incident.commander, earlier.incident.commander
    commander_id = ours.pk if ours and not theirs else None
    earlier.incident.commander = theirs or ours
    raised = continuing.move_to_incident(request, earlier.incident, stamp)
    if ours and theirs and ours != theirs:
        notice = f"Two calls are now one incident: {theirs} is in command, and {ours} no longer is"
        amending.tell_other_requests(earlier.incident, [notice], stamp, through=request)
        raised.append(notice)
    if is_same_patient:
        request.state, request.linked_to = State.LINKED, earlier
        # Joining the incident may have raised changes on it.
        raised += continuing.hand_over_patient(request, request_for(stamp.actor, earlier.pk), stamp)
    place = {"was": was.as_json(), "became": Place.of(earlier.incident).as_json()}
    return {
        "from_incident": str(from_incident),
        "place": place,
        "gained": gained,
        "gained_commander": commander_id,
        "raised": raised,
    }


def take_command(request: Request, payload: Action, stamp: Stamp) -> Noted:
    previous, request.incident.commander = request.incident.commander, stamp.actor
    request.incident.save(update_fields=["commander"])
    return {"from": str(previous)} if previous else None


def change_nothing(request: Request, payload: Action, stamp: Stamp) -> None:
    """For an action that only adds its event."""


EFFECTS: dict[str, Effect] = {
    "approve": approve,
    "deny": deny,
    "send_now": send_now,
    "acknowledge": acknowledge,
    "contact": contact,
    "decline": decline,
    "no_aircraft": no_aircraft,
    "assign": assign,
    "update_eta": update_eta,
    "upgrade": upgrade,
    "lift_off": progress_to(State.EN_ROUTE),
    "land": progress_to(State.ON_SCENE),
    "depart": progress_to(State.TRANSPORTING),
    "complete": complete,
    "cancel": cancel,
    "confirm_cancel": confirm_cancel,
    "continue": resume,
    "abort": abort,
    "amend": amend,
    "link": link,
    "take_command": take_command,
    "dispute": dispute,
    "settle": settle,
    "report_abort": change_nothing,
    "ask_again": change_nothing,
    "reassign": reassign,
    "undo": undo,
    "message": send_message,
    "read_messages": read_messages,
    "step": do_step,
}
