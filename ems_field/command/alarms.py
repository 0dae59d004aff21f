"""What sounds the dispatcher's alarm and the commander's, in a few words. Empty words are silence."""

from collections import defaultdict
from typing import NamedTuple
from uuid import UUID

from django.db.models import BigIntegerField, DateTimeField, Expression, Q, QuerySet
from django.utils import timezone

from ems_field.agencies.models import Person, Region
from ems_field.command.cards import UNSERVED_SHOWN_FOR, board_requests
from ems_field.missions.models import Event, Request, State
from ems_field.missions.presenting import describe_event
from ems_field.missions.selectors import requests_in
from ems_field.prepared import prepared

ALWAYS_NEWS = (
    "abort", "no_aircraft", "send_now", "standby_released", "take_command", "continue", "conflict", "dispute",
    "settle",
)  # fmt: skip
SOMETIMES_NEWS = ("create", "amend", "incident_changed", "decline", "cancel", "upgrade")


def dispatchers_alarm(request: Request) -> str:
    if request.state == State.CANCEL_REQUESTED and not request.conflict:
        return "Cancellation"
    return "New request" if request.state == State.SUBMITTED else ". ".join(request.unseen_changes)


class Watched(NamedTuple):
    """A request on a commander's board, with what others have done that the commander has not yet seen."""

    request: Request
    news: list[Event]
    alarm: str


def _is_news(event: Event) -> bool:
    if event.action == "create":
        return event.to_state == State.SUBMITTED
    if event.action in ("amend", "incident_changed"):
        return bool(event.data.get("changes"))
    if event.action == "decline":
        return bool(event.data["reason"] == "weather")
    return not event.data.get("asks_commander")


def _is_theirs(request: Request, commander: Person) -> bool:
    return request.incident.commander_id in (None, commander.pk)


def _commanders_alarm(request: Request, commander: Person, news: list[Event]) -> str:
    if request.conflict and _is_theirs(request, commander):
        return "Conflict to settle"
    if request.state == State.AWAITING_APPROVAL or request.commander_question:
        return "Needs your decision"
    return describe_event(news[-1]) if news else ""


@prepared(BigIntegerField, DateTimeField)
def _cancelled_since(region_id: Expression, since: Expression) -> QuerySet[Request]:
    return requests_in(region_id).filter(state=State.CANCELLED, state_at__gt=since).exclude(submitted_at=None)


def watched_by(commander: Person, region: Region, heard: dict[str, int]) -> list[Watched]:
    """`heard` holds the last event seen of each request. A cancelled one stays until its news is seen."""
    cancelled = _cancelled_since(region.pk, timezone.now() - UNSERVED_SHOWN_FOR)
    requests = [*board_requests(region), *(one for one in cancelled if _is_theirs(one, commander))]
    events = Event.objects.filter(request__in=requests, action__in=ALWAYS_NEWS + SOMETIMES_NEWS)
    news: dict[UUID, list[Event]] = defaultdict(list)
    routine = Q(action="amend") & ~Q(data__has_key="changes")
    for event in events.exclude(routine | Q(actor=commander)):
        if event.pk > heard.get(str(event.request_id), 0) and _is_news(event):
            news[event.request_id].append(event)
    return [
        Watched(request, news[request.pk], _commanders_alarm(request, commander, news[request.pk]))
        for request in requests
        if request.state != State.CANCELLED or any(one.action != "create" for one in news[request.pk])
    ]
