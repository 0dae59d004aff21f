"""What is entered during a call belongs to that call, and goes once."""

import json

import pytest
from playwright.sync_api import expect

from ems_field.missions.models import Event, Request
from ems_field.missions.schemas import Action
from ems_field.missions.services import act
from tests.support.arrivals import latest, sent_request
from tests.support.calls import Caller, words
from tests.support.form import (
    CANYON,
    add_hazard,
    choose,
    field,
    fill_obvious_trauma,
    open_form,
    open_side,
    reload_once_saved,
    send_launch,
    tap,
)
from tests.support.tablet import WITH_DISPATCH, headline, minutes_later, stored, until


@pytest.fixture
def page(open_page, kern):
    return open_form(open_page, kern.medic)


def test_an_amendment_carries_only_what_changed(page, kern):
    fill_obvious_trauma(page)
    send_launch(page)
    request = sent_request()
    zone = {"contact": "Engine 42", "hazards": [{"kind": "crane", "direction": "east"}]}
    payload = Action(id=request.incident_id, action="amend", landing_zone=zone)
    act(actor=kern.commander, request_id=request.pk, payload=payload)
    until(page, lambda: "crane" in json.dumps(stored(page, "cases")))
    page.get_by_role("button", name="Update").click()
    field(page, "sbp").fill("80")
    tap(page, "LZ")
    add_hazard(page, "Trees", "west")
    tap(page, "Send changes")
    event = latest(Event.objects.filter(action="amend", actor=kern.medic))
    hazards = [*zone["hazards"], {"kind": "trees", "direction": "west"}]
    assert event.data.keys() - {"changes", "edits", "edits_said", "is_late"} == {
        "facts",
        "landing_zone",
        "hazards_seen",
    }
    assert (event.data["facts"], event.data["landing_zone"]) == ({"sbp": 80}, {"hazards": hazards})


def test_a_hazard_added_while_the_medic_is_amending_survives(page, kern):
    fill_obvious_trauma(page)
    tap(page, "LZ")
    add_hazard(page, "Fence", "south")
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
    open_side(page, "south")
    tap(page, "Fence")
    tap(page, "Not checked")
    tap(page, "Send changes")
    latest(Event.objects.filter(action="amend", actor=kern.medic))
    incident = sent_request().incident
    assert (incident.hazards, incident.landing_zone["hazards"]) == (["Drone", "Fire"], [crane])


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


def test_unsent_wires_are_plain_on_the_status_screen_and_launch_no_second_aircraft(page, kern):
    fill_obvious_trauma(page)
    send_launch(page)
    request = sent_request()
    tap(page, "Set up LZ")
    add_hazard(page, "Wires", "north", 200)
    expect(page.locator("#send")).to_have_text("Send changes")
    tap(page, "Back to status")
    expect(page.locator("#status")).to_contain_text("do not have: LZ hazards")
    tap(page, "New call")
    expect(field(page, "landing_zone.hazards")).to_have_value("")
    reload_once_saved(page)
    tap(page, "Review and send")
    tap(page, "Send changes")
    latest(Event.objects.filter(action="amend"))
    assert words(Caller(kern.dispatcher).read(request.pk))["lz_hazards"] == "wires to the north, 200 ft"
    expect(page.locator("#status")).not_to_contain_text("Changes not sent")
    assert Request.objects.count() == 1


def test_the_words_for_one_patients_pilot_warn_of_wires_left_unsent_under_another(page):
    fill_obvious_trauma(page)
    send_launch(page)
    tap(page, "Set up LZ")
    add_hazard(page, "Wires", "north")
    tap(page, "Back to status")
    tap(page, "Add patient")
    expect(page.locator("#caveats")).to_contain_text("Another request")
    send_launch(page)
    expect(page.locator("#status-words")).to_contain_text(
        "Request 1 at this scene has unsent changes: LZ hazards"
    )


def test_a_draft_sent_from_one_tab_is_gone_from_the_other(page):
    field(page, "incident_name").fill("Canyon")
    until(page, lambda: stored(page, "drafts"))
    other = page.context.new_page()
    other.goto("/field/")
    expect(field(other, "incident_name")).to_have_value("Canyon")
    send_launch(other)
    sent_request()
    expect(field(page, "incident_name")).to_have_value("")
    expect(page.locator("#notices")).to_contain_text("in another tab")
    assert stored(page, "drafts") == []


def test_adding_a_patient_far_away_or_long_after_asks_first(page):
    fill_obvious_trauma(page)
    send_launch(page)
    first = sent_request()
    headline(page).to_have_text(WITH_DISPATCH)
    page.context.set_offline(True)
    minutes_later(page, 90)
    tap(page, "Add patient")
    expect(page.get_by_role("dialog")).to_contain_text("minutes ago")
    tap(page, "Back")
    minutes_later(page, 0)
    page.context.set_offline(False)
    page.context.set_geolocation(CANYON | {"latitude": 35.8})
    page.evaluate("""() => {
      const { geolocation } = navigator, locate = geolocation.getCurrentPosition.bind(geolocation);
      geolocation.getCurrentPosition = (...given) => {
        window.whileWaiting = document.getElementById("status-patient").textContent;
        locate(...given);
      };
    }""")
    tap(page, "Add patient")
    expect(page.get_by_role("dialog")).to_contain_text("14 mi N of that scene")
    assert page.evaluate("whileWaiting") == "Checking GPS…"
    tap(page, "No: start a new call here")
    expect(page.locator("#guided")).to_be_visible()
    expect(page.locator("#position-location")).to_contain_text("35° 48.00′ N")
    send_launch(page)
    second = sent_request(2)
    assert second.incident != first.incident
    assert second.incident.latitude == 35.8
