from uuid import uuid4

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.contrib.auth import get_user
from django.test import Client
from playwright.sync_api import expect

from ems_field.demo.simulation import simulated_roles
from tests.support.accessibility import EVERY_RULE
from tests.support.calls import Caller

HOMES = [("medic", "/field/"), ("commander", "/command/"), ("dispatcher", "/dispatch/"), ("staff", "/admin/")]
DEMO_POSTS = ["/demo/kern/sign-in/medic/", "/demo/kern/samples/", "/demo/kern/simulation/stop/"]


@pytest.mark.parametrize(("role", "home"), HOMES)
def test_one_tap_signs_in_and_opens_the_roles_page(demo, client, role, home):
    assert client.post(f"/demo/ssv/sign-in/{role}/").url == home
    assert get_user(client).username == f"ssv-{role}"


@pytest.mark.parametrize(("role", "home"), HOMES)
def test_outside_the_demo_the_front_page_leads_to_sign_in_and_then_to_work(kern, client, role, home):
    assert client.get("/").url == "/accounts/login/"
    client.force_login(getattr(kern, role))
    assert client.get("/").url == home


@pytest.mark.parametrize("path", DEMO_POSTS)
def test_demo_actions_do_not_exist_outside_the_demo_even_on_its_data(demo, client, settings, path):
    settings.DEMO = False
    assert client.post(path).status_code == 404
    assert get_user(client).is_anonymous


@pytest.mark.parametrize("path", DEMO_POSTS)
def test_demo_actions_never_touch_a_real_region(kern, client, settings, path):
    settings.DEMO = True
    assert client.post(path).status_code == 404
    assert get_user(client).is_anonymous


def test_signing_in_takes_the_pages_own_form_and_a_known_role(demo, client):
    assert client.get(DEMO_POSTS[0]).status_code == 405
    assert Client(enforce_csrf_checks=True).post(DEMO_POSTS[0]).status_code == 403
    assert client.post("/demo/kern/sign-in/simulated-commander/").status_code == 404


def test_only_simulated_calls_can_be_watched_without_signing_in(demo, client):
    visitors_own = Caller(demo.people.get(username="kern-medic")).create()
    for request_id in (visitors_own, uuid4()):
        assert client.get(f"/demo/kern/samples/{request_id}/").status_code == 404


def test_the_chosen_region_outlasts_a_change_of_role(demo, client):
    assert client.get("/?region=nowhere").context["region"] == demo
    client.get("/?region=ssv")
    for role in ("medic", "dispatcher"):
        client.post(f"/demo/ssv/sign-in/{role}/")
    assert client.get("/").context["region"].slug == "ssv"


def test_the_simulation_is_opt_in_and_gives_way_to_a_visitor(demo, client):
    client.post("/demo/kern/sign-in/medic/")
    assert simulated_roles(demo) == []
    client.post("/demo/kern/sign-in/medic/", {"alone": ""})
    assert "a simulated commander and dispatcher." in client.get("/").text
    client.post("/demo/kern/sign-in/dispatcher/")
    assert simulated_roles(demo) == ["commander"]
    client.post("/demo/kern/simulation/stop/")
    assert simulated_roles(demo) == []


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_a_visitor_watches_a_call_go_from_medic_to_commander_to_dispatcher(
    open_page, demo, take_turn, scheme
):
    page = open_page(None, "/", color_scheme=scheme)
    expect(page.get_by_text("Demo: not for real calls")).to_be_visible()
    assert Axe().run(page, options=EVERY_RULE).response["violations"] == []
    page.get_by_role("button", name="Watch a simulated call").click()
    expect(page.get_by_role("status")).to_contain_text("Awaiting IC approval")
    for actor in ("commander", "dispatcher"):
        take_turn()
        expect(page.locator(".timeline").get_by_text(f"Simulated {actor}")).to_be_visible()
    take_turn()
    expect(page.get_by_role("status")).to_contain_text("Aircraft assigned: Demo")
    assert Axe().run(page, options=EVERY_RULE).response["violations"] == []
