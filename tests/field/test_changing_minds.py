"""A crew that goes back on a step, and a call that changes under an open form."""

import re

import pytest
from playwright.sync_api import expect

from ems_field.missions.models import Request
from tests.support.arrivals import sent_request
from tests.support.calls import Caller, words
from tests.support.cast import make_cast
from tests.support.form import choose, field, fill_obvious_trauma, open_form, send_launch, side, tap
from tests.support.refusals import answer
from tests.support.tablet import WITH_DISPATCH, headline, minutes_later, request_launch, until


def test_an_open_form_follows_dispatchs_eta_and_sends_none_of_its_own(kern, open_page):
    page = open_form(open_page, kern.medic)
    fill_obvious_trauma(page)
    send_launch(page)
    dispatcher, request = Caller(kern.dispatcher), sent_request()
    headline(page).to_have_text(WITH_DISPATCH)
    tap(page, "Update")
    field(page, "gcs").fill("9")
    tap(page, "Time")
    eta = field(page, "air_eta_min")
    source = page.locator(".leg", has=page.locator("[name=air_eta_min]")).locator(".source")
    expect(source).to_contain_text("Estimate")
    expect(page.locator(".leg .source", has_text="From the request")).to_have_count(0)

    for action, minutes, shown in (("assign", 50, "^5[01]$"), ("update_eta", 80, "^8[01]$")):
        dispatcher.act(request.pk, action, eta_min=minutes)
        expect(eta).to_have_value(re.compile(shown))
    expect(source).to_have_text("From dispatch")
    declined = dispatcher.read(request.pk)["aircraft"]
    dispatcher.act(request.pk, "decline", reason="weather")
    expect(source).not_to_have_text("From dispatch")
    expect(source).not_to_contain_text(declined)

    page.click("#send")
    until(page, lambda: dispatcher.read(request.pk)["facts"].get("gcs") == 9)
    assert dispatcher.read(request.pk)["facts"]["air_eta_min"] == request.facts["air_eta_min"]


def test_a_ready_lz_is_at_the_scene_until_it_is_named_as_another_place(kern, open_page):
    page = open_form(open_page, kern.medic)
    page.locator("#position-location .point").wait_for()
    send_launch(page)
    dispatcher, request_id = Caller(kern.dispatcher), sent_request().pk

    def told():
        return words(dispatcher.read(request_id))

    tap(page, "Set up LZ")
    side(page, "north").click()
    tap(page, "LZ is ready")
    tap(page, "Ready, and tell them this")
    until(page, lambda: told()["landing"] == "LZ ready")
    assert told()["lz_position"] == "at the scene"

    tap(page, "Update")
    tap(page, "LZ")
    tap(page, "Somewhere else")
    field(page, "landing_zone.typed").fill("35 37.9 117 54.5")
    page.click("#send")
    tap(page, "Send them as typed")
    tap(page, "New site: not checked yet")
    until(page, lambda: "could not be read" in told()["lz_position"])
    assert (told()["landing"], told().get("clear")) == ("LZ being set up; hazards not checked", None)
    tap(page, "Finish LZ")
    tap(page, "At the scene")
    side(page, "north").click()
    tap(page, "LZ is ready")
    tap(page, "Ready, and tell them this")
    until(page, lambda: told()["landing"] == "LZ ready")
    assert (told()["lz_position"], told()["clear"]) == ("at the scene", "north")

    tap(page, "Update")
    tap(page, "LZ")
    tap(page, "Somewhere else")
    field(page, "landing_zone.name").fill("Ball field")
    tap(page, "Done")
    tap(page, "Back")
    page.click("#send")
    tap(page, "Away from the scene")
    tap(page, "New site: not checked yet")
    until(page, lambda: "Ball field" in told()["lz_position"])
    assert (told()["landing"], told().get("clear")) == ("LZ being set up; hazards not checked", None)


def test_a_refusal_weighs_what_is_unsent_and_a_cancelled_calls_patient_is_not_forgotten(tablet, link, kern):
    tap(tablet, "Patient")
    choose(tablet, "category", "medical")
    choose(tablet, "findings", "stroke")
    for name, typed in {"age_years": "71F", "gcs": "15", "weight.typed": "~150"}.items():
        field(tablet, name).fill(typed)
    field(tablet, "request.last_known_well").fill("20 min ago")
    tap(tablet, "Place")
    request_launch(tablet)
    headline(tablet).to_have_text(WITH_DISPATCH)
    dispatcher, request_id = Caller(kern.dispatcher), Request.objects.get().pk
    concerns = expect(tablet.locator("[data-concerns]"))

    link.always("drop_request")
    tap(tablet, "Update")
    field(tablet, "gcs").fill("9")
    tap(tablet, "Back to status")
    expect(tablet.locator("#status-tasks")).to_contain_text("Changes not sent")
    tap(tablet, "Patient refuses")
    concerns.to_contain_text("GCS 9")
    answer(tablet, "refused", "care")
    tap(tablet, "Witness")
    tap(tablet, "Record it without a signature")
    tablet.get_by_label("Why there is no signature").fill("Drowsy")
    tap(tablet, "Record refusal")
    tap(tablet, "Back to the call")
    expect(tablet.locator("#status-notices")).to_contain_text("but it is not valid")
    tap(tablet, "Cancel request")
    expect(tablet.get_by_role("dialog")).to_contain_text("No patient")
    expect(tablet.get_by_role("dialog")).not_to_contain_text("Patient refused")
    tap(tablet, "Do not cancel")

    link.always(None)
    tap(tablet, "Review and send")
    tablet.click("#send")
    until(tablet, lambda: dispatcher.read(request_id)["facts"]["gcs"] == 9)
    Caller(kern.medic).act(request_id, "cancel", reason="other")
    expect(tablet.get_by_role("button", name="Keep the request")).to_be_visible()
    dispatcher.act(request_id, "confirm_cancel")
    headline(tablet).to_have_text("Cancelled")
    expect(tablet.locator("#status-name")).not_to_contain_text("71 years")
    tap(tablet, "Patient refuses")
    tap(tablet, "Start another refusal")
    concerns.to_contain_text("GCS 9")
    tap(tablet, "Close")

    tap(tablet, "Start a new request")
    expect(tablet.locator("#notices")).to_contain_text("as in the cancelled request")
    send_launch(tablet)
    headline(tablet).to_have_text(WITH_DISPATCH)
    first, second = (words(dispatcher.read(one.pk)) for one in Request.objects.all())
    assert first["patient"] == second["patient"]
    assert second["patient"].startswith("71 years, female, GCS 9, ")
    assert re.search(r"last known well 20 min ago \(as of \d\d:\d\d\); ", second["patient"])
    assert first["load"] == second["load"] == "150 lb (68 kg)"


@pytest.mark.parametrize(
    ("choice", "reason"), [("No patient", "no_patient"), ("Patient deceased", "patient_deceased")]
)
def test_an_infant_cannot_refuse_and_is_not_taken_for_whoever_is_found_next(kern, open_page, choice, reason):
    page = open_form(open_page, kern.medic)
    fill_obvious_trauma(page)
    field(page, "age_years").fill("8 mo")
    send_launch(page)
    headline(page).to_have_text(WITH_DISPATCH)
    dispatcher, request_id = Caller(kern.dispatcher), sent_request().pk
    tap(page, "Patient refuses")
    expect(page.locator("[name=refusal-patient_age_years]")).to_have_value("8 mo")
    expect(page.locator("[data-concerns]")).to_contain_text(
        "A minor with no guardian. Record it all the same"
    )
    tap(page, "Close")
    tap(page, "Cancel request")
    expect(page.get_by_role("dialog")).to_contain_text("A minor with no guardian")
    expect(page.get_by_role("button", name="Patient refused")).to_have_count(0)
    tap(page, choice)
    until(page, lambda: sent_request().cancel_reason == reason)
    dispatcher.act(request_id, "confirm_cancel")
    headline(page).to_have_text("Cancelled")

    page.evaluate("() => { navigator.geolocation.getCurrentPosition = () => {}; }")
    tap(page, "Start a new request")
    page.wait_for_function("""() =>
      document.getElementById("status-tasks").innerText.includes("Checking GPS…")
      && document.getElementById("status-patient").innerText.includes("Add patient")""")
    expect(page.locator("#notices")).to_contain_text("The last patient is not carried over")
    send_launch(page)
    headline(page).to_have_text(WITH_DISPATCH)
    second = Request.objects.exclude(pk=request_id).get()
    assert second.incident_id == Request.objects.get(pk=request_id).incident_id
    assert not second.facts.keys() & {"age_years", "gcs", "findings", "category"}


def test_advice_to_consider_an_aircraft_is_no_order_to_take_the_slower_way(db, open_page):
    shore = make_cast("eastern-shore")
    near = {"latitude": shore.hospital.latitude + 0.05, "longitude": shore.hospital.longitude, "accuracy": 8}
    page = open_form(open_page, shore.medic, near)
    tap(page, "Patient")
    choose(page, "category", "trauma")
    field(page, "against.none").check()
    field(page, "gcs").fill("E2V2M4")
    expect(field(page, "gcs_motor")).to_have_value("4")
    expect(page.locator("#verdict")).to_have_text(
        re.compile(r"Consider an aircraft Ground is \d+ min faster.* Drive to .+ Or fly to Trauma Center")
    )
    field(page, "gcs").fill("15")
    expect(field(page, "gcs_motor")).to_have_value("")
    tap(page, "Review")
    expect(page.locator("#still-wanted")).to_contain_text("LZ contact")
    expect(page.locator("#still-wanted")).not_to_contain_text("Frequency")


def test_an_aircrafts_level_of_care_is_told_and_it_is_not_called_late_unheard(tablet, link, kern):
    kern.region.aircraft.update(aircraft_class="bls_rescue")
    request_launch(tablet)
    Caller(kern.dispatcher).act(sent_request().pk, "assign", eta_min=10)
    expect(tablet.locator("#status-notices")).to_contain_text("Its class is BLS rescue")
    link.always("drop_request")
    minutes_later(tablet, 40)
    expect(tablet.locator("#status-countdown")).to_contain_text("min past ETA last known")


def test_last_known_well_goes_when_the_stroke_does_and_returns_with_it(kern, open_page):
    page = open_form(open_page, kern.medic)
    tap(page, "Patient")
    choose(page, "category", "medical")
    stroke, last_well = page.locator("#finding-stroke"), field(page, "request.last_known_well")
    stroke.check()
    last_well.fill("14:05")
    tap(page, "Place")
    request_launch(page)
    headline(page).to_have_text(WITH_DISPATCH)
    dispatcher, request_id = Caller(kern.dispatcher), Request.objects.get().pk
    assert dispatcher.read(request_id)["last_known_well"] == "14:05"
    tap(page, "Update")
    tap(page, "Patient")
    for take_back in (stroke.uncheck, field(page, "no_findings").check):
        stroke.check()
        expect(last_well).to_have_value("14:05")
        take_back()
        expect(last_well).to_be_hidden()
    page.click("#send")
    until(page, lambda: not dispatcher.read(request_id).get("last_known_well"))
