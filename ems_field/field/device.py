"""Views that let a tablet install the form, keep it offline, and learn who is signed in."""

import json
from hashlib import sha256
from urllib.parse import quote

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.templatetags.static import static
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie

from ems_field.agencies.access import PageRequest
from ems_field.agencies.middleware import View
from ems_field.agencies.models import Person
from ems_field.field.form_page import guided_form
from ems_field.field.sheets import sheets_json
from ems_field.field.sites import sites_json
from ems_field.missions.briefing import author_fields
from ems_field.ui.assets import asset_url, offline_urls

A_YEAR_S = 365 * 24 * 3600


def author_cookies(get_response: View) -> View:
    """Tells the cached page who signed in last. They outlive the session, so that work keeps its author."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        person = request.user
        if isinstance(person, Person) and person.region:
            for name, text in {"ems_user": person.username, "ems_region": person.region.slug}.items():
                if request.COOKIES.get(name) != (value := quote(text, safe="")):
                    response.set_cookie(name, value, A_YEAR_S, secure=request.is_secure(), samesite="Lax")
        elif request.method == "POST" and request.path == reverse("account_logout"):
            response.delete_cookie("ems_user")
        return response

    return middleware


@never_cache
@ensure_csrf_cookie
def check_in(request: HttpRequest) -> HttpResponse:
    person = request.user
    if not isinstance(person, Person) or person.region is None:
        return JsonResponse({"detail": "Not signed in."}, status=401)
    number = person.region.version_in_force.number
    who = author_fields(person) | {"role": person.role, "person_id": person.pk}
    return JsonResponse({"now": timezone.now(), "policy_version": number, "person": who})


@never_cache
def service_worker(request: PageRequest) -> HttpResponse:
    """Changes whenever the form or its files do, which is what makes a browser fetch them again."""
    page = guided_form(request)
    if not isinstance(page, HttpResponse) or page.status_code != 200:
        return HttpResponse(status=401)
    files = [
        {"url": "/field/", "revision": sha256(page.content).hexdigest()},
        {"url": "/field/sites.json", "revision": sha256(sites_json(request.region)).hexdigest()},
        {"url": "/field/sheets.json", "revision": sha256(sheets_json(request.region)).hexdigest()},
        {"url": static("icons/icon.svg"), "revision": "1"},
        *({"url": url, "revision": None} for url in offline_urls()),
    ]
    script = (
        f"self.OFFLINE_FILES={json.dumps(files)};importScripts({json.dumps(asset_url('field/worker.js'))})"
    )
    return HttpResponse(script, content_type="text/javascript")


def manifest(request: HttpRequest, start_url: str = "/field/") -> HttpResponse:
    icons = [
        {"src": static(f"icons/icon-{size}.png"), "sizes": f"{size}x{size}", "purpose": "any maskable"}
        for size in (192, 512)
    ]
    app = {
        "name": "EMS Field demo" if settings.DEMO else "EMS Field",
        "id": start_url,
        "start_url": start_url,
        "scope": "/",
        "display": "standalone",
        "theme_color": "#10202f",
        "background_color": "#0b2545",
        "icons": icons,
    }
    return JsonResponse(app, content_type="application/manifest+json")
