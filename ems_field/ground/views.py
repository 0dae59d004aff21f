import secrets

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from ems_field.agencies.access import PageRequest, roles_only
from ems_field.agencies.models import Role
from ems_field.console.live import from_console
from ems_field.console.sheets import saved
from ems_field.errors import RefusedError
from ems_field.ground.cards import Card, recent_cards
from ems_field.ground.forms import MutualAidForm, SheetForm
from ems_field.ground.services import record_call, update_call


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
            # The PSAP's few seconds would run out of sight, below the sheet.
            card = f"#call-{call.pk}" if Card(call).psap_due_at else ""
            return saved(request, reverse("ground:sheet") + card)
    context = {"form": form, "cards": recent_cards(request.region), "now": now}
    return from_console(render(request, "ground/sheet.html", context))


@roles_only(Role.DISPATCHER)
def calls(request: PageRequest) -> HttpResponse:
    return render(
        request, "ground/calls.html", {"cards": recent_cards(request.region), "now": timezone.now()}
    )


@roles_only(Role.DISPATCHER)
@require_POST
def advice(request: PageRequest) -> HttpResponse:
    form = SheetForm(request.region, request.POST)
    form.full_clean()
    return render(request, "ground/refresh.html", {"form": form})


@roles_only(Role.DISPATCHER)
@require_POST
def step(request: PageRequest, pk: int) -> HttpResponse:
    aid = MutualAidForm(request.POST)
    # A slip in one of these boxes must not lose the tap.
    aid.full_clean()
    call = update_call(
        region=request.region, pk=pk, step=request.POST.get("step", ""), by=request.user, **aid.cleaned_data
    )
    return render(request, "ground/call.html", {"card": Card(call), "aid": aid})
