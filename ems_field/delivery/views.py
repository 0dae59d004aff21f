from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache

from ems_field.ui.assets import bundles


@never_cache
def push_worker(request: HttpRequest) -> HttpResponse:
    """A service worker needs an address that stays the same from one build to the next."""
    built = settings.BUILT_STATIC_DIR / bundles()["delivery/notifications.js"]["file"]
    return HttpResponse(built.read_bytes(), content_type="text/javascript")
