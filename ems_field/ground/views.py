import secrets
from datetime import datetime, timedelta

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from ems_field.agencies.access import PageRequest, roles_only
from ems_field.agencies.models import Role
from ems_field.errors import RefusedError
from ems_field.ground.forms import SheetForm
from ems_field.ground.models import Call
from ems_field.ground.services import STAMPS, record_call, update_call

RECENT = timedelta(hours=12)
RECENT_SHOWN = 30


def _stamps(call: Call) -> list[tuple[str, str, datetime | None]]:
    return [(name, label, getattr(call, name)) for name, label in STAMPS.items()]


@roles_only(Role.DISPATCHER)
def sheet(request: PageRequest) -> HttpResponse:
    now = timezone.localtime()
    # The ID is made when the sheet opens, so a double tap cannot record the call twice.
    initial = {"call_id": f"{now:%y%m%d}-{secrets.token_hex(3).upper()}"}
    form = SheetForm(request.region, request.POST or None, initial=initial)
    if form.is_valid():
        try:
            call = record_call(region=request.region, **form.call_values())
        except RefusedError as refusal:
            form.add_error("call_id", refusal.message)
        else:
            messages.success(request, f"Call {call} is recorded as Priority {call.priority}.")
            return redirect("ground:sheet")
    calls = request.region.ground_calls.filter(unit_notified__gte=now - RECENT).prefetch_related(
        "policy_version"
    )[:RECENT_SHOWN]
    recent = [(call, _stamps(call)) for call in calls]
    return render(request, "ground/sheet.html", {"form": form, "recent": recent, "now": now})


@roles_only(Role.DISPATCHER)
@require_POST
def advice(request: PageRequest) -> HttpResponse:
    form = SheetForm(request.region, request.POST)
    form.full_clean()
    return render(request, "ground/refresh.html", {"form": form})


@roles_only(Role.DISPATCHER)
@require_POST
def step(request: PageRequest, pk: int) -> HttpResponse:
    agency = request.POST.get("mutual_aid_agency", "").replace("\0", "").strip()[:120]
    call = update_call(
        region=request.region, pk=pk, step=request.POST.get("step", ""), mutual_aid_agency=agency
    )
    return render(
        request,
        "ground/call.html",
        {"call": call, "stamps": _stamps(call), "rules": request.region.policy.ground},
    )
