"""Opens every route as every role, as another region and signed out. A new route must be listed here."""

import re
from uuid import uuid4

import pytest
from django.contrib import admin
from django.db import connection, transaction
from django.test import Client
from django.urls import get_resolver

from ems_field.agencies.models import Role
from ems_field.agencies.regional_admin import RegionalAdmin
from ems_field.delivery.models import Webhook
from ems_field.delivery.worker import do_chores
from ems_field.missions.models import Request
from tests.support.refusals import SOUND_REFUSAL

MEDIC, COMMANDER, DISPATCHER, STAFF = ({role} for role in Role.values)
SIGNED_IN = set(Role.values)
ANYONE = {*SIGNED_IN, None}
NOBODY = set()

ADMIN_MODELS = (
    "accounts/signin mfa/authenticator agencies/(region|agency|person|token|site|aircraft|policyversion) "
    "missions/request refusals/(refusal|access) delivery/(webhook|delivery) review/(summary|patientoutcome) "
    "ground/(call|exceptionreport) dispatch/zone positions/(feed|tracker) field/grounddecision roads/roadmap"
)
# Each word is a regular expression for a whole route, in which `_` stands for a parameter.
ROUTES = [
    (ANYONE, "/ /healthz /readyz /push-worker.js (/field)?/manifest.json /api/v1/(docs|openapi.json|)"),
    (ANYONE, "/accounts/(login|logout|inactive|2fa/authenticate)/ /admin/(login|logout)/"),
    (ANYONE, "/accounts/password/reset/(done/|key/done/|key/_-_/)? /accounts/welcome/_/"),
    (ANYONE, "/accounts/oidc/(cancelled|_/(login|logout)(/callback|/backchannel)?)/"),
    (SIGNED_IN, "/accounts/(reauthenticate|password/(change|set))/"),
    (SIGNED_IN, "/accounts/2fa/(reauthenticate/|totp/(de)?activate/|recovery-codes/(generate/|download/)?)?"),
    (SIGNED_IN, "/api/v1/(assess|estimates|coordinates|push|calls)"),
    (SIGNED_IN, "/api/v1/(aircraft(/_)?|(refusals|ground-decisions)/_|requests(/_(/actions)?)?)"),
    (SIGNED_IN, "/field/(check-in|worker.js) /notifications/ /roads/_"),
    (DISPATCHER | STAFF, "/api/v1/(changes|incidents/_/eido) /dispatch/aborts/(_/)?"),
    (DISPATCHER, "/api/v1/(positions|call-triage|abort-reports|requests/_/(options|again))"),
    (MEDIC | COMMANDER, "/field/(sites.json|sheets.json)?"),
    (COMMANDER | DISPATCHER, "/tracking/(picture|background)"),
    (NOBODY, "/tracking/osmand"),
    (COMMANDER, "/command/(_/heard/_/|whereabouts/)?"),
    (COMMANDER | DISPATCHER, "/command/(alarms|_/(act|landing-zone))/"),
    (DISPATCHER, "/dispatch/(_/again/|(_/amend|new)/(advice/)?|aircraft/_/(out/)?)?"),
    (DISPATCHER, "/ground/(advice/|calls/(_/)?)?"),
    (STAFF, "/dispatch/zones/ /admin/(_/?|password_change/(done/)?|autocomplete/|jsi18n/|r/_/_/)?"),
    (STAFF, f"/admin/({'|'.join(ADMIN_MODELS.split())})/(add/|_/(change/|history/|delete/)?)?"),
    (STAFF, "/admin/agencies/(person/_/password|policyversion/(_/review|estimates))/"),
    (STAFF, "/admin/ground/call/report/ /admin/(dispatch/zone|review/patientoutcome)/import/"),
    (STAFF, "/admin/(missions/request|refusals/refusal|field/grounddecision)/_/pdf/"),
    (STAFF, "/admin/(agencies/(person|site|aircraft)|ground/call)/import/ /admin/agencies/person/invite/"),
    (NOBODY, "/metrics /demo/_/(sign-in/_|simulation/stop|samples(/_)?)/"),
    (NOBODY, "/demo/_/(background|roads|samples/_/picture)"),
]  # fmt: skip
PARAMETER = re.compile(r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>")
WRITE = re.compile(r'^(?:INSERT (?:OR IGNORE )?INTO|UPDATE|DELETE FROM) "?(\w+)')
# All that a GET may write: who read a record, that a console is open, its session, and review's summaries.
NOTED_ON_READING = {"refusals_access", "missions_outsidereading", "missions_activity", "accounts_signin"}
NOTED_ON_READING |= {"review_summary", "review_bookmark"}
CANARY, PATIENT = "Canary", "Patientname"
MARKUP = '"><marquee>'
TYPED = CANARY + MARKUP


def all_routes(patterns=None, prefix="/"):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(entry.pattern).removeprefix("^").removesuffix("$")
        yield from all_routes(entry.url_patterns, route) if hasattr(entry, "url_patterns") else [route]


def allowed_on(route):
    shape = PARAMETER.sub("_", route)
    return next((who for who, words in ROUTES if re.fullmatch("|".join(words.split()), shape)), None)


def test_every_route_is_known():
    assert [route for route in all_routes() if allowed_on(route) is None] == []


def test_every_admin_page_is_limited_to_a_region():
    assert [
        model for model, page in admin.site._registry.items() if not isinstance(page, RegionalAdmin)
    ] == []


@pytest.fixture
def paths(crew, rf):
    """Each route's path, naming Kern's records, and whether it names one."""
    kern = crew.cast
    request_id = crew.submitted(incident_name=TYPED, nature=TYPED, hazards=[TYPED], destination=TYPED)
    refusal = {**SOUND_REFUSAL, "patient_name": PATIENT + MARKUP, "request_id": request_id}
    assert crew.medic.send("put", f"refusals/{uuid4()}", refusal).status_code == 201
    Webhook.objects.create(region=kern.region, url=f"https://{CANARY}.example.org/")
    for rows in (kern.region.sites, kern.region.agencies, kern.region.aircraft):
        rows.filter(pk=rows.first().pk).update(name=TYPED)
    kern.region.people.update(last_name=TYPED, call_sign=TYPED)
    do_chores()
    request = Request.objects.get()
    values = {
        "request_id": request_id,
        "incident_id": request.incident_id,
        "event_id": request.events.first().pk,
        "aircraft_id": kern.aircraft[0].pk,
    }
    as_staff = rf.get("/")
    as_staff.user = kern.staff
    rows = {
        f"/admin/{model._meta.app_label}/{model._meta.model_name}/": page.get_queryset(as_staff).first()
        for model, page in admin.site._registry.items()
    }

    def fill(route):
        row = next((row for prefix, row in rows.items() if route.startswith(prefix)), None)
        known = values | (dict.fromkeys(["object_id", "id", "pk"], row.pk) if row else {})
        others = {"app_label": "agencies", "slug": "kern", "role": "staff"} | known
        path = PARAMETER.sub(
            lambda p: str(others.get(p[1] or p[2], uuid4() if "uuid:" in p[0] else 999)), route
        )
        return path, any(f"{name}>" in route for name in known if name != "id") or ("<id>" in route and row)

    return {route: fill(route) for route in all_routes() if allowed_on(route) is not None}


def is_turned_away(response):
    if response.status_code == 302:
        return response.url.startswith(("/accounts/login/", "/admin/login/")) or response.url == "/admin/"
    return response.status_code in (401, 403, 404, 405)


@pytest.mark.parametrize(
    ("role", "is_outsider"), [(None, True), *((r, o) for r in Role.values for o in (False, True))]
)
def test_each_route_admits_only_its_roles_and_region(kern, outsiders, paths, role, is_outsider):
    client, faults = Client(raise_request_exception=False), []
    if role:
        client.force_login(getattr(outsiders if is_outsider else kern, role))
    cookies, written = client.cookies.output(header=""), set()

    def note_writes(execute, sql, *given):
        written.update(WRITE.findall(sql))
        return execute(sql, *given)

    for route, (path, names_a_record) in paths.items():
        is_api, allowed = path.startswith("/api/"), allowed_on(route)
        for method in ("get", "put", "post") if is_api else ("get", "post"):
            client.cookies.load(cookies.replace("\r\n", ";"))
            written.clear()
            with transaction.atomic(), connection.execute_wrapper(note_writes):
                response = getattr(client, method)(path)
                transaction.set_rollback(True)
            body, status = response.getvalue().decode(errors="replace"), response.status_code
            # The API checks the body before it looks a record up. Admin's old address only redirects.
            says_nothing = (is_api and role and status == 422) or (
                status == 302 and response.url.endswith("/change/")
            )
            must_refuse = role not in allowed or (is_outsider and names_a_record)
            checks = {
                "failed": status >= 500,
                "was let in": must_refuse and not (is_turned_away(response) or says_nothing),
                "was redirected by the API": is_api and status == 302,
                "saw another region": is_outsider and CANARY.lower() in body.lower(),
                "saw a patient's name": PATIENT in body and (is_outsider or role != Role.STAFF),
                "showed typed text as markup": "<marquee>" in body and "html" in response["Content-Type"],
                f"wrote to {written}": method == "get" and not written <= NOTED_ON_READING,
                "was signed out": role in allowed and status == 401,
            }
            faults += [f"{method} {route}: {status}, {fault}" for fault, found in checks.items() if found]
    assert not faults, "\n".join(faults)
