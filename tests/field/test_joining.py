"""A second tablet, and the next crew on this one."""

import pytest
from playwright.sync_api import expect

from ems_field.agencies.models import Person
from ems_field.missions.models import Event, Request
from tests.support.accessibility import assert_accessible
from tests.support.browsers import session_cookie
from tests.support.cast import make_cast
from tests.support.form import tap
from tests.support.tablet import WITH_DISPATCH, headline, request_launch, stored, until


@pytest.fixture
def relief(kern):
    about = {"region": kern.region, "agency": kern.medic.agency, "role": "medic", "call_sign": "Medic 30"}
    return Person.objects.create_user("relief", **about)


def test_another_crew_finds_its_agencys_call_joins_it_and_leaves_it(crew, relief, open_page):
    page = open_page(relief, "/field/")
    expect(page.locator("#bar-state")).to_have_text("No console openMedic 30")
    tap(page, "Calls")
    sheet = page.get_by_role("dialog")
    expect(sheet).to_contain_text("No live call of your account or agency")
    tap(page, "Close")
    request_id = crew.en_route(nature="Rollover")
    crew.dispatcher.client.get("/api/v1/requests")
    page.click("#open-calls")
    expect(sheet).to_contain_text("Your agencyRollover, Hwy 178 at mile 31: En route, Demo 1")
    expect(page.locator("#bar-state")).to_contain_text("Dispatch reachable")
    assert_accessible(page)
    sheet.get_by_role("button", name="Join").click()
    headline(page).to_have_text("En route")
    expect(page.locator("#status-name")).to_contain_text("asked for by Medic 12")
    tap(page, "Message")
    tap(page, "We hear the aircraft")
    expect(page.locator("#status-messages")).to_contain_text("sent, not yet seen")
    assert Event.objects.get(action="message").actor == relief

    tap(page, "Stop following this call")
    expect(page.locator("#guided")).to_be_visible()
    assert stored(page, "cases") == []
    assert crew.medic.read(request_id)["state"] == "en_route"


def test_the_next_crew_hands_over_or_discards_what_the_last_left_unsent(tablet, link, relief):
    expect(tablet.locator("#bar-state")).to_contain_text("Medic 12")
    link.fault = lambda method, path: "drop_request" if method == "PUT" else None
    request_launch(tablet, "Mile 1")
    tap(tablet, "New call")
    request_launch(tablet, "Mile 2")
    tablet.context.add_cookies([session_cookie(relief, link.url)])
    tablet.reload()
    expect(tablet.locator("#bar-state")).to_contain_text("Medic 30")
    link.always(None)

    def review(place):
        notice = tablet.locator("#device-notices .banner", has_text=place)
        expect(notice).to_contain_text("NOT SENT: Medic 12's launch request")
        notice.get_by_role("button", name="Review").click()

    review("Mile 1")
    sheet = expect(tablet.get_by_role("dialog"))
    for said in ("Request a helicopter launch", "Mile 1"):
        sheet.to_contain_text(said)
    assert_accessible(tablet)
    tap(tablet, "Discard")
    tap(tablet, "Discard it")
    until(tablet, lambda: len(stored(tablet, "outbox")) == 1)
    review("Mile 2")
    tap(tablet, "Hand over as Medic 30, for Medic 12")
    headline(tablet).to_have_text(WITH_DISPATCH)
    assert Request.objects.get().incident.description == "Mile 2"
    assert Event.objects.get().actor_name == "Medic 30, for Medic 12"


def test_what_was_left_from_another_region_is_not_given_this_ones_frequency(tablet, link, kern):
    link.fault = lambda method, path: "drop_request" if method == "PUT" else None
    request_launch(tablet)
    other = make_cast("north-coast")
    other.region.frequency = "151.100"
    other.region.save()
    tablet.context.add_cookies([session_cookie(other.medic, link.url)])
    tablet.evaluate("navigator.serviceWorker.ready.then(worker => worker.unregister())")
    tablet.reload()
    tablet.locator("#device-notices").get_by_role("button", name="Review").click()
    sheet = expect(tablet.get_by_role("dialog"))
    sheet.to_contain_text("asked in another region (kern)")
    sheet.not_to_contain_text("151.100")
