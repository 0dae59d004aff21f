"""The commander's board: their own incidents, the chosen request, and the rest listed quietly."""

from datetime import datetime
from functools import partial
from typing import NamedTuple

from ems_field.agencies.models import Person, Region, Role
from ems_field.command.alarms import CONFLICT, DECISION, Watched, watch
from ems_field.command.reach import FOR_A_COMMANDER
from ems_field.console.cards import Card, board_context, cards_for, chosen_request
from ems_field.console.entries import Entry, entries_in, is_unserved
from ems_field.console.live import LiveBoard
from ems_field.console.rows import NEEDS_YOU, NO_SAFE_LANDING, STATUSES, Listed, Queue, arrange, ended_rows
from ems_field.missions.deadlines import FOR_DISPATCH
from ems_field.missions.models import State
from ems_field.missions.timeline import news_lines
from ems_field.policy.answers import Advice, Note
from ems_field.policy.assess import further_cautions

SAID_BY_THE_CARD = ("approval_overdue", "asks_commander", "conflict", "message", "undone", "tracked_late")
NEEDS_THE_RADIO = ("wave_off", "no_safe_landing", "aircraft_overdue", "no_console", "unanswered")
YOURS, ELSEWHERE = "Your incidents", "Elsewhere in the region"
TIMED = FOR_A_COMMANDER | {"arrival"}
NEWS_IN_SHORT = {
    "create": "New request",
    "message": "Message",
    "cancel": "Cancellation",
    "confirm_cancel": "Cancelled",
    "undo": "Correction",
    "abort": "Aborted",
    "decline": "Aircraft declined",
    "no_aircraft": "No aircraft",
}


class News(NamedTuple):
    at: datetime
    by: str
    lines: list[str]


class CommandCard(Card):
    # Each with its tone.
    warnings: list[tuple[str, str]]
    news: list[News]
    may_ask_again: bool
    last_news: int | None
    advice: list[Advice]
    cautions: list[Note]
    alarm: str
    in_command: bool
    waits_on_dispatch: frozenset[str]


def _trouble(entry: Entry) -> str:
    """What the row must say, whatever the latest news is."""
    if entry.has_no_safe_landing:
        return NO_SAFE_LANDING
    if entry.request.state == State.CANCEL_REQUESTED:
        return "Not cancelled yet"
    if "arrival" in entry.overdue:
        return "Aircraft overdue"
    return "Dispatch is late" if entry.overdue & FOR_DISPATCH else ""


def _in_short(watched: Watched) -> str:
    event = watched.news[-1]
    if "eta_slipped" in event.data:
        return "Later ETA"
    if event.action == "assign" and any(one.action == "decline" for one in watched.news):
        return "Another aircraft"
    return NEWS_IN_SHORT.get(event.action, "News")


def _listed(entry: Entry, watched: Watched, viewer: Person) -> Listed:
    commander = entry.request.incident.commander
    person = str(commander) if commander and commander != viewer else ""
    listed = partial(Listed, entry, person=person, waits=TIMED)
    if watched.alarm in (CONFLICT, DECISION):
        return listed(NEEDS_YOU, (watched.alarm, "danger"), watched.alarm, awaits_decision=True)
    if watched.alarm:
        words = _trouble(entry) or _in_short(watched)
        return listed(NEEDS_YOU, (words, "danger"), watched.alarm)
    if watched.is_theirs and (trouble := _trouble(entry)):
        return listed(NEEDS_YOU, (trouble, "danger"))
    if watched.is_theirs and Role.COMMANDER in entry.owed_by:
        return listed(NEEDS_YOU, ("Step due", "warn"))
    words, tone = STATUSES[entry.request.state]
    if watched.is_theirs:
        return listed(YOURS, (words, tone))
    return listed(ELSEWHERE, (words, ""))


def _card(watched: Watched, viewer: Person, entries: list[Entry]) -> CommandCard:
    [card] = cards_for([watched.request], viewer)
    hidden = (*SAID_BY_THE_CARD, "cancel_unconfirmed") if card["conflict"] else SAID_BY_THE_CARD
    return {
        **card,
        "warnings": [
            (alert["text"], "danger" if alert["code"] in NEEDS_THE_RADIO else "warn")
            for alert in card["alerts"]
            if alert["code"] not in hidden
        ],
        "news": [News(event.at, event.actor_name, news_lines(event)) for event in reversed(watched.news)],
        "may_ask_again": is_unserved(watched.request, entries),
        "last_news": watched.news[-1].pk if watched.news else None,
        "advice": card["before_arrival"] if card["state"] == State.AWAITING_APPROVAL else [],
        "cautions": further_cautions(card["assessment"]) if card["awaits_lift_off"] else [],
        "alarm": watched.alarm,
        "in_command": watched.request.incident.commander_id == viewer.pk,
        "waits_on_dispatch": FOR_DISPATCH,
    }


def command_context(region: Region, viewer: Person, heard: dict[str, int], chosen: str) -> LiveBoard:
    entries = entries_in(region)
    watching = list(watch(viewer, entries, heard))
    listing = [_listed(entry, watched, viewer) for entry, watched in watching]
    queue = arrange((one for one in listing if one.section != ELSEWHERE), (NEEDS_YOU, YOURS))
    quiet = arrange((one for one in listing if one.section == ELSEWHERE), (ELSEWHERE,))
    cards = []
    if request := chosen_request(viewer, chosen, queue.first):
        watched = next((one for _, one in watching if one.request == request), Watched(request, [], ""))
        cards = [_card(watched._replace(request=request), viewer, entries)]
    context = board_context(region, cards)
    others = Queue([*quiet.items, *ended_rows(context["ended"], entries, queue, quiet).items])
    return {**context, "entries": entries, "queue": queue.drawn(request), "others": others.drawn(request)}
