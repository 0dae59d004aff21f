import re
from contextlib import suppress
from ipaddress import ip_address
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from ems_field.agencies.middleware import View
from ems_field.agencies.models import Person

CSP_HOST = re.compile(r"[\w.-]+(:\d+)?", re.ASCII)


def client_address(get_response: View) -> View:
    """Takes the address that our own proxies saw. Anything to its left was written by the client."""

    def middleware(request: HttpRequest) -> HttpResponse:
        hops = request.headers.get("X-Forwarded-For", "").split(",")
        if 0 < settings.PROXY_COUNT <= len(hops):
            with suppress(ValueError):
                request.META["REMOTE_ADDR"] = str(ip_address(hops[-settings.PROXY_COUNT].strip()))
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
