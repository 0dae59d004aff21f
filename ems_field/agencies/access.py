"""Who may open a page."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from urllib.parse import urlsplit

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase
from django.utils.cache import add_never_cache_headers
from django_htmx.http import HttpResponseClientRedirect
from django_htmx.middleware import HtmxDetails

from ems_field.agencies.models import Person, Region, Role
from ems_field.errors import Problem, RefusedError

View = Callable[..., HttpResponseBase]


class PageRequest(HttpRequest):
    """What a view behind `roles_only` receives."""

    user: Person
    region: Region
    htmx: HtmxDetails


def _to_sign_in(request: PageRequest) -> HttpResponseBase:
    if not request.htmx:
        return redirect_to_login(request.get_full_path())
    # A plain redirect would have htmx swap the sign-in page into a live panel.
    page = urlsplit(request.htmx.current_url or "/").path
    return HttpResponseClientRedirect(redirect_to_login(page).url)


def roles_only(*roles: Role) -> Callable[[View], View]:
    """Admits these roles, sets `request.region`, and keeps the page out of browser caches."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: PageRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                return _to_sign_in(request)
            if request.user.role not in roles or request.user.region is None:
                raise PermissionDenied(f"This page is for: {', '.join(role.label for role in roles)}.")
            request.region = request.user.region
            try:
                response = view(request, *args, **kwargs)
            except RefusedError as refusal:
                if refusal.problem is Problem.NOT_FOUND:
                    raise Http404(refusal.message) from refusal
                if refusal.problem is Problem.FORBIDDEN:
                    raise PermissionDenied(refusal.message) from refusal
                raise
            if "Cache-Control" not in response:
                add_never_cache_headers(response)
            return response

        return guarded

    return decorate
