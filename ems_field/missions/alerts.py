"""What the crew on scene must be told about a request, most urgent first."""

from datetime import datetime
from typing import Any

from ems_field.missions.models import OPEN, CancelReason, Event, Request, State

ALTERNATIVES = "Consider another LZ or a rendezvous, a rescue aircraft, or going by ground."
TEXTS = {
    "wave_off": "Scene unsafe: wave the aircraft off by radio now. Do not wait for dispatch.",
    "conflict": "Crews disagree. The aircraft keeps coming until the commander decides. Use the radio.",
    "no_console": "No dispatch console is open. Use the radio.",
    "unanswered": "Dispatch has not answered. Use the radio.",
    "approval_overdue": "The commander has not answered. Ask in person or by radio, or send now.",
    "asks_commander": "Waiting for the commander. Nothing has changed, and dispatch has not been asked.",
    "cancel_unconfirmed": "Not cancelled yet: dispatch has not confirmed.",
    "weather": f"An aircraft turned this incident down for weather, and others may too. {ALTERNATIVES}",
    "standby_released": "Your stand-by aircraft was sent to another incident. Dispatch is finding another.",
    "ground_is_better": "Air no longer saves enough time. The ambulance may now be the better choice.",
    "changes_unseen": "Dispatch has not yet acknowledged the latest change. If it is urgent, use the radio.",
}


def needs_dispatch(request: Request) -> bool:
    return request.state == State.SUBMITTED or (
        request.state == State.CANCEL_REQUESTED and not request.conflict
    )


def crew_alerts(
    request: Request,
    events: list[Event],
    now: datetime,
    *,
    is_unwatched: bool,
    weather: bool,
    ground_is_better: bool,
) -> list[dict[str, Any]]:
    rules = request.policy_version.policy.requests
    waited_s = (now - request.state_at).total_seconds()
    cancelling = request.state == State.CANCEL_REQUESTED
    raised = {
        "wave_off": cancelling and request.cancel_reason == CancelReason.SCENE_UNSAFE,
        "conflict": request.conflict is not None,
        "no_console": needs_dispatch(request) and is_unwatched,
        "unanswered": needs_dispatch(request) and waited_s > rules.acknowledge_s,
        "approval_overdue": request.state == State.AWAITING_APPROVAL and waited_s > rules.approval_nudge_s,
        "asks_commander": request.commander_question is not None,
        "cancel_unconfirmed": cancelling,
        "weather": weather and request.state in (*OPEN[:2], State.NO_AIRCRAFT, State.ABORTED),
        "standby_released": request.state == State.ACKNOWLEDGED
        and any(event.action == "standby_released" for event in events),
        "ground_is_better": ground_is_better,
        "changes_unseen": bool(request.unseen_changes),
    }
    return [{"code": code, "text": TEXTS[code]} for code, is_raised in raised.items() if is_raised]
