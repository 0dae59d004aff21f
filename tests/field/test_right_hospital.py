"""The patient picks the hospital, and a region's own questions work like the built-in ones."""

import pytest
from playwright.sync_api import expect

from ems_field.missions.models import Request
from tests.support.calls import Caller
from tests.support.cast import make_cast
from tests.support.form import CANYON, choose, field, open_form, send_launch, tap
from tests.support.hospitals import BAKERSFIELD, RIDGECREST, use_demo_sites
from tests.support.policies import DECLARING_SOURCE, MASSACHUSETTS_SOURCE
from tests.support.tablet import headline, until


def describe(page, point, category, *findings):
    field(page, "location.typed").fill("{latitude}, {longitude}".format(**point))
    choose(page, "scene", "safe")
    tap(page, "Patient")
    choose(page, "category", category)
    for finding in findings:
        choose(page, "findings", finding)


def sent(page):
    until(page, Request.objects.exists)
    return Request.objects.get()


def test_a_stemi_in_ridgecrest_is_flown_to_a_stemi_center_as_the_server_would_say(open_page, kern):
    page = open_form(open_page, use_demo_sites(kern).medic)
    describe(page, RIDGECREST, "medical", "stemi")
    for words in ("Aircraft indicated", "Air saves", "Fly to Antelope Valley Medical Center"):
        expect(page.locator("#verdict")).to_contain_text(words)
    tap(page, "Time")
    expect(page.locator("#hospital-line")).to_contain_text("goes to a STEMI center")
    tap(page, "Change")
    expect(page.locator("#other-hospitals")).to_contain_text("Ridgecrest Regional")
    send_launch(page)
    request = sent(page)

    patient = {"category": "medical", "findings": ["stemi"], "scene": "safe", "ground_eta_min": 0}
    question = {"region": "kern", **RIDGECREST, "facts": patient}
    server = Caller(kern.dispatcher).send("post", "estimates", question).json()
    assert (request.facts, request.assessment) == (patient | server["estimated"], server["assessment"])
    assert request.details["destination"] == server["air"]["hospital"]
    assert request.details["ground_destination"] == server["ground"]["hospital"]


def test_advice_to_drive_past_the_nearest_hospital_names_it(open_page, kern):
    page = open_form(open_page, use_demo_sites(kern).medic)
    describe(page, RIDGECREST, "trauma", "cpr_in_progress")
    for words in ("Do not fly", "Drive to Antelope Valley"):
        expect(page.locator("#verdict")).to_contain_text(words)
    expect(page.locator("#hospital")).to_contain_text("The nearest hospital is Ridgecrest Regional: 2 min.")
    page.set_viewport_size({"width": 820, "height": 1180})
    field(page, "against.none").check()
    for name, typed in {"age_years": "30", "gcs": "15", "sbp": "120", "hr": "80", "rr": "16"}.items():
        field(page, name).fill(typed)
    field(page, "no_findings").check()
    expect(page.locator("#verdict")).to_contain_text("Aircraft not indicated")
    card, buttons = (page.locator(part).bounding_box() for part in ("#verdict", "#actions"))
    assert card["y"] + card["height"] <= buttons["y"]

    choose(page, "findings", "cpr_in_progress")
    choose(page, "category", "medical")
    expect(page.locator("#verdict")).to_contain_text("Drive to Ridgecrest Regional: 2 min")
    expect(page.locator("#hospital")).not_to_contain_text("nearest")
    tap(page, "LZ")
    tap(page, "Somewhere else")
    expect(page.locator("#known-sites")).to_contain_text("away from Ridgecrest Regional")


def test_a_burned_child_is_offered_each_center_and_told_which_would_turn_the_verdict(open_page, kern):
    page = open_form(open_page, use_demo_sites(kern).medic)
    describe(page, BAKERSFIELD, "trauma", "major_burn")
    field(page, "age_years").fill("3")
    verdict, offers = page.locator("#verdict"), page.locator("#other-hospitals button")
    for words in ("Aircraft not indicated", "Drive to Kern Medical", "Another hospital would change this"):
        expect(verdict).to_contain_text(words)
    expect(page.locator("#hospital button")).to_contain_text(["Children's Hospital Los Angeles"])
    tap(page, "Time")
    tap(page, "Change")
    expect(offers).to_contain_text(["Bakersfield Memorial", "Children's Hospital Los Angeles"])
    expect(offers.filter(has_text="burn center")).not_to_contain_text("Would change")
    offers.filter(has_text="Would change the verdict: Aircraft indicated").click()
    for words in ("Aircraft indicated", "Fly to Children's Hospital Los Angeles"):
        expect(verdict).to_contain_text(words)
    send_launch(page)
    request = sent(page)
    assert (request.verdict, request.details["destination"]) == (
        "indicated",
        "Children's Hospital Los Angeles",
    )


def test_a_typed_drive_stays_with_its_hospital_when_the_need_changes(open_page, kern):
    page = open_form(open_page, use_demo_sites(kern).medic)
    describe(page, RIDGECREST, "medical")
    tap(page, "Time")
    field(page, "ground_transport_min").fill("4")
    tap(page, "Patient")
    choose(page, "findings", "stemi")
    expect(page.locator("#verdict")).to_contain_text("Drive to Ridgecrest Regional: 4 min")
    expect(page.locator("#hospital")).to_contain_text("Ridgecrest Regional is not listed as a STEMI center")
    page.locator("#hospital button", has_text="Would change the verdict").click()
    expect(field(page, "ground_transport_min")).to_have_value("118")


class TestMassachusetts:
    @pytest.fixture
    def kern(self, db):
        """The `tablet` fixture signs in as this cast's medic."""
        cast = make_cast("massachusetts", MASSACHUSETTS_SOURCE)
        cast.region.sites.update(latitude=42.277, longitude=-71.762)
        return cast

    def test_a_burn_is_judged_offline(self, tablet, link):
        link.always("drop_request")
        tablet.reload()
        describe(tablet, {"latitude": 42.59, "longitude": -72.3}, "trauma", "major_burn")
        field(tablet, "age_years").fill("30")
        expect(field(tablet, "hours_since_well")).to_be_hidden()
        expect(tablet.locator("[value=unstable_vt]")).to_be_hidden()
        expect(tablet.locator("#missing")).to_contain_text("burn area")
        field(tablet, "burn_percent").fill("20")
        expect(tablet.locator("#verdict")).to_contain_text("Aircraft not indicated")
        field(tablet, "burn_percent").fill("35")
        expect(tablet.locator("#verdict")).to_contain_text("Aircraft indicated")
        expect(tablet.locator("#reasons")).to_contain_text("burn area 35")
        send_launch(tablet)
        headline(tablet).to_have_text("NOT SENT")
        link.always(None)
        request = sent(tablet)
        assert (request.verdict, request.facts["burn_percent"]) == ("indicated", 35)


def test_a_consult_is_prompted_never_blocks_and_is_recorded_later(open_page):
    page = open_form(open_page, make_cast("declaring", DECLARING_SOURCE).medic)
    describe(page, CANYON, "trauma", "walking")
    expect(page.get_by_label("Physician consulted")).to_be_hidden()
    choose(page, "category", "medical")
    expect(page.locator("#findings-note")).to_have_text("1 more ticked under Other findings")
    choose(page, "findings", "pregnant")
    choose(page, "findings", "in_custody")
    for words in ("In custody. This endangers the flight", "Call the base physician"):
        expect(page.locator("#warnings")).to_contain_text(words)
    send_launch(page)
    assert not sent(page).details.get("consults")

    page.get_by_role("button", name="Update").click()
    tap(page, "Record the call")
    page.keyboard.type("Dr Okafor")
    page.get_by_label("What they said").fill("Fly, on her left side")
    expect(page.locator("#warnings")).not_to_contain_text("Call the base physician")
    tap(page, "Send changes")
    until(page, lambda: Request.objects.get().details.get("consults"))
    told = [{"clause": "5", "physician": "Dr Okafor", "advice": "Fly, on her left side"}]
    assert Request.objects.get().details["consults"] == told
