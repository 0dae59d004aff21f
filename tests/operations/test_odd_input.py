"""What a database cannot hold, and bodies of unstated length, never cause a fault."""

import json
from uuid import uuid4

import pytest
import requests
from django.contrib import admin
from django.contrib.auth import get_user
from django.test import Client

from tests.operations.test_every_url import paths  # noqa: F401
from tests.support.calls import IN_PERSON, request_body
from tests.support.refusals import SOUND_REFUSAL
from tests.support.served_medic import add_medic

NAMES = (
    "q held region person zone level name username login email code next note step mutual_aid_agency call_id"
)


@pytest.mark.parametrize("role", ["dispatcher", "staff", None])
def test_a_nul_in_any_part_of_a_call_causes_no_fault(kern, paths, role):  # noqa: F811
    client, faults = Client(raise_request_exception=False), []
    fields = dict.fromkeys(NAMES.split(), "a\0b")
    for route, (path, _) in paths.items():
        if not role:
            client.cookies.load('sessionid="abcdefgh\\000"')
        elif get_user(client) != getattr(kern, role):
            client.force_login(getattr(kern, role))
        answers = [client.get(path, fields), client.post(path, fields)]
        if "999" in path:
            answers.append(client.get(path.replace("999", "%00")))
        faults += [route for answer in answers if answer.status_code >= 500]
    assert faults == []


def test_a_nul_in_an_admin_search_or_filter_causes_no_fault(crew, client):
    client.force_login(crew.cast.staff)
    crew.submitted()
    for model in admin.site._registry:
        path = f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        assert client.get(path, {"q": "\0"}).status_code in (200, 302)
        assert client.get(f"{path}%00/change/").status_code in (302, 403, 404)
    assert client.get("/admin/agencies/person/", {"role__exact": "\0"}).status_code == 200


@pytest.mark.parametrize(
    "moment", ["2026-01-01T12:00:00+23:59", "2026-01-01T12:00:00-23:59", "0001-01-01T00:00:00+23:59"]
)
def test_an_offset_that_postgresql_lacks_causes_no_fault(crew, client, moment):
    refusal = {**SOUND_REFUSAL, "created_at": moment}
    for headers in ({}, {"X-Device-Time": moment}):
        assert crew.medic.send("put", f"refusals/{uuid4()}", refusal, headers=headers).status_code == 201
    client.force_login(crew.cast.staff)
    for page in ("delivery/delivery/?created_at__gte", "refusals/refusal/?received_at__gte"):
        assert client.get(f"/admin/{page}={moment.replace('+', '%2B')}").status_code == 400


def test_a_real_server_reads_a_chunked_body_and_answers_probes_by_address(installation):
    add_medic(installation)
    token = installation.run("token", "medic")
    installation.env["EMS_FIELD_METRICS_TOKEN"] = token
    installation.start()
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}

    def put(*chunks):
        answer = requests.put(f"{installation.url}/api/v1/requests/{uuid4()}", iter(chunks), headers=headers)
        assert answer.request.headers["Transfer-Encoding"] == "chunked"
        return answer.status_code, answer.json().get("code")

    body = json.dumps(request_body(commander=IN_PERSON)).encode()
    assert put(body[:10], body[10:]) == (201, None)
    assert put(body, b" " * 3_000_000) == (413, "too_large")
    assert put(b" " * (25 * 2**20), b" ") == (413, "too_large")

    by_address = headers | {"Host": "192.0.2.7:8000"}
    assert installation.get("/healthz", headers=by_address).status_code == 200
    assert installation.get("/metrics", headers=by_address).status_code == 200
    assert "status" in installation.get("/readyz", headers=by_address).json()
    assert installation.get("/accounts/login/", headers=by_address).status_code == 400
