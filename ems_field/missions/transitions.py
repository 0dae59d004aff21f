"""The one table of who may do what from which state. `effects` says where each action leads."""

from typing import NamedTuple

from django.utils import timezone

from ems_field.agencies.models import Person, Role
from ems_field.errors import Problem, RefusedError
from ems_field.missions.abort_reports import reports_owed
from ems_field.missions.deadlines import sounding
from ems_field.missions.history import undoable
from ems_field.missions.models import LIVE, OPEN, SEEKING, UNSERVED, CancelReason, Kind, Request, State
from ems_field.missions.values import Question

MEDIC, COMMANDER, DISPATCHER = (Role.MEDIC,), (Role.COMMANDER,), (Role.DISPATCHER,)
CREW = MEDIC + COMMANDER + DISPATCHER
FLYING = (State.ASSIGNED, State.EN_ROUTE, State.ON_SCENE, State.TRANSPORTING)


class Transition(NamedTuple):
    roles: tuple[Role, ...]
    states: tuple[State, ...]
    # The action reports the flight, which goes on while a cancellation waits.
    reports_flight: bool = False


TRANSITIONS = {
    "approve": Transition(COMMANDER, (State.AWAITING_APPROVAL,)),
    "deny": Transition(COMMANDER, (State.AWAITING_APPROVAL,)),
    "send_now": Transition(MEDIC + DISPATCHER, (State.AWAITING_APPROVAL,)),
    "acknowledge": Transition(DISPATCHER, (State.SUBMITTED,)),
    "contact": Transition(DISPATCHER, SEEKING),
    "decline": Transition(DISPATCHER, (State.ACKNOWLEDGED, State.STANDING_BY, State.ASSIGNED)),
    "no_aircraft": Transition(DISPATCHER, (State.ACKNOWLEDGED,)),
    "assign": Transition(DISPATCHER, SEEKING),
    "update_eta": Transition(DISPATCHER, (State.STANDING_BY, State.ASSIGNED, State.EN_ROUTE), True),
    "upgrade": Transition(CREW, OPEN),
    "lift_off": Transition(DISPATCHER, FLYING[:1], True),
    "land": Transition(DISPATCHER, FLYING[:2], True),
    "depart": Transition(DISPATCHER, FLYING[:3], True),
    "complete": Transition(DISPATCHER, FLYING[2:], True),
    "cancel": Transition(CREW, (State.AWAITING_APPROVAL, *OPEN)),
    "confirm_cancel": Transition(DISPATCHER, (State.CANCEL_REQUESTED,)),
    "continue": Transition(CREW, (State.CANCEL_REQUESTED,)),
    "abort": Transition(DISPATCHER, (*FLYING, State.CANCEL_REQUESTED)),
    "amend": Transition(CREW, tuple(State)),
    "link": Transition(DISPATCHER, SEEKING),
    "take_command": Transition(COMMANDER, LIVE),
    "dispute": Transition(MEDIC + DISPATCHER, (*OPEN, State.CANCEL_REQUESTED)),
    "settle": Transition(COMMANDER + DISPATCHER, ()),
    "report_abort": Transition((Role.DISPATCHER, Role.STAFF), (State.ABORTED,)),
    "ask_again": Transition(CREW, UNSERVED),
    "reassign": Transition(DISPATCHER, (State.STANDING_BY, *FLYING), True),
    "undo": Transition(DISPATCHER, ()),
    "message": Transition(CREW, LIVE),
    "read_messages": Transition(MEDIC, tuple(State)),
    "step": Transition(CREW, tuple(State)),
}


def waiting_question(request: Request) -> Question | None:
    """A question lapses once the request is no longer open, as when the patient is aboard."""
    return Question.read_if_any(request.commander_question) if request.state in OPEN else None


def _answers_something_waiting(request: Request, action: str) -> bool:
    question = waiting_question(request)
    match action:
        case "approve" | "deny":
            return question is not None
        case "send_now":
            return question is not None and question.action == "upgrade"
        case "continue":
            return question is not None and question.action == "cancel"
        case "acknowledge":
            return bool(request.unseen_changes or sounding(request, timezone.now()))
        case "undo":
            return bool(undoable(request, timezone.now()))
        case "report_abort" if request.policy_version.policy.dispatch.abort_report_hours:
            return any(not owed.filed for owed in reports_owed(request, request.history))
        case "settle":
            return request.conflict is not None
    return False


def outranking_commander(request: Request, actor: Person) -> Person | None:
    """Whoever is in command of the incident, if `actor` is some other commander."""
    in_command = request.incident.commander
    return in_command if actor.role == Role.COMMANDER and in_command != actor else None


def _is_for_the_one_in_command(request: Request, action: str, actor: Person) -> bool:
    question = waiting_question(request)
    if action == "approve":
        return question is not None and question.action == "cancel"
    return action in ("deny", "settle") or (action == "continue" and actor.pk != request.cancelled_by_id)


def take_command_first(in_command: Person) -> RefusedError:
    return RefusedError(Problem.CONFLICT, f"{in_command} is in command. Take command to decide this.")


def objection(request: Request, action: str, actor: Person) -> RefusedError | None:
    transition = TRANSITIONS[action]
    words = action.replace("_", " ")
    if actor.role not in transition.roles:
        allowed = " or ".join(role.label.lower() for role in transition.roles)
        return RefusedError(Problem.FORBIDDEN, f"“{words}” is for the {allowed}.")
    state = request.progress if transition.reports_flight else request.state
    if state not in transition.states and not _answers_something_waiting(request, action):
        verb = "report no aircraft" if action == "no_aircraft" else words
        return RefusedError(
            Problem.CONFLICT, f"Cannot {verb}: the request is “{State(request.state).label}”."
        )
    if action == "upgrade" and request.kind != Kind.STANDBY:
        return RefusedError(Problem.CONFLICT, "Only a stand-by can be upgraded.")
    if action == "dispute" and request.cancel_reason == CancelReason.SCENE_UNSAFE:
        return RefusedError(Problem.CONFLICT, "A cancellation for an unsafe scene waits for nobody.")
    if (in_command := outranking_commander(request, actor)) and _is_for_the_one_in_command(
        request, action, actor
    ):
        return take_command_first(in_command)
    if action == "continue" and actor.role != Role.COMMANDER:
        question = waiting_question(request)
        if actor.pk != (question.by_id if question else request.cancelled_by_id):
            return RefusedError(Problem.FORBIDDEN, "Only whoever cancelled, or the commander, may continue.")
    return None


def available_actions(request: Request, actor: Person) -> list[str]:
    theirs = (action for action, transition in TRANSITIONS.items() if actor.role in transition.roles)
    return [action for action in theirs if objection(request, action, actor) is None]
