"""What sounds the dispatcher's alarm and the commander's, in a few words. Empty words are silence."""

from collections import defaultdict
from typing import NamedTuple
from uuid import UUID

from django.db.models import BigIntegerField, DateTimeField, Expression, Q, QuerySet
from django.utils import timezone

from ems_field.agencies.models import Person, Region
from ems_field.command.cards import UNSERVED_SHOWN_FOR, board_requests
from ems_field.missions.deadlines import sounding
from ems_field.missions.models import Event, Request, State
from ems_field.missions.selectors import requests_in
from ems_field.missions.timeline import describe_news
from ems_field.prepared import prepared

ALWAYS_NEWS = (
    "abort", "no_aircraft", "send_now", "standby_released", "take_command", "continue", "conflict", "dispute",
    "settle", "deny",
)  # fmt: skip
SOMETIMES_NEWS = ("create", "cancel", "upgrade")
# Release 1.0.0 noted under "changes" what an acknowledgement had cleared.
CHANGES_THE_BRIEFING = Q(data__has_key="changes") & ~Q(action="acknowledge")
TURNED_DOWN = (State.CANCELLED, State.DENIED)


def dispatchers_alarm(request: Request) -> str:
    if request.state == State.CANCEL_REQUESTED and not request.conflict:
        return "Cancellation"
    if request.state == State.SUBMITTED:
        return "New request"
    return ". ".join([*request.unseen_changes, *sounding(request, timezone.now())])


class Watched(NamedTuple):
    """A request on a commander's board, with what others have done that the commander has not yet seen."""

    request: Request
    news: list[Event]
    alarm: str


def _is_news(event: Event) -> bool:
    if event.action == "create":
        return event.to_state == State.SUBMITTED
    return not event.data.get("asks_commander")


def _is_theirs(request: Request, commander: Person) -> bool:
    return request.incident.commander_id in (None, commander.pk)


def _commanders_alarm(request: Request, commander: Person, news: list[Event]) -> str:
    if request.conflict and _is_theirs(request, commander):
        return "Conflict to settle"
    if request.state == State.AWAITING_APPROVAL or request.commander_question:
        return "Needs your decision"
    return describe_news(news[-1]) if news else ""


@prepared(BigIntegerField, DateTimeField)
def _cancelled_since(region_id: Expression, since: Expression) -> QuerySet[Request]:
    ended = requests_in(region_id).filter(state__in=TURNED_DOWN, state_at__gt=since)
    return ended.exclude(submitted_at=None, incident__commander=None)


def _was_theirs(requests: list[Request], commander: Person) -> list[Request]:
    """Whoever was in command until just now must also hear how a request ended."""
    others = {request.incident_id for request in requests if not _is_theirs(request, commander)}
    acted = Event.objects.filter(request__incident__in=others, actor=commander)
    theirs_once = set(acted.values_list("request__incident", flat=True))
    return [request for request in requests if request.incident_id not in others - theirs_once]


def watched_by(commander: Person, region: Region, heard: dict[str, int]) -> list[Watched]:
    """`heard` holds the last event seen of each request. A cancelled one stays until its news is seen."""
    cancelled = _cancelled_since(region.pk, timezone.now() - UNSERVED_SHOWN_FOR)
    requests = [*board_requests(region), *_was_theirs(cancelled, commander)]
    may_be_news = Q(action__in=ALWAYS_NEWS + SOMETIMES_NEWS) | CHANGES_THE_BRIEFING
    news: dict[UUID, list[Event]] = defaultdict(list)
    for event in Event.objects.filter(may_be_news, request__in=requests).exclude(actor=commander):
        if event.pk > heard.get(str(event.request_id), 0) and _is_news(event):
            news[event.request_id].append(event)
    return [
        Watched(request, news[request.pk], _commanders_alarm(request, commander, news[request.pk]))
        for request in requests
        if request.state not in TURNED_DOWN or any(one.action != "create" for one in news[request.pk])
    ]
