"""The front page. Everything else here exists only in the demo, and only for its regions."""

from uuid import UUID

from django.conf import settings
from django.contrib.auth import login
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from ems_field.agencies.models import Person, Region, Role
from ems_field.demo import simulation
from ems_field.demo.seed import PASSWORD, demo_username
from ems_field.missions.models import LIVE, Request
from ems_field.missions.presenting import describe_event
from ems_field.missions.selectors import requests_in
from ems_field.roads.selectors import roads_source
from ems_field.roads.views import roads_response
from ems_field.tracking.picture import background_of, picture_of

HOME_PAGES: dict[str, str] = {
    Role.MEDIC: "/field/",
    Role.COMMANDER: "/command/",
    Role.DISPATCHER: "/dispatch/",
    Role.STAFF: "/admin/",
}
DUTIES = {
    Role.MEDIC: "Taps in the patient, sees whether flying saves time and why, and sends the request.",
    Role.COMMANDER: "Sees the verdict, times and hazards on one screen, and approves or denies in one tap.",
    Role.DISPATCHER: "Reads the request to the operator, assigns an aircraft and follows the flight.",
    Role.STAFF: "Reviews cases, runs reports, and keeps the policy, people, sites and aircraft.",
}
REGION_COOKIE = "demo_region"


def _demo_region(slug: str) -> Region:
    if not settings.DEMO:
        raise Http404
    return get_object_or_404(Region, slug=slug, is_demo=True)


@require_safe
@never_cache
def front_page(request: HttpRequest) -> HttpResponse:
    regions = list(Region.objects.filter(is_demo=True).order_by("pk")) if settings.DEMO else []
    if not regions:
        if isinstance(request.user, Person):
            return redirect(HOME_PAGES.get(request.user.role, "/admin/"))
        return redirect(settings.LOGIN_URL)
    chosen = request.GET.get("region") or request.COOKIES.get(REGION_COOKIE)
    region = next((region for region in regions if region.slug == chosen), regions[0])
    context = {
        "regions": regions,
        "region": region,
        "duties": DUTIES.items(),
        "password": PASSWORD,
        "simulated": simulation.simulated_roles(region),
    }
    response = render(request, "demo/front.html", context)
    # Not in the session, which signing in as another role empties.
    response.set_cookie(REGION_COOKIE, region.slug, httponly=True, samesite="Lax")
    return response


@require_POST
def sign_in(request: HttpRequest, slug: str, role: str) -> HttpResponse:
    region = _demo_region(slug)
    if role not in HOME_PAGES:
        raise Http404
    person = get_object_or_404(region.people, username=demo_username(region, role), is_active=True)
    for other in simulation.ANSWERING_ROLES:
        if other == role or "alone" in request.POST:
            simulation.set_simulated(region=region, role=other, on=other != role)
    login(request, person, backend=settings.AUTHENTICATION_BACKENDS[-1])
    return redirect(HOME_PAGES[role])


@require_POST
def stop_simulation(request: HttpRequest, slug: str) -> HttpResponse:
    region = _demo_region(slug)
    for role in simulation.ANSWERING_ROLES:
        simulation.set_simulated(region=region, role=role, on=False)
    return redirect(reverse("demo:front", query={"region": slug}))


@require_POST
def start_sample(request: HttpRequest, slug: str) -> HttpResponse:
    call = simulation.start_sample_call(region=_demo_region(slug))
    return redirect("demo:sample", slug, call.id)


def _sample(slug: str, request_id: UUID) -> Request:
    call = get_object_or_404(requests_in(_demo_region(slug)), pk=request_id)
    if not simulation.is_sample(call):
        raise Http404
    return call


@require_safe
@never_cache
def sample_picture(request: HttpRequest, slug: str, request_id: UUID) -> HttpResponse:
    picture = picture_of(_sample(slug, request_id).region)
    picture["requests"] = [shown for shown in picture["requests"] if shown["id"] == request_id]
    return JsonResponse(picture)


@require_safe
@never_cache
def map_background(request: HttpRequest, slug: str) -> HttpResponse:
    region = _demo_region(slug)
    return JsonResponse(background_of(region) | {"roads": roads_source(region, "demo:roads")})


@require_safe
def roads(request: HttpRequest, slug: str) -> HttpResponse:
    return roads_response(request, _demo_region(slug))


@require_safe
@never_cache
def watch_sample(request: HttpRequest, slug: str, request_id: UUID) -> HttpResponse:
    call = _sample(slug, request_id)
    region, events = call.region, list(call.events.select_related("actor"))
    if request.GET.get("seen") == str(len(events)):
        return HttpResponse(status=204)
    lanes = [
        (role, DUTIES[role], [(event, describe_event(event)) for event in events if event.actor.role == role])
        for role in (Role.MEDIC, *simulation.ANSWERING_ROLES)
    ]
    context = {
        "region": region,
        "call": call,
        "lanes": lanes,
        "seen": len(events),
        "is_live": call.state in LIVE,
    }
    with timezone.override(region.zone):
        return render(request, "demo/sample.html", context)
