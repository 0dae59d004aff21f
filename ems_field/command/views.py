"""The commander's pages, and the action route that the dispatcher's board shares."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.urls import reverse

from ems_field.agencies.access import PageRequest, roles_only
from ems_field.agencies.models import Role
from ems_field.command.acting import act_as_shown, board_button
from ems_field.command.cards import Card, board_context, board_requests, card_for
from ems_field.command.landing_zone import LandingZoneForm
from ems_field.command.live import live_page
from ems_field.command.notices import needs_decision, unheard_news
from ems_field.command.sheets import form_page
from ems_field.missions import services
from ems_field.missions.amending import hazards_of
from ems_field.missions.models import Request
from ems_field.missions.presenting import describe_event
from ems_field.missions.schemas import Action
from ems_field.missions.selectors import request_for


def _card(request: PageRequest, stored: Request) -> Card:
    news = unheard_news(stored, request.user, request.session.get("heard", {}).get(str(stored.pk), 0))
    return card_for(stored, request.user) | {
        "news": [f"{describe_event(event)} ({event.actor_name})" for event in news],
        "last_news": news and news[-1].pk,
        "alarm": needs_decision(stored) or bool(news),
        "in_command": stored.incident.commander == request.user,
    }


@roles_only(Role.COMMANDER)
def board(request: PageRequest) -> HttpResponse:
    def context() -> dict[str, Any]:
        return board_context(request.region, [_card(request, one) for one in board_requests(request.region)])

    return live_page(request, "command", context)


@roles_only(Role.COMMANDER, Role.DISPATCHER)
@board_button
def act(request: PageRequest, request_id: UUID) -> None:
    request_for(request.user, request_id)  # Another region's request is 404, whatever was posted.
    posted = request.POST.dict()
    if posted.get("action") == "deny":
        posted["reason"] = posted.get("denial") or "other"
    act_as_shown(actor=request.user, request_id=request_id, posted=posted)


@roles_only(Role.COMMANDER)
@board_button
def heard(request: PageRequest, request_id: UUID, event_id: int) -> None:
    stored = request_for(request.user, request_id)
    showing = {str(one.pk) for one in board_requests(request.region)}
    marks = {key: mark for key, mark in request.session.get("heard", {}).items() if key in showing}
    request.session["heard"] = marks | {str(stored.pk): event_id}


@roles_only(Role.COMMANDER)
def landing_zone(request: PageRequest, request_id: UUID) -> HttpResponse:
    stored = request_for(request.user, request_id)
    form = LandingZoneForm(stored, request.POST or None)

    def save() -> None:
        if changes := form.changes():
            amendment = {"id": form.cleaned_data["id"], "action": "amend", "landing_zone": changes}
            services.act(actor=request.user, request_id=request_id, payload=Action.model_validate(amendment))

    return form_page(
        request,
        form,
        save,
        heading=f"Landing zone: {stored.incident}",
        submit="Send to dispatch",
        back=reverse("command:board"),
        guidance=[f"Hazards so far: {'; '.join(hazards_of(stored.incident)) or 'none reported'}."],
    )
