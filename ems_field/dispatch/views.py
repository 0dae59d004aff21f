"""The dispatcher's pages."""

from uuid import UUID

from django.contrib import admin
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from ems_field.agencies.access import PageRequest, roles_only
from ems_field.agencies.import_admin import ImportAdmin
from ems_field.agencies.models import Role
from ems_field.console.acting import action_once, board_button
from ems_field.console.cards import numbered
from ems_field.console.live import live_page
from ems_field.console.sheets import form_page
from ems_field.dispatch.aborts import abort_reports
from ems_field.dispatch.board import dispatch_context
from ems_field.dispatch.correcting import CorrectionForm
from ems_field.dispatch.forms import AbortReportForm, AircraftForm, StartForm, ZonesForm
from ems_field.dispatch.models import Zone
from ems_field.dispatch.starting import ask_again, start_request
from ems_field.dispatch.zones import import_zones
from ems_field.errors import RefusedError
from ems_field.missions import services
from ems_field.missions.fleet import set_aircraft_status
from ems_field.missions.presence import note_console_open
from ems_field.missions.schemas import Position
from ems_field.missions.selectors import request_for
from ems_field.missions.timeline import describe_event


@roles_only(Role.DISPATCHER)
def board(request: PageRequest) -> HttpResponse:
    note_console_open(request.region)
    chosen = request.GET.get("chosen", "")
    return live_page(request, "dispatch", lambda: dispatch_context(request.region, request.user, chosen))


@roles_only(Role.DISPATCHER)
@board_button
def again(request: PageRequest, request_id: UUID) -> None:
    ask_again(actor=request.user, request_id=request_id)


@roles_only(Role.DISPATCHER)
def amend(request: PageRequest, request_id: UUID) -> HttpResponse:
    stored = request_for(request.user, request_id)
    form = CorrectionForm(stored, request.POST or None)
    others = list(stored.incident.requests.exclude(pk=stored.pk))
    return form_page(
        request,
        form,
        lambda: form.send(request.user),
        heading=numbered(f"Amend: {stored.incident}", stored, others),
        submit="Record the change",
        back=f"{reverse('dispatch:board')}?chosen={request_id}",
        guidance=["For a correction given by radio. Only what you change is recorded, and the crew sees it."],
        template="dispatch/patient_form.html",
    )


@roles_only(Role.DISPATCHER)
def start(request: PageRequest) -> HttpResponse:
    form, note = StartForm(request.region, request.POST or None), request.region.policy.dispatch.may_start
    return form_page(
        request,
        form,
        lambda: start_request(actor=request.user, request_id=form.cleaned_data["id"], payload=form.payload()),
        heading="New request",
        submit="Start the request",
        back=reverse("dispatch:board") + (f"?chosen={form.cleaned_data['id']}" if form.is_valid() else ""),
        guidance=["Only a location is needed.", *([f"{note.text} ({note.clause})"] if note else [])],
        template="dispatch/patient_form.html",
    )


@roles_only(Role.DISPATCHER)
@require_POST
def advice(request: PageRequest, request_id: UUID | None = None) -> HttpResponse:
    """The hospital, times and verdict for a form as it stands. It stores nothing."""
    stored = request_for(request.user, request_id) if request_id else None
    form = CorrectionForm(stored, request.POST) if stored else StartForm(request.region, request.POST)
    form.full_clean()
    return render(request, "dispatch/advice.html", form.advice())


@roles_only(Role.DISPATCHER)
def aircraft_status(request: PageRequest, aircraft_id: int) -> HttpResponse:
    aircraft = get_object_or_404(request.region.aircraft, pk=aircraft_id)
    away = "" if aircraft.away_latitude is None else f"{aircraft.away_latitude}, {aircraft.away_longitude}"
    form = AircraftForm(
        request.region,
        request.POST or None,
        initial={"is_available": aircraft.is_available, "position": away},
    )
    return form_page(
        request,
        form,
        lambda: set_aircraft_status(
            aircraft=aircraft,
            is_available=form.cleaned_data["is_available"],
            away_at=form.cleaned_data["position"],
            is_mended=True,
        ),
        heading=aircraft.name,
        submit="Save",
        back=reverse("dispatch:board"),
        guidance=["Give coordinates while it is away from base. Clear them when it is back."],
    )


@roles_only(Role.DISPATCHER)
@board_button
def out_of_service(request: PageRequest, aircraft_id: int) -> None:
    aircraft = get_object_or_404(request.region.aircraft, pk=aircraft_id)
    away_at = Position(latitude=aircraft.away_latitude, longitude=aircraft.away_longitude).point
    set_aircraft_status(aircraft=aircraft, is_available=False, away_at=away_at)


@roles_only(Role.DISPATCHER, Role.STAFF)
def aborts(request: PageRequest) -> HttpResponse:
    return render(request, "dispatch/aborts.html", {"aborts": abort_reports(request.region)})


@roles_only(Role.DISPATCHER, Role.STAFF)
def report_abort(request: PageRequest, request_id: UUID) -> HttpResponse:
    stored, form = request_for(request.user, request_id), AbortReportForm(request.POST or None)
    return form_page(
        request,
        form,
        lambda: services.act(
            actor=request.user,
            request_id=request_id,
            payload=action_once(
                form.cleaned_data["id"],
                request.user,
                {"action": "report_abort", "note": form.cleaned_data["note"]},
            ),
        ),
        heading=f"Abort report: {stored.incident}",
        submit="Record the report",
        back=reverse("dispatch:aborts"),
        guidance=[
            f"{timezone.localtime(event.at):%Y-%m-%d %H:%M} {describe_event(event)}"
            for event in stored.events.all()
        ],
    )


@roles_only(Role.STAFF)
def zones(request: PageRequest) -> HttpResponse:
    """The page previews. A program that posts a file alone replaces the zones at once."""
    page = admin.site.get_model_admin(Zone)
    assert isinstance(page, ImportAdmin)
    if request.method != "POST" or request.POST.keys() & {"region", "held"}:
        return page.import_view(request)
    form = ZonesForm(request.POST, request.FILES)
    if form.is_valid():
        try:
            import_zones(region=request.region, geojson=form.cleaned_data["file"])
        except RefusedError as refusal:
            form.add_error("file", refusal.message)
        else:
            return redirect("admin:dispatch_zone_changelist")
    return page.import_page(request, form=form)
