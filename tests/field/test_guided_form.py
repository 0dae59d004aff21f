from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.arrivals import sent_request
from tests.support.calls import Caller, words
from tests.support.cast import make_cast
from tests.support.form import (
    CANYON,
    choose,
    field,
    fill_obvious_trauma,
    open_form,
    reload_once_saved,
    send_launch,
    tap,
)
from tests.support.tablet import until


@pytest.fixture
def page(open_page, kern):
    return open_form(open_page, kern.medic)


def test_a_place_is_all_that_a_request_needs(open_page, kern):
    page = open_form(open_page, kern.medic, None)
    expect(page.locator("#position-location")).to_contain_text("No GPS position")
    expect(page.locator("#missing")).to_contain_text("Where is the patient?")
    page.locator("#send").click()
    tap(page, "Give the place")
    field(page, "location.description").fill("Hwy 178 at mile 31")
    send_launch(page, "Ask the commander in the app")
    request = sent_request()
    assert (request.state, request.verdict) == ("awaiting_approval", "incomplete")


def test_going_against_the_verdict_takes_a_reason(page):
    fill_obvious_trauma(page)
    tap(page, "Patient")
    choose(page, "findings", "cpr_in_progress")
    expect(page.locator("#verdict")).to_contain_text("Do not fly")
    page.locator("#send").click()
    expect(page.locator("dialog[open]")).to_contain_text("V.B.4.c")
    tap(page, "Base physician's order")
    tap(page, "Approved by radio")
    assert sent_request().details["override_reason"] == "Base physician's order"


def test_a_lost_minus_sign_is_offered_and_never_taken_silently(page):
    field(page, "location.typed").fill("35.6, 118.3")
    expect(field(page, "location.latitude")).to_have_value("")
    tap(page, "Use this point")
    expect(page.locator("#position-location .point")).to_have_text("35° 36.00′ N, 118° 18.00′ W")
    for which, taken in [(0, "35.6123"), (1, "35.7123")]:
        field(page, "location.typed").fill(
            f"Patient at 35.6123, -118.4876, truck {which} at 35.7123, -118.3456"
        )
        page.get_by_role("button", name="Use this point").nth(which).click()
        expect(field(page, "location.latitude")).to_have_value(taken)
    field(page, "location.typed").fill("somewhere")
    expect(field(page, "location.latitude")).to_have_value("")


def test_degrees_are_read_before_the_later_script_and_a_grid_as_soon_as_it_comes(open_page, kern):
    page = open_page(kern.medic, "about:blank", service_workers="block")
    held = []
    page.route("**/form-later-*.js", lambda route: held.append(route))
    page.goto("/field/", wait_until="domcontentloaded")
    place = expect(page.locator("#position-location"))
    field(page, "location.typed").fill("35.6, -118.05")
    place.to_contain_text("35° 36.00′ N")
    field(page, "location.typed").fill("11S LV 13308 23135")
    place.to_contain_text("until the rest of the app has loaded")
    until(page, lambda: held)
    held[0].continue_()
    expect(page.locator("#position-location .point")).to_have_text("35° 26.05′ N, 119° 03.40′ W")


def test_a_rough_gps_fix_waits_to_be_accepted(open_page, kern):
    page = open_form(open_page, kern.medic, {**CANYON, "accuracy": 3000})
    expect(page.locator("#position-location")).to_contain_text("This fix is rough")
    expect(field(page, "location.latitude")).to_have_value("")
    tap(page, "Use this point")
    expect(field(page, "location.latitude")).to_have_value("35.6")


def test_an_estimate_is_labelled_and_never_replaces_what_was_typed(page):
    field(page, "location.typed").fill("35.6, -118.3")
    tap(page, "Time")
    expect(page.locator("#verdict")).to_contain_text("(estimate)")
    expect(field(page, "ground_transport_min")).to_have_value("68")
    expect(field(page, "air_transport_min")).to_have_value("18")
    sources = page.locator(".legs .source")
    expect(sources).to_contain_text(
        ["Estimate: Demo", "Estimate: usual", "mi direct", "you are here", "straight line"]
    )
    expect(page.locator("#eta-parts")).to_contain_text("5 min to find one")
    field(page, "ground_transport_min").fill("95")
    expect(sources.last).to_have_text("Entered by you")
    tap(page, "Place")
    field(page, "location.typed").fill("35.5, -118.8")
    expect(field(page, "air_transport_min")).to_have_value("5")
    expect(field(page, "ground_transport_min")).to_have_value("95")


def test_a_confirmed_time_is_estimated_again_when_the_scene_moves(page):
    fill_obvious_trauma(page)
    tap(page, "Time")
    tap(page, "Confirm estimates")
    expect(page.locator("#verdict")).not_to_contain_text("(estimate)")
    tap(page, "Place")
    field(page, "location.typed").fill("35.5, -118.8")
    expect(field(page, "air_transport_min")).to_have_value("5")
    expect(page.locator("#verdict")).to_contain_text("(estimate)")


def test_a_response_area_gives_the_aircraft_eta(open_page):
    cast = make_cast("ssv")
    area = cast.region.policy.estimates.response_areas[-1]
    page = open_form(open_page, cast.medic)
    tap(page, "Time")
    field(page, "response_area").select_option(area.name)
    expect(field(page, "air_eta_min")).to_have_value(f"{area.minutes:g}")


def test_a_crew_close_to_the_scene_is_advised_to_ask_for_a_stand_by(page):
    fill_obvious_trauma(page)
    tap(page, "Place")
    field(page, "minutes_from_scene").fill("10")
    expect(field(page, "ground_eta_min")).to_have_value("10")
    expect(page.locator("#position-location")).to_contain_text("This is where you are, not the scene")
    tap(page, "Use this point")
    expect(page.locator("#warnings")).to_contain_text("IV.B.1.a")
    page.get_by_role("button", name="Change to").click()
    tap(page, "Request stand-by")
    assert sent_request().kind == "standby"


def test_a_recent_draft_reopens_and_an_old_one_asks(page):
    field(page, "incident_name").press_sequentially("Canyon")
    reload_once_saved(page)
    expect(field(page, "incident_name")).to_have_value("Canyon")
    page.clock.set_fixed_time(datetime.now(UTC) + timedelta(minutes=31))
    page.reload()
    tap(page, "Start a new patient")
    expect(field(page, "incident_name")).to_have_value("")


def test_a_point_tapped_on_the_map_is_used_only_when_accepted(page):
    fill_obvious_trauma(page)
    tap(page, "Place")
    tap(page, "Map")
    page.locator("#map.leaflet-container").click(position={"x": 200, "y": 100})
    expect(field(page, "landing_zone.latitude")).to_have_value("")
    tap(page, "This is the landing zone")
    expect(field(page, "landing_zone.latitude")).not_to_have_value("")


@pytest.mark.parametrize(("hour_utc", "is_night"), [(20, "false"), (8, "true")])
def test_day_or_night_comes_from_the_sun_at_the_scene(page, hour_utc, is_night):
    page.clock.set_system_time(datetime(2026, 6, 21, hour_utc, tzinfo=UTC))
    field(page, "location.typed").fill("35.6, -118.3")
    expect(page.locator(f'[name="landing_zone.night"][value="{is_night}"]')).to_be_checked()


def test_the_quick_reference_shows_the_rules_and_the_phone_number(page):
    tap(page, "Rules")
    for said in ("V.B.3", "661-555-0100"):
        expect(page.get_by_role("dialog")).to_contain_text(said)


def test_no_hospital_is_assumed_until_the_need_is_known_and_each_need_finds_its_own(open_page, kern):
    nearby = {"kind": "hospital", "longitude": -118.3, "helipad": True}
    kern.region.sites.create(name="Clinic", latitude=35.61, **nearby)
    specialties = {"any_trauma": {"trauma_level": 4}, "pediatric": {"pediatric_level": 2}}
    specialties |= {need: {need: True} for need in ("burn", "stroke", "stemi")}
    for number, (need, traits) in enumerate(specialties.items()):
        kern.region.sites.create(name=f"For {need}", latitude=35.7 + number / 100, **nearby, **traits)
    page = open_form(open_page, kern.medic)
    field(page, "location.typed").fill("35.6, -118.3")
    tap(page, "Time")
    tap(page, "Change")
    expect(page.locator("#air-hospitals")).to_contain_text("Clinic")
    expect(field(page, "destination")).to_have_value("")
    expect(page.locator("#verdict")).not_to_contain_text("faster")
    expected = {"any": "Clinic", "trauma": "Trauma Center"} | {need: f"For {need}" for need in specialties}
    for need, hospital in expected.items():
        field(page, "need").select_option(need)
        expect(field(page, "destination")).to_have_value(hospital)


def test_times_that_nobody_confirmed_are_sent_as_estimates(page):
    field(page, "location.typed").fill("35.6, -118.3")
    tap(page, "Time")
    field(page, "ground_transport_min").fill("95")
    send_launch(page)
    estimated = sent_request().details["estimated"]
    assert "air_transport_min" in estimated
    assert "ground_transport_min" not in estimated


def test_gps_names_the_place_and_its_county_and_a_crew_that_drove_on_is_asked(page, kern):
    kern.region.sites.create(
        name="Canyon School", kind="landing_site", latitude=35.58, longitude=-118.05, county="Kern"
    )
    page.reload()
    for said in ("N of Canyon School", "GPS ±26 ft", "Kern County"):
        expect(page.locator("#position-location")).to_contain_text(said)
    expect(field(page, "county")).to_have_value("Kern")
    expect(page.locator("#missing")).to_contain_text("Is there a safe landing?")
    fill_obvious_trauma(page)
    expect(page.locator("#missing")).to_be_hidden()
    tap(page, "Place")
    page.context.set_geolocation(CANYON | {"latitude": 35.65})
    expect(page.locator("#position-location")).to_contain_text("Which is the scene?")
    expect(field(page, "location.latitude")).to_have_value("35.6")
    page.click("#send")
    tap(page, "Where I am now")
    tap(page, "Approved in person")
    assert sent_request().incident.latitude == 35.65


def test_a_regions_special_request_and_an_mci_reach_dispatch(open_page):
    cast = make_cast("north-coast")
    page = open_form(open_page, cast.medic, None)
    field(page, "location.description").fill("Hwy 101")
    field(page, "request.mci").check()
    # V.B offers this crew a status check, and its launch needs no excuse for passing that over.
    field(page, "minutes_from_scene").fill("5")
    expect(page.locator("#warnings")).to_contain_text("V.B")
    tap(page, "Review")
    choose(page, "equipment", "ALS priority")
    page.click("#send")
    if cast.region.policy.requests.commander_approves:
        tap(page, "Approved in person")
    told = words(Caller(cast.dispatcher).read(sent_request().pk))
    assert (told["needs"], told["mci"]) == ("ALS priority", "declared a multiple-casualty incident")


def test_having_no_rule_is_not_marked_as_an_unknown_answer(open_page):
    page = open_form(open_page, make_cast("kalamazoo").medic, None)
    expect(page.locator("#reasons")).to_have_text(
        "This region has no aircraft rule. Use your judgement. Policy"
    )
    expect(page.locator("#reasons .icon")).to_have_count(0)
