"""A page that polls. The answer is empty unless the region's record changed or time has moved on."""

import time
from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.cache import patch_vary_headers

from ems_field.agencies.access import PageRequest
from ems_field.missions.selectors import region_revision
from ems_field.ui.assets import asset_url

# Clocks turn overdue, and staff change aircraft, without any event.
FRESH_FOR_S = 5


def from_console(response: HttpResponse) -> HttpResponse:
    """Marks the answer as ours, so that the page never mistakes a captive portal's for it."""
    response["X-Console"] = "1"
    return response


def live_page(request: PageRequest, folder: str, context: Callable[[], dict[str, Any]]) -> HttpResponse:
    now = time.time()
    shown = f"{region_revision(request.region)}.{int(now // FRESH_FOR_S)}"
    if request.htmx and request.GET.get("shown") == shown:
        return from_console(HttpResponse(status=204))
    stamps = {"shown": shown, "now": f"{now:.3f}", "ticker": asset_url("command/ticker.js")}
    response = render(request, f"{folder}/{'board' if request.htmx else 'page'}.html", context() | stamps)
    patch_vary_headers(response, ["HX-Request"])
    return from_console(response)
