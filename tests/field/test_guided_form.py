import time
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from ems_field.missions.models import Event, Request
from ems_field.missions.schemas import Action
from ems_field.missions.services import act
from tests.support.calls import Caller
from tests.support.cast import make_cast
from tests.support.form import CANYON, choose, field, fill_obvious_trauma, open_form, send_launch, tap


def stored(query, count=1):
    for _ in range(300):
        if query.count() >= count:
            break
        time.sleep(0.1)
    assert query.count() == count
    return query.order_by("received_at" if query.model is Request else "pk").last()


def sent_request(count=1):
    return stored(Request.objects.all(), count)


def reload_once_saved(page):
    # A read queues behind the draft's write.
    page.evaluate("""() => new Promise((done) => {
        indexedDB.open("ems-field").onsuccess = ({ target }) => {
            target.result.transaction("drafts").objectStore("drafts").count().onsuccess = () => done();
        };
    })""")
    page.reload()


@pytest.fixture
def page(open_page, kern):
    return open_form(open_page, kern.medic)


def test_obvious_trauma_is_sent_in_at_most_twelve_taps_with_no_typing(page):
    page.evaluate("""() => {
        window.used = { pointerdown: 0, keydown: 0 };
        for (const kind in used) addEventListener(kind, () => used[kind]++, true);
    }""")
    fill_obvious_trauma(page)
    expect(page.locator("#verdict")).to_contain_text("Aircraft indicated")
    expect(page.locator("#reasons")).to_contain_text("V.B.3")
    expect(page.locator("#chart")).to_contain_text("Worth flying if it lands by")
    send_launch(page)
    request = sent_request()
    assert (request.state, request.verdict) == ("submitted", "indicated")
    assert request.incident.latitude == CANYON["latitude"]
    assert "sbp" not in request.facts
    used = page.evaluate("used")
    assert 0 < used["pointerdown"] <= 12
    assert used["keydown"] == 0


def test_a_place_is_all_that_a_request_needs(page):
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


def test_an_unreadable_number_is_explained_kept_and_left_out(page):
    fill_obvious_trauma(page)
    tap(page, "Patient")
    field(page, "gcs").fill("51")
    field(page, "sbp").fill("0")
    expect(page.locator("#div_id_gcs")).to_contain_text("whole number from 3 to 15")
    expect(field(page, "gcs")).to_have_value("51")
    send_launch(page)
    facts = sent_request().facts
    assert (facts["sbp"], "gcs" in facts) == (0, False)


def test_no_findings_and_a_finding_exclude_each_other(page):
    fill_obvious_trauma(page)
    tap(page, "Patient")
    field(page, "no_findings").check()
    expect(page.locator("[name=findings]:checked")).to_have_count(0)
    choose(page, "findings", "stroke")
    expect(field(page, "no_findings")).not_to_be_checked()


def test_a_lost_minus_sign_is_offered_and_never_taken_silently(page):
    field(page, "location.typed").fill("35.6, 118.3")
    expect(field(page, "location.latitude")).to_have_value("")
    tap(page, "Use this point")
    expect(page.locator("#position-location .point")).to_have_text("35° 36.00′ N, 118° 18.00′ W")
    field(page, "location.typed").fill("somewhere")
    expect(field(page, "location.latitude")).to_have_value("")


def test_a_rough_gps_fix_waits_to_be_accepted(open_page, kern):
    page = open_form(open_page, kern.medic, {**CANYON, "accuracy": 3000})
    tap(page, "Use my GPS position")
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
    field(page, "ground_transport_min").fill("95")
    tap(page, "Place")
    field(page, "location.typed").fill("35.5, -118.8")
    expect(field(page, "air_transport_min")).to_have_value("5")
    expect(field(page, "ground_transport_min")).to_have_value("95")


def test_a_confirmed_time_is_estimated_again_when_the_scene_moves(page):
    fill_obvious_trauma(page)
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


def test_landing_zone_failures_warn_and_reach_the_briefing_and_the_server(page):
    fill_obvious_trauma(page)
    tap(page, "LZ")
    page.get_by_role("button", name="Base 1").click()
    choose(page, "landing_zone.checklist.no_obstacles", "false")
    tap(page, "I checked the rest: all yes")
    field(page, "hazard.Wires").select_option("north")
    expect(page.locator("#zone-warnings")).to_contain_text("No wires or obstacles")
    for words in ("Base 1, 35 degrees", "rendezvous", "wires to the north"):
        expect(page.locator("#briefing")).to_contain_text(words)
    page.locator("#send").click()
    tap(page, "Clinical judgement")
    tap(page, "Approved in person")
    zone = sent_request().incident.landing_zone
    assert (zone["checklist"]["no_obstacles"], zone["checklist"]["level"]) == (False, True)
    assert zone["hazards"] == [{"kind": "wires", "direction": "north"}]


def test_an_amendment_carries_only_what_changed(page, kern):
    fill_obvious_trauma(page)
    send_launch(page)
    request = sent_request()
    zone = {"contact": "Engine 42", "hazards": [{"kind": "crane", "direction": "east"}]}
    payload = Action(id=request.incident_id, action="amend", landing_zone=zone)
    act(actor=kern.commander, request_id=request.pk, payload=payload)
    expect(page.locator("#device")).to_contain_text("Amended")
    page.get_by_role("button", name="Update").click()
    field(page, "sbp").fill("80")
    tap(page, "LZ")
    field(page, "hazard.Trees").select_option("west")
    tap(page, "Send changes")
    event = stored(Event.objects.filter(action="amend", actor=kern.medic))
    hazards = [*zone["hazards"], {"kind": "trees", "direction": "west"}]
    assert event.data.keys() - {"changes", "edits", "edits_said", "is_late"} == {
        "facts",
        "landing_zone",
        "hazards_seen",
    }
    assert (event.data["facts"], event.data["landing_zone"]) == ({"sbp": 80}, {"hazards": hazards})


def test_another_patient_shares_the_incident_and_the_drill_but_no_findings(page):
    fill_obvious_trauma(page)
    tap(page, "Review")
    field(page, "drill").check()
    send_launch(page)
    first = sent_request()
    page.get_by_role("button", name="Add patient").click()
    send_launch(page)
    second = sent_request(2)
    assert (second.incident_id, second.drill, first.drill) == (first.incident_id, True, True)
    assert "findings" not in second.facts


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
    tap(page, "Use my GPS position")
    expect(page.locator(f'[name="landing_zone.night"][value="{is_night}"]')).to_be_checked()


def test_the_quick_reference_shows_the_rules_and_the_phone_number(page):
    tap(page, "Rules")
    for words in ("V.B.3", "661-555-0100"):
        expect(page.get_by_role("dialog")).to_contain_text(words)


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


def test_the_briefing_read_aloud_is_the_one_on_the_screen(page):
    page.evaluate("() => { speechSynthesis.speak = words => { window.said = words.text } }")
    tap(page, "LZ")
    field(page, "hazard.Wires").select_option("north")
    tap(page, "Read aloud")
    assert "wires to the north" in page.evaluate("said")
    assert page.evaluate("said") == " ".join(
        f"{label}: {words}."
        for label, words in zip(
            *(page.locator(f"#briefing {part}").all_inner_texts() for part in ("dt", "dd")), strict=True
        )
    )


def test_a_hazard_added_while_the_medic_is_amending_survives(page, kern):
    fill_obvious_trauma(page)
    tap(page, "LZ")
    field(page, "hazard.Fence").select_option("south")
    send_launch(page)
    request = sent_request()
    page.get_by_role("button", name="Update").click()
    crane, fence = {"kind": "crane"}, {"kind": "fence", "direction": "south"}
    Caller(kern.commander).act(
        request.pk, "amend", hazards=["Drone"], landing_zone={"hazards": [fence, crane]}
    )
    tap(page, "Place")
    choose(page, "hazards", "Fire")
    tap(page, "LZ")
    field(page, "hazard.Fence").select_option("")
    tap(page, "Send changes")
    stored(Event.objects.filter(action="amend", actor=kern.medic))
    incident = sent_request().incident
    assert (incident.hazards, incident.landing_zone["hazards"]) == (["Drone", "Fire"], [crane])
