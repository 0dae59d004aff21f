from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache

from ems_field.ui.assets import asset_path


@never_cache
def push_worker(request: HttpRequest) -> HttpResponse:
    """A service worker needs an address that stays the same from one build to the next."""
    built = asset_path("delivery/notifications.js")
    return HttpResponse(built.read_bytes(), content_type="text/javascript")
