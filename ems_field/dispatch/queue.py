"""What each request needs from dispatch, for its row in the list."""

from collections.abc import Iterator

from ems_field.agencies.models import Person, Role
from ems_field.console.entries import Entry, is_unserved
from ems_field.console.rows import NEEDS_YOU, NO_AIRCRAFT_COMING, NO_SAFE_LANDING, STATUSES, Listed
from ems_field.dispatch.desks import calls_in, desk_on
from ems_field.missions.alerts import waits_for_crew_to_ask
from ems_field.missions.briefing import asks_for_rescue
from ems_field.missions.messages import message_notices
from ems_field.missions.models import LIVE, Request, State
from ems_field.missions.values import details_of
from ems_field.missions.wishes import last_wish

UNDER_WAY, WITH_THE_COMMANDER = "Under way", "With the commander"
SECTIONS = (NEEDS_YOU, UNDER_WAY, WITH_THE_COMMANDER)
WISHES = {"cancelled": "Asked to cancel", "disputed": "Crews disagreed", "withdrawn": "Wanted again"}


def unread_messages(request: Request) -> list[str]:
    """The request's unseen notices that are messages to dispatch, and not changes to tell the pilot."""
    messages = message_notices(request.history)
    return [notice for notice in request.unseen_changes if notice in messages]


def _alarm_in_short(entry: Entry) -> str:
    request = entry.request
    if entry.has_no_safe_landing and "landing" in entry.untold:
        return "Do not land" if asks_for_rescue(details_of(request)) else "Wave off"
    if request.conflict:
        return "Crews disagree"
    if request.state in (State.CANCEL_REQUESTED, State.SUBMITTED):
        return entry.dispatchers_alarm
    if request.state == State.AWAITING_APPROVAL:
        return "IC has not answered"
    if not request.unseen_changes:
        return "Overdue"
    if unread_messages(request) == request.unseen_changes:
        return "Message"
    return "Tell the pilot" if request.aircraft else "Changed"


def _task(entry: Entry, entries: list[Entry]) -> str:
    """What dispatch has yet to do, though it sounds no alarm."""
    request = entry.request
    if request.conflict:
        return "Crews disagree"
    if request.state == State.ACKNOWLEDGED:
        calls = (call for call in calls_in(entries) if call.is_open and call.request_id == request.pk)
        idle = (
            "Crew must ask again" if waits_for_crew_to_ask(request, request.history) else "Find an aircraft"
        )
        return next((f"Calling {call.aircraft}" for call in calls), idle)
    if is_unserved(request, entries):
        wish = last_wish(request, request.history)
        return WISHES[wish.standing] if wish else NO_AIRCRAFT_COMING
    if entry.overdue and request.state in LIVE:
        return "Overdue"
    if entry.is_unheard and request.state == State.STANDING_BY:
        return "Still wanted?"
    return "Step due" if Role.DISPATCHER in entry.owed_by else ""


def listing(entries: list[Entry], viewer: Person) -> Iterator[Listed]:
    for entry in entries:
        state, alarm = entry.request.state, entry.dispatchers_alarm
        if alarm:
            section, status = NEEDS_YOU, (_alarm_in_short(entry), "danger")
        elif entry.has_no_safe_landing and state != State.AWAITING_APPROVAL:
            section, status = NEEDS_YOU, (NO_SAFE_LANDING, "danger")
        elif task := _task(entry, entries):
            section, status = NEEDS_YOU, (task, "warn")
        elif state in LIVE:
            section = WITH_THE_COMMANDER if state == State.AWAITING_APPROVAL else UNDER_WAY
            status = STATUSES[state]
        else:
            continue
        step = desk_on(entry.request)
        desk = "" if step is None else "You" if step.actor_id == viewer.pk else step.actor_name
        yield Listed(entry, section, status, alarm, desk)
