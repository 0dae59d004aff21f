from collections.abc import Callable

from django.contrib.auth import get_user
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from ems_field.agencies.models import Person

View = Callable[[HttpRequest], HttpResponse]


def region_time_zone(get_response: View) -> View:
    """Shows every time in the signed-in person's region's zone."""

    def middleware(request: HttpRequest) -> HttpResponse:
        # Every call needs the person, so the lazy stand-in would only slow each use of it.
        request.user = get_user(request)
        region = request.user.region if isinstance(request.user, Person) else None
        with timezone.override(region.zone if region else None):
            return get_response(request)

    return middleware
