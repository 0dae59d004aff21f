import re
from contextlib import suppress
from ipaddress import ip_address
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponse, QueryDict

from ems_field.agencies.middleware import View
from ems_field.agencies.models import Person
from ems_field.missions.api_json import UNSTORABLE, error_answer

CSP_HOST = re.compile(r"[\w.-]+(:\d+)?", re.ASCII)
PROBES = ("/healthz", "/readyz", "/metrics")


def client_address(get_response: View) -> View:
    """Takes the address that our own proxies saw. Anything to its left was written by the client."""

    def middleware(request: HttpRequest) -> HttpResponse:
        hops = request.headers.get("X-Forwarded-For", "").split(",")
        if 0 < settings.PROXY_COUNT <= len(hops):
            with suppress(ValueError):
                request.META["REMOTE_ADDR"] = str(ip_address(hops[-settings.PROXY_COUNT].strip()))
        return get_response(request)

    return middleware


def probes_by_address(get_response: View) -> View:
    """Load balancers and monitors call a machine by its address. These answers never use the host's name."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path in PROBES:
            request.META["HTTP_HOST"] = "localhost"
        return get_response(request)

    return middleware


def wrong_method_as_json(get_response: View) -> View:
    """Django Ninja answers 405 itself, in plain text and past its exception handlers."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if response.status_code == 405 and request.path.startswith("/api/"):
            allowed = ", ".join(sorted(response["Allow"].split(", ")))
            response = error_answer(405, "wrong_method", f"This route takes only {allowed}.")
            response["Allow"] = allowed
        return response

    return middleware


def _without_nul(fields: QueryDict) -> QueryDict:
    mended = QueryDict(mutable=True)
    for name, values in fields.lists():
        mended.setlist(UNSTORABLE.sub("\ufffd", name), [UNSTORABLE.sub("\ufffd", value) for value in values])
    return mended


def storable_text(get_response: View) -> View:
    """Replaces characters that a database cannot hold or look up, as the API does in a JSON body."""

    def middleware(request: HttpRequest) -> HttpResponse:
        request.path_info = UNSTORABLE.sub("\ufffd", request.path_info)
        request.COOKIES = {name: value for name, value in request.COOKIES.items() if "\0" not in value}
        if request.META.get("QUERY_STRING"):
            request.GET = _without_nul(request.GET)  # type: ignore[assignment]
        if request.method == "POST" and not request.path.startswith("/api/"):
            request.POST = _without_nul(request.POST)  # type: ignore[assignment]
        return get_response(request)

    return middleware


def allow_region_tiles(get_response: View) -> View:
    """Adds the region's map tile host to the content security policy."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        region = request.user.region if isinstance(request.user, Person) else None
        if region and region.tile_url:
            tiles = urlsplit(region.tile_url)
            if CSP_HOST.fullmatch(tiles.netloc):
                response._csp_update = {"img-src": [f"{tiles.scheme}://{tiles.netloc}"]}  # type: ignore[attr-defined]
        return response

    return middleware
