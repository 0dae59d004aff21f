import json
from uuid import uuid4

import pytest
from django.test import Client

from ems_field.missions import api_access
from ems_field.missions.models import Request
from tests.support.calls import TRAUMA, request_body


def put(client, body, **headers):
    return client.put(f"/api/v1/requests/{uuid4()}", body, content_type="application/json", headers=headers)


def test_assess_answers_as_the_contract_shows(crew):
    told = crew.staff.send("post", "assess", {"region": "kern", "facts": TRAUMA}).json()
    assert told["verdict"] == "indicated"
    assert told["times"] == {
        "ground_total_min": 82,
        "air_total_min": 52,
        "saved_min": 30,
        "latest_air_eta_min": 35,
    }
    refused = crew.staff.send("post", "assess", {"region": "kern", "facts": {"gcs": 2}})
    assert (refused.status_code, refused.json()["field"]) == (422, "facts.gcs")


def test_a_lost_minus_sign_needs_confirming(crew):
    told = crew.medic.send("post", "coordinates", {"text": "35.43417, 119.05667", "region": "kern"}).json()
    assert (told["status"], told["longitude"]) == ("confirm", -119.05667)


@pytest.mark.parametrize(
    ("body", "status", "field"),
    [
        ("{", 422, "body"),
        ("[]", 422, "body"),
        (b"\xff\xfe\xfd", 422, "body"),
        ("[" * 100_000, 422, "body"),
        (request_body(nature="x" * 1_100_000), 413, "body"),
        (request_body(nature="x" * 3_000_000), 413, "body"),
        (request_body(kind="hover"), 422, "kind"),
        (request_body(location={}), 422, "location"),
        (request_body(location={"latitude": 35.6}), 422, "location"),
        (request_body(location={"latitude": 91, "longitude": 0}), 422, "location.latitude"),
        (request_body(location={"latitude": True, "longitude": 0}), 422, "location.latitude"),
        (json.dumps(request_body(patient_weight_kg=float("nan"))), 422, "patient_weight_kg"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_malformed_body_names_its_field_and_stores_nothing(crew, body, status, field):
    response = put(crew.medic.client, body)
    assert (response.status_code, response.json()["field"]) == (status, field)
    assert not Request.objects.exists()


def test_stray_characters_and_absurd_values_do_not_stop_a_request(crew):
    facts = {"sbp": float("inf"), "hr": 10**400}
    body = request_body(nature="Roll\x00over \ud800", facts=facts, created_at="0001-01-01T00:00:00+14:00")
    response = put(crew.medic.client, json.dumps(body))
    assert response.status_code == 201
    assert set(response.json()["fact_problems"]) == {"sbp", "hr"}


def test_signed_out_is_401_and_a_browser_needs_its_csrf_token_and_the_right_author(kern):
    browser = Client(enforce_csrf_checks=True)
    assert put(browser, request_body()).status_code == 401
    browser.force_login(kern.medic)
    assert put(browser, request_body()).status_code == 403
    browser.cookies["csrftoken"] = token = "a" * 32
    assert put(browser, request_body(), x_csrftoken=token, x_author="another").status_code == 401
    assert put(browser, request_body(), x_csrftoken=token, x_author="kern-medic").status_code == 201


def test_a_revoked_token_is_refused(crew):
    crew.cast.medic.tokens.update(revoked_at="2026-01-01T00:00Z")
    assert crew.medic.put(uuid4()).status_code == 401


def test_the_rate_limit_stops_lookups_and_never_a_launch_or_cancellation(crew, monkeypatch):
    monkeypatch.setattr(api_access, "LOOKUPS_A_MINUTE", 0)
    assert crew.medic.send("post", "assess", {"region": "kern", "facts": {}}).status_code == 429
    assert crew.medic.act(crew.submitted(), "cancel")["state"] == "cancel_requested"


def test_an_unchanged_request_costs_one_query_beyond_sign_in(crew, django_assert_num_queries):
    request_id = crew.submitted()
    path = f"/api/v1/requests/{request_id}"
    known = {"If-None-Match": crew.medic.client.get(path)["ETag"]}
    with django_assert_num_queries(2):
        assert crew.medic.client.get(path, headers=known).status_code == 304
    crew.dispatcher.act(request_id, "acknowledge")
    assert crew.medic.client.get(path, headers=known).status_code == 200


def test_a_cursor_pages_through_every_change_once(crew):
    request_id = crew.submitted()
    for action in ("assign", "lift_off"):
        crew.dispatcher.act(request_id, action)
    first = crew.dispatcher.client.get("/api/v1/changes?limit=2").json()
    rest = crew.dispatcher.client.get(f"/api/v1/changes?cursor={first['cursor']}").json()
    assert [change["action"] for change in first["changes"] + rest["changes"]] == [
        "create",
        "assign",
        "lift_off",
    ]
    assert (first["more"], rest["more"]) == (True, False)


def test_the_openapi_page_needs_no_other_host(open_page, live_server):
    page = open_page(None, "/api/v1/docs")
    page.get_by_text("Judge facts by a region's policy").wait_for()
    loaded = page.evaluate("performance.getEntriesByType('resource').map(entry => entry.name)")
    assert all(url.startswith(live_server.url) for url in loaded)


def test_a_cad_keeps_an_aircrafts_status_current(crew):
    away = {"latitude": 35.0, "longitude": -118.0}
    assert crew.medic.send("patch", "aircraft/Demo 1", {"is_available": False}).status_code == 403
    crew.dispatcher.send("patch", "aircraft/Demo 1", {"away_at": away})
    crew.dispatcher.send("patch", "aircraft/Demo 1", {"is_available": False})
    first = crew.dispatcher.client.get("/api/v1/aircraft").json()["aircraft"][0]
    assert (first["is_available"], first["away_at"]) == (False, away)
