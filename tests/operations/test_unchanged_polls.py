"""The short way to a 304 gives it only where the full path would."""

from uuid import uuid4

import pytest
from django.test import Client

from ems_field.accounts.models import SignIn
from ems_field.agencies.models import Person
from ems_field.missions import api_access
from tests.support.boards import let_pass
from tests.support.positions import fit_transponder, sight


@pytest.fixture
def call(crew):
    call = crew.submitted()
    crew.dispatcher.act(call, "acknowledge")
    return call


@pytest.fixture
def poll(kern, call):
    tablet = Client(headers={"X-Author": kern.medic.username})
    tablet.force_login(kern.medic)
    etag = tablet.get(f"/api/v1/requests/{call}")["ETag"]

    def ask(request_id=call, **headers):
        return tablet.get(
            f"/api/v1/requests/{request_id}", headers={"If-None-Match": etag, **headers}
        ).status_code

    assert (ask(), ask()) == (304, 304)
    return ask


def test_an_unchanged_poll_is_one_query_and_a_change_is_seen_at_once(
    crew, call, poll, django_assert_num_queries
):
    with django_assert_num_queries(1):
        assert poll() == 304
    crew.dispatcher.act(call, "assign")
    assert poll() == 200


def test_an_aircrafts_position_is_seen_at_once_and_then_costs_one_query(
    crew, kern, django_assert_num_queries
):
    path, tablet = f"/api/v1/requests/{crew.en_route()}", Client()
    fit_transponder(crew)
    tablet.force_login(kern.medic)
    etag = tablet.get(path)["ETag"]
    sight(crew)
    moved = tablet.get(path, headers={"If-None-Match": etag})
    assert moved.status_code == 200
    with django_assert_num_queries(1):
        assert tablet.get(path, headers={"If-None-Match": moved["ETag"]}).status_code == 304


def test_a_deadline_is_seen(poll, monkeypatch):
    let_pass(monkeypatch, hours=1)
    assert poll() == 200


def test_another_request_author_or_token_takes_the_full_path(poll):
    assert poll(uuid4()) == 404
    assert poll(**{"X-Author": "someone-else"}) == 401
    assert poll(Authorization="Bearer wrong") == 401


@pytest.mark.parametrize("change", ["signed out", "expired", "inactive", "password", "username", "region"])
def test_losing_access_takes_effect_at_once(kern, outsiders, poll, change):
    medic = Person.objects.filter(pk=kern.medic.pk)
    {
        "signed out": lambda: SignIn.objects.all().delete(),
        "expired": lambda: SignIn.objects.update(expire_date="2020-01-01T00:00Z"),
        "inactive": lambda: medic.update(is_active=False),
        "password": lambda: medic.update(password="another"),
        "username": lambda: medic.update(username="another"),
        "region": lambda: medic.update(region=outsiders.region),
    }[change]()
    assert {poll(), poll()} == {404 if change == "region" else 401}


def test_the_rate_limit_still_counts(poll, monkeypatch):
    monkeypatch.setattr(api_access, "LOOKUPS_A_MINUTE", 0)
    assert poll() == 429
