"""What each aircraft has just done on other calls, which a dispatcher should know before calling it."""

from datetime import datetime, timedelta
from typing import NamedTuple

from django.utils import timezone

from ems_field.agencies.models import Region
from ems_field.console.entries import Entry
from ems_field.missions.history import standing
from ems_field.missions.models import Event, Kind, Phase, Request, State

LATELY = timedelta(hours=1)
TURNDOWNS = {"decline": "Declined", "abort": "Aborted"}


class Lately(NamedTuple):
    """Both are by the aircraft's name."""

    # Words for the last call that it turned down, unless it has accepted one since.
    turndowns: dict[str, str]
    # When its last flight ended. Nothing records its return to base.
    ended_at: dict[str, datetime]


def _may_have_flown(request: Request) -> bool:
    if request.drill or request.kind != Kind.LAUNCH:
        return False
    if request.state == State.CANCELLED:
        return request.cancel_phase in (Phase.EN_ROUTE, Phase.AT_SCENE)
    return request.state in (State.COMPLETED, State.ABORTED)


def lately(region: Region, entries: list[Entry], ended: list[Request]) -> Lately:
    since, found = timezone.now() - LATELY, Lately({}, {})
    events = [event for one in entries if not one.request.drill for event in standing(one.request.history)]
    for event in sorted(events, key=lambda event: event.pk):
        name, reason = event.data.get("aircraft", ""), event.data.get("reason")
        if event.action in ("assign", "reassign"):
            found.turndowns.pop(name, None)
        # A fault is marked on the aircraft itself, until it is mended.
        elif event.action in TURNDOWNS and event.at > since and reason != "mechanical":
            words = f"{TURNDOWNS[event.action]} a call at {event.at.astimezone(region.zone):%H:%M}: {reason}"
            found.turndowns[name] = words
    flown = [one for one in ended if one.state_at > since and _may_have_flown(one)]
    # A completion may be entered long after it happened.
    completions = Event.objects.filter(request__in=flown, action="complete").order_by("pk") if flown else ()
    completed_at = {event.request_id: event.took_place_at for event in completions}
    for request in flown:
        is_completed = request.state == State.COMPLETED
        at = completed_at.get(request.pk, request.state_at) if is_completed else request.state_at
        if request.aircraft and at > found.ended_at.get(request.aircraft.name, since):
            found.ended_at[request.aircraft.name] = at
    return found
