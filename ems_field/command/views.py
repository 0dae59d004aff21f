"""The commander's pages, and the routes that the dispatcher's board shares."""

from uuid import UUID

from django.http import HttpResponse, JsonResponse
from django.urls import reverse

from ems_field.agencies.access import PageRequest, roles_only
from ems_field.agencies.models import Role
from ems_field.command.alarms import watched_by
from ems_field.command.board import command_context
from ems_field.command.reach import commanders_in, note_whereabouts
from ems_field.console.acting import act_as_shown, board_button, read_form
from ems_field.console.cards import title_of
from ems_field.console.entries import entries_in
from ems_field.console.landing_zone import LandingZoneForm
from ems_field.console.live import from_console, live_page
from ems_field.console.sheets import form_page
from ems_field.missions.amending import hazards_of
from ems_field.missions.presence import console_is_open, note_console_open
from ems_field.missions.schemas import Position
from ems_field.missions.selectors import request_for

# Far more than a board ever shows.
HEARD_MARKS_KEPT = 200


def _mark_heard(request: PageRequest, request_id: UUID, event_id: int) -> None:
    marks = request.session.get("heard", {})
    marks[str(request_id)] = max(event_id, marks.pop(str(request_id), 0))
    request.session["heard"] = dict(list(marks.items())[-HEARD_MARKS_KEPT:])


@roles_only(Role.COMMANDER)
def board(request: PageRequest) -> HttpResponse:
    region, marks = request.region, request.session.get("heard", {})
    return live_page(
        request,
        "command",
        lambda: command_context(region, request.user, marks, request.GET.get("chosen", "")),
        depends_on=[marks, console_is_open(region), commanders_in(region.pk)],
    )


@roles_only(Role.COMMANDER)
@board_button
def whereabouts(request: PageRequest) -> None:
    note_whereabouts(request.user, Position.model_validate(request.POST.dict()).point)


@roles_only(Role.COMMANDER, Role.DISPATCHER)
def alarms(request: PageRequest) -> HttpResponse:
    """The board's alarms, for the other pages that must sound them."""
    if request.user.role == Role.DISPATCHER:
        note_console_open(request.region)
        raised = [(one.request, one.dispatchers_alarm) for one in entries_in(request.region)]
    else:
        watched = watched_by(request.user, request.region, request.session.get("heard", {}))
        raised = [(one.request, one.alarm) for one in watched]
    # The call comes first: a long alarm is cut short, and may stand over the form of another call.
    told = [f"{title_of(one)}. {words}" for one, words in reversed(raised) if words]
    return from_console(JsonResponse({"alarms": told}))


@roles_only(Role.COMMANDER, Role.DISPATCHER)
@board_button
def act(request: PageRequest, request_id: UUID) -> None:
    posted = read_form({name: request.POST.get(name, "") for name in request.POST})
    news_shown = str(posted.pop("news", ""))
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
        back=f"{reverse('command:board' if is_commander else 'dispatch:board')}?chosen={request_id}",
        guidance=[f"Hazards so far: {'; '.join(hazards_of(stored.incident)) or 'nothing entered'}."],
        offers_gps=is_commander,
    )
