"""What sounds the commander's alarm."""

from ems_field.agencies.models import Person
from ems_field.missions.models import Event, Request, State


def _is_news(event: Event) -> bool:
    if event.action == "create":
        return event.to_state == State.SUBMITTED
    if event.action in ("amend", "incident_changed"):
        return bool(event.data.get("changes"))
    if event.action == "decline":
        return bool(event.data["reason"] == "weather")
    if event.action in ("cancel", "upgrade"):
        return not event.data.get("asks_commander")
    return event.action in (
        "abort",
        "no_aircraft",
        "send_now",
        "standby_released",
        "take_command",
        "continue",
    )


def unheard_news(request: Request, commander: Person, heard_up_to: int) -> list[Event]:
    """What others did that the commander must know of, but has nothing to decide about."""
    events = request.events.filter(pk__gt=heard_up_to).exclude(actor=commander)
    return [event for event in events if _is_news(event)]


def needs_decision(request: Request) -> bool:
    return request.state == State.AWAITING_APPROVAL or request.commander_question is not None
