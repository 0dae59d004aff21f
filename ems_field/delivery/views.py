from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from ems_field.agencies.access import PageRequest, roles_only
from ems_field.agencies.models import Role
from ems_field.ui.assets import asset_path


@roles_only(*Role)
def notifications(request: PageRequest) -> HttpResponse:
    """Where a supervisor who works no board subscribes a device."""
    return render(request, "delivery/notifications.html")


@never_cache
def push_worker(request: HttpRequest) -> HttpResponse:
    """A service worker needs an address that stays the same from one build to the next."""
    built = asset_path("delivery/notifications.js")
    return HttpResponse(built.read_bytes(), content_type="text/javascript")
