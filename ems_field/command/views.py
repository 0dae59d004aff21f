"""The commander's pages, and the routes that the dispatcher's board shares."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse, JsonResponse
from django.urls import reverse

from ems_field.agencies.access import PageRequest, roles_only
from ems_field.agencies.models import Role
from ems_field.command.acting import act_as_shown, board_button
from ems_field.command.alarms import Watched, dispatchers_alarm, watched_by
from ems_field.command.cards import Card, board_context, board_requests, cards_for, read_histories, title_of
from ems_field.command.landing_zone import LandingZoneForm
from ems_field.command.live import from_console, live_page
from ems_field.command.sheets import form_page
from ems_field.missions.amending import hazards_of
from ems_field.missions.models import Request, State
from ems_field.missions.selectors import note_console_open, request_for
from ems_field.missions.timeline import describe_news
from ems_field.missions.values import details_of
from ems_field.policy.assess import launch_advice

SAID_BY_THE_CARD = ("approval_overdue", "asks_commander", "conflict")
NEEDS_THE_RADIO = ("wave_off", "no_safe_landing", "aircraft_overdue", "no_console", "unanswered")
# Far more than a board ever shows.
HEARD_MARKS_KEPT = 200


def _watched(request: PageRequest) -> list[Watched]:
    return watched_by(request.user, request.region, request.session.get("heard", {}))


def _mark_heard(request: PageRequest, request_id: UUID, event_id: int) -> None:
    marks = request.session.get("heard", {})
    marks[str(request_id)] = max(event_id, marks.pop(str(request_id), 0))
    request.session["heard"] = dict(list(marks.items())[-HEARD_MARKS_KEPT:])


def _advice_before_arrival(stored: Request) -> list[dict[str, Any]]:
    """What the policy told a crew that asked while still on its way, for whoever must approve it."""
    if stored.state != State.AWAITING_APPROVAL:
        return []
    minutes = details_of(stored).minutes_from_scene
    return launch_advice(stored.policy_version.policy, stored.facts, stored.kind, minutes)


def _card(request: PageRequest, watched: Watched, card: Card) -> Card:
    hidden = (*SAID_BY_THE_CARD, "cancel_unconfirmed") if card["conflict"] else SAID_BY_THE_CARD
    return card | {
        "warnings": [
            (alert["text"], "danger" if alert["code"] in NEEDS_THE_RADIO else "warn")
            for alert in card["alerts"]
            if alert["code"] not in hidden
        ],
        "news": [f"{describe_news(event)} ({event.actor_name})" for event in watched.news],
        "last_news": watched.news[-1].pk if watched.news else None,
        "advice": _advice_before_arrival(watched.request),
        "alarm": watched.alarm,
        "in_command": watched.request.incident.commander_id == request.user.pk,
    }


@roles_only(Role.COMMANDER)
def board(request: PageRequest) -> HttpResponse:
    def context() -> dict[str, Any]:
        watched = _watched(request)
        cards = cards_for([one.request for one in watched], request.user)
        return board_context(
            request.region, [_card(request, *pair) for pair in zip(watched, cards, strict=True)]
        )

    return live_page(request, "command", context)


@roles_only(Role.COMMANDER, Role.DISPATCHER)
def alarms(request: PageRequest) -> HttpResponse:
    """What the board would be sounding for, told to a page that is not the board."""
    if request.user.role == Role.DISPATCHER:
        note_console_open(request.region)
        read_histories(board := board_requests(request.region))
        raised = [(one, dispatchers_alarm(one)) for one in board]
    else:
        raised = [(one.request, one.alarm) for one in _watched(request)]
    told = [f"{words}. {title_of(one)}" for one, words in reversed(raised) if words]
    return from_console(JsonResponse({"alarms": told}))


@roles_only(Role.COMMANDER, Role.DISPATCHER)
@board_button
def act(request: PageRequest, request_id: UUID) -> None:
    posted: dict[str, Any] = request.POST.dict()
    if posted.get("action") == "deny":
        posted["reason"] = posted.get("denial") or "other"
    if how := posted.pop("commander_how", None):
        posted["commander"] = {"how": how}
    news_shown = posted.pop("news", "")
    act_as_shown(actor=request.user, request_id=request_id, posted=posted)
    # Whoever acts on a card has read the news that was on it.
    if news_shown.isdecimal():
        _mark_heard(request, request_id, int(news_shown[:18]))


@roles_only(Role.COMMANDER)
@board_button
def heard(request: PageRequest, request_id: UUID, event_id: int) -> None:
    _mark_heard(request, request_for(request.user, request_id).pk, event_id)


@roles_only(Role.COMMANDER, Role.DISPATCHER)
def landing_zone(request: PageRequest, request_id: UUID) -> HttpResponse:
    stored = request_for(request.user, request_id)
    form, is_commander = LandingZoneForm(stored, request.POST or None), request.user.role == Role.COMMANDER
    return form_page(
        request,
        form,
        lambda: form.send(request.user),
        heading=f"Landing zone: {stored.incident}",
        submit="Send to dispatch" if is_commander else "Record the change",
        back=f"{reverse('command:board' if is_commander else 'dispatch:board')}#r-{request_id}",
        guidance=[f"Hazards so far: {'; '.join(hazards_of(stored.incident)) or 'nothing entered'}."],
        offers_gps=is_commander,
    )
