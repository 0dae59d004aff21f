"""The dispatcher's board."""

from typing import Any

from ems_field.agencies.models import Aircraft, Person, Region
from ems_field.command.alarms import dispatchers_alarm
from ems_field.command.cards import Card, board_context, board_requests, cards_for
from ems_field.dispatch.aircraft import fleet, offers_for, who_to_call
from ems_field.dispatch.duplicates import likely_duplicates
from ems_field.missions.conflicts import CONFLICT_NOTICE
from ems_field.missions.models import UNSERVED, Kind, Request, State
from ems_field.missions.script import OPENINGS
from ems_field.missions.transitions import FLYING, SEEKING

FLIGHT_STEPS = {
    "lift_off": "Lifted off",
    "land": "Landed",
    "depart": "Left the scene",
    "complete": "Complete",
}
APPROVALS = {
    "app": "Approved in the app",
    "in_person": "Approved in person",
    "radio": "Approved by radio",
    "unreachable": "The commander could not be reached",
    "none_on_scene": "No commander on scene",
}
PLACES = ("Scene", "Landing zone", "Rendezvous")
MUST_BE_HEARD = ("Hazards", "LZ warnings", "Turned down for weather", "Also responding")


def _script_line(line: str, request: Request) -> tuple[str, str, bool]:
    """Its label, its words, and whether it bears on the flight's safety."""
    label, colon, words = line.partition(": ")
    has_moved = label in PLACES and "Landing zone moved" in request.unseen_changes
    return label + colon, words, has_moved or (label in MUST_BE_HEARD and words != "none reported.")


def _announcement(request: Request) -> str:
    auto_launch = request.policy_version.policy.dispatch.auto_launch
    if not auto_launch or request.details.get("origin") != "auto_launch" or request.state != State.ASSIGNED:
        return ""
    return auto_launch.announcement.format(
        nature=request.details.get("nature", "incident"),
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
        "script_lines": [
            _script_line(line, request) for line in card["script"] if seeking or line != OPENINGS[Kind.LAUNCH]
        ],
        "is_flying": is_flying,
        "offers": offers,
        "approval_words": request.approval and APPROVALS[request.approval["how"]],
        "center": who_to_call(request.policy_version.policy, request.incident.county),
        "rules": request.policy_version.policy.dispatch,
        "duplicates": likely_duplicates(request, board) if seeking else [],
        "steps": [(action, words) for action, words in FLIGHT_STEPS.items() if action in card["actions"]],
        "announcement": _announcement(request),
        "may_ask_again": request.state in UNSERVED
        and not card["continued_as"]
        and not any(
            one.incident_id == request.incident_id and one.received_at > request.state_at for one in board
        ),
    }


def dispatch_context(region: Region, viewer: Person) -> dict[str, Any]:
    board, duties = board_requests(region), fleet(region)
    showing = [one for one in board if one.state != State.AWAITING_APPROVAL]
    cards = [_card(*pair, board, duties) for pair in zip(showing, cards_for(showing, viewer), strict=True)]
    return board_context(region, cards) | {"fleet": duties}
