"""The dispatcher's board."""

from typing import Any

from django.utils import timezone

from ems_field.agencies.models import Aircraft, Person, Region
from ems_field.command.alarms import dispatchers_alarm
from ems_field.command.cards import Card, board_context, board_requests, cards_for
from ems_field.dispatch.aircraft import fleet, offers_for, who_to_call
from ems_field.dispatch.duplicates import likely_duplicates
from ems_field.missions.conflicts import CONFLICT_NOTICE
from ems_field.missions.deadlines import running_waits
from ems_field.missions.models import UNSERVED, Kind, Request, State
from ems_field.missions.script import OPENINGS, opening
from ems_field.missions.transitions import FLYING, SEEKING
from ems_field.missions.values import Approval, details_of

FLIGHT_STEPS = {
    "lift_off": "Lifted off",
    "land": "Landed",
    "depart": "Left the scene",
    "complete": "Complete",
}


def _announcement(request: Request) -> str:
    auto_launch, details = request.policy_version.policy.dispatch.auto_launch, details_of(request)
    if not auto_launch or details.origin != "auto_launch" or request.state != State.ASSIGNED:
        return ""
    return auto_launch.announcement.format(
        nature=details.nature or "incident",
        place=request.incident.description or request.incident,
        aircraft=request.aircraft,
    )


def _card(
    request: Request, card: Card, board: list[Request], duties: list[tuple[Aircraft, Request | None]]
) -> Card:
    seeking, is_flying = request.state in SEEKING, request.progress in FLYING
    offers = offers_for(request, card["declines"], duties) if seeking else []
    return card | {
        "alarm": dispatchers_alarm(request),
        "changes": [change for change in request.unseen_changes if change != CONFLICT_NOTICE],
        "opening": [words for words in opening(request) if seeking or words != OPENINGS[Kind.LAUNCH]],
        "is_flying": is_flying,
        "offers": offers,
        "approval_words": Approval.read(request.approval).words,
        "center": who_to_call(request.policy_version.policy, request.incident.county),
        "rules": request.policy_version.policy.dispatch,
        "duplicates": likely_duplicates(request, board) if seeking else [],
        "steps": [(action, words) for action, words in FLIGHT_STEPS.items() if action in card["actions"]],
        "faulty": request.aircraft if request.aircraft and request.aircraft.fault_at else None,
        "announcement": _announcement(request),
        "may_ask_again": request.state in UNSERVED
        and not card["continued_as"]
        and not any(
            one.incident_id == request.incident_id and one.received_at > request.state_at for one in board
        ),
    }


def _is_for_dispatch(request: Request) -> bool:
    """A launch is the commander's until it is approved, or has waited too long."""
    if request.state != State.AWAITING_APPROVAL:
        return True
    return any(deadline.is_overdue(timezone.now()) for deadline in running_waits(request))


def dispatch_context(region: Region, viewer: Person) -> dict[str, Any]:
    board, duties = board_requests(region), fleet(region)
    showing = list(filter(_is_for_dispatch, board))
    cards = [_card(*pair, board, duties) for pair in zip(showing, cards_for(showing, viewer), strict=True)]
    return board_context(region, cards) | {"fleet": duties}
