"""The reason for a commander's alarm, in a few words. An empty string means no alarm."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from uuid import UUID

from ems_field.agencies.models import Person, Region
from ems_field.command.reach import FOR_A_COMMANDER, Commander, commanders_in, concerns
from ems_field.console.alarms import dispatchers_alarm
from ems_field.console.entries import TURNED_DOWN, Entry, entries_in
from ems_field.missions.models import Event, Request, State
from ems_field.missions.timeline import describe_news
from ems_field.missions.transitions import waiting_question

__all__ = ["CONFLICT", "DECISION", "Watched", "dispatchers_alarm", "is_news", "watch", "watched_by"]

NEWS = frozenset((
    "abort", "no_aircraft", "send_now", "standby_released", "take_command", "continue", "conflict", "dispute",
    "settle", "deny", "cancel", "upgrade", "undo", "reassign", "message", "approve",
))  # fmt: skip
# News that says how a request stood, which dispatch's next step makes untrue.
SOON_OUTDATED = frozenset(("cancel", "settle", "upgrade", "decline", "standby_released", "undo"))
CONFLICT, DECISION = "Conflict to settle", "Needs your decision"


class Watched(NamedTuple):
    """A request on a commander's board, with what others have done that the commander has not yet seen."""

    request: Request
    news: list[Event]
    alarm: str
    # The rest are listed quietly.
    is_theirs: bool = True


def is_news(event: Event) -> bool:
    """It alarms each commander whom its request concerns, on the board and by push."""
    if event.action == "create":
        return event.to_state == State.SUBMITTED
    loses_its_aircraft = event.action == "decline" and event.from_state != event.to_state
    if loses_its_aircraft or "lapsed" in event.data or "eta_slipped" in event.data:
        return True
    # Release 1.0.0 noted under "changes" what an acknowledgement had cleared.
    changes_the_briefing = "changes" in event.data and event.action != "acknowledge"
    return (event.action in NEWS or changes_the_briefing) and not event.data.get("asks_commander")


def _with_its_outcome(request: Request, news: list[Event]) -> list[Event]:
    """Adds the step that has since moved the request on. Alone, that step would alarm nobody."""
    outdated = [event for event in news if event.action in SOON_OUTDATED]
    if not outdated:
        return news
    moves = [
        event
        for event in request.history
        if event.pk > outdated[-1].pk and event.to_state not in (event.from_state, State.ACKNOWLEDGED)
    ]
    return sorted({*news, *moves[-1:]}, key=lambda event: event.pk)


def _with_own_changes(request: Request, news: list[Event], viewer_id: int) -> list[Event]:
    """Adds the commander's later changes to the briefing, without which a replaced LZ would lead the news."""
    first = next((event.pk for event in news if event.data.get("changes")), None)
    if first is None:
        return news
    later = (event for event in request.history if event.pk > first and event.actor_id == viewer_id)
    return sorted(
        {*news, *(event for event in later if event.data.get("changes"))}, key=lambda event: event.pk
    )


def _alarm(request: Request, news: list[Event], *, decides: bool) -> str:
    if decides and request.conflict:
        return CONFLICT
    if decides and (request.state == State.AWAITING_APPROVAL or waiting_question(request)):
        return DECISION
    return describe_news(news[-1]) if news else ""


def watch(commander: Person, entries: list[Entry], heard: dict[str, int]) -> Iterator[tuple[Entry, Watched]]:
    assert commander.region_id is not None
    everyone = commanders_in(commander.region_id)
    unplaced = Commander(commander.pk, commander.agency_id, None)
    viewer = next((one for one in everyone if one.id == commander.pk), unplaced)
    actors: dict[UUID, set[int]] = defaultdict(set)
    for entry in entries:
        actors[entry.request.incident_id] |= entry.actors
    for entry in entries:
        request, is_unanswered = entry.request, bool(entry.overdue & FOR_A_COMMANDER)
        in_command = request.incident.commander_id
        is_theirs = concerns(viewer, request, everyone, actors[request.incident_id])
        last_heard = heard.get(str(request.pk), 0)
        news = [
            event
            for event in (request.history if is_theirs else ())
            if event.pk > last_heard and event.actor_id != viewer.id and is_news(event)
        ]
        news = _with_own_changes(request, _with_its_outcome(request, news), viewer.id)
        was_ever_wanted = request.submitted_at is not None or in_command is not None
        has_ending_news = was_ever_wanted and any(event.action != "create" for event in news)
        if request.state not in TURNED_DOWN or has_ending_news:
            decides = is_unanswered or (is_theirs and in_command in (None, viewer.id))
            alarm = _alarm(request, news, decides=decides)
            yield entry, Watched(request, news, alarm, is_theirs or is_unanswered)


def watched_by(commander: Person, region: Region, heard: dict[str, int]) -> list[Watched]:
    """`heard` holds the last event seen of each request. A cancelled one stays until its news is seen."""
    return [watched for _, watched in watch(commander, entries_in(region), heard)]
