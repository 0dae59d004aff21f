"""The tablet with no signal, a bad one, and a changed world when the signal returns."""

import json
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from ems_field.agencies.models import Person
from ems_field.missions.models import Request
from ems_field.refusals.models import Refusal
from tests.support.browsers import session_cookie
from tests.support.calls import Caller
from tests.support.form import add_hazard, choose, field, send_launch, tap
from tests.support.refusals import sign_sound_refusal
from tests.support.tablet import PLACE, WITH_DISPATCH, headline, minutes_later, request_launch, stored, until

CACHED_TEXT = """async () => {
  const names = await caches.keys();
  const kept = await Promise.all(names.map(async name => (await caches.open(name)).matchAll()));
  return (await Promise.all(kept.flat().map(response => response.text()))).join();
}"""


def cancel(page):
    tap(page, "Cancel request")
    tap(page, "No patient")


def test_a_cold_start_with_no_signal_says_not_sent_and_sends_later(tablet, link):
    link.always("drop_request")
    tablet.reload()
    request_launch(tablet)
    tablet.reload()
    headline(tablet).to_have_text("NOT SENT")
    expect(tablet.locator("#status .script")).to_contain_text(
        "Request a helicopter launch.LandingLZ not set up; hazards not checkedSceneHwy 178"
    )
    expect(tablet.locator("#status a[href='tel:661-555-0100']")).to_be_visible()
    assert stored(tablet, "drafts") == []
    link.always(None)
    headline(tablet).to_have_text(WITH_DISPATCH)
    [size] = [size for method, _, fault, size in link.seen if method == "PUT" and not fault]
    assert size < 4000


def test_a_first_visit_that_loses_its_signal_before_the_status_screen_still_says_not_sent(
    link, open_page, kern
):
    link.fault = lambda method, path: "drop_request" if "-later" in path or method == "PUT" else None
    page = open_page(kern.medic, "/field/", base_url=link.url)
    page.fill(PLACE, "Hwy 178")
    send_launch(page)
    expect(page.locator("#device-notices")).to_contain_text("NOT SENT")
    link.fault = lambda method, path: "drop_request" if "-later" in path else None
    expect(page.locator("#device-notices")).to_contain_text("The server has your request")
    link.always(None)
    headline(page).to_have_text(WITH_DISPATCH)
    expect(page.locator("#device-notices")).to_be_empty()


def test_everything_on_scene_works_from_a_cold_start_and_leaves_no_patient_behind(tablet, link, kern):
    link.always("drop_request")
    tablet.goto("about:blank")
    tablet.context.new_cdp_session(tablet).send("Network.clearBrowserCache")
    tablet.goto("/field/")
    field(tablet, "location.typed").fill("N35 36.00 W118 03.00")
    choose(tablet, "scene", "safe")
    tap(tablet, "Map")
    expect(tablet.locator("#map")).to_contain_text("Trauma Center")
    tap(tablet, "Close")
    tap(tablet, "Rules")
    expect(tablet.get_by_role("dialog")).to_contain_text("When to fly")
    tap(tablet, "Close")
    tap(tablet, "Patient")
    choose(tablet, "category", "trauma")
    choose(tablet, "findings", "amputation")
    expect(tablet.locator("#verdict")).to_contain_text("Aircraft indicated")
    tap(tablet, "Time")
    tap(tablet, "Change")
    expect(tablet.locator("#air-hospitals")).to_contain_text("Trauma Center")
    tap(tablet, "LZ")
    add_hazard(tablet, "Wires", "north")
    expect(tablet.locator("#briefing")).to_contain_text("LZ hazardswires to the north")
    tablet.click("#send")
    tap(tablet, "Approved in person")
    tap(tablet, "Patient refuses")
    sign_sound_refusal(tablet, "Zebulon Quill")
    tap(tablet, "Record refusal")
    expect(tablet.locator("[data-receipt]")).to_contain_text("NOT SENT")
    tablet.reload()
    expect(tablet.locator("#device-notices")).to_contain_text("Refusal record not sent yet")

    link.always(None)
    until(tablet, lambda: not stored(tablet, "outbox"))
    refusal = Refusal.objects.get()
    assert (refusal.identifiers["patient_name"], refusal.request.verdict) == ("Zebulon Quill", "indicated")
    dispatcher = Caller(kern.dispatcher)
    dispatcher.act(refusal.request_id, "acknowledge")
    dispatcher.act(refusal.request_id, "no_aircraft")

    def on_device():
        return json.dumps([stored(tablet, store) for store in ("drafts", "outbox", "cases")])

    until(tablet, lambda: "amputation" not in on_device())
    cached = tablet.evaluate(CACHED_TEXT)
    assert "Request an aircraft" in cached
    assert "Zebulon" not in on_device() + cached
    assert str(refusal.request_id) not in cached


def test_the_status_follows_the_flight_and_forgets_the_patient(tablet, link, kern):
    request_launch(tablet, commander="Ask the commander in the app")
    tap(tablet, "Send to dispatch now")
    tap(tablet, "IC agreed by radio")
    headline(tablet).to_have_text(WITH_DISPATCH)
    request_id, dispatcher = Request.objects.get().pk, Caller(kern.dispatcher)
    times = {"ground_eta_min": 0, "ground_scene_min": 0, "ground_transport_min": 60}
    facts = {**times, "air_scene_min": 5, "air_transport_min": 15, "sbp": 77}
    dispatcher.act(request_id, "amend", facts=facts)
    dispatcher.act(request_id, "assign", aircraft="Demo 1", eta_min=12)
    expect(tablet.locator("#status-details")).to_contain_text("Demo 1")
    expect(tablet.locator("#status-details")).to_contain_text("if it lands by")
    dispatcher.act(request_id, "update_eta", eta_min=45)
    expect(tablet.locator("#status-notices")).to_contain_text("ambulance may now be the better choice")

    link.always("drop_request")
    tablet.reload()
    expect(tablet.locator("#status-explanation")).to_contain_text("No contact")
    cancel(tablet)
    headline(tablet).to_have_text("CANCELLATION NOT SENT")
    link.always(None)
    headline(tablet).to_have_text("Cancellation not confirmed")
    assert "sbp" in json.dumps(stored(tablet, "cases"))
    dispatcher.act(request_id, "confirm_cancel")
    headline(tablet).to_have_text("Cancelled")
    until(tablet, lambda: "sbp" not in json.dumps(stored(tablet, "cases")))


@pytest.mark.parametrize(
    ("choice", "state", "radioed"),
    [
        ("Send now", "submitted", False),
        ("Already radioed", "submitted", True),
        ("No longer needed", "cancelled", False),
    ],
)
def test_a_late_launch_waits_for_the_medic(tablet, link, choice, state, radioed):
    link.always("drop_request")
    request_launch(tablet)
    minutes_later(tablet, 3)
    expect(tablet.locator("#status-explanation")).to_contain_text("still wanted")
    link.always(None)
    until(tablet, lambda: any("/requests/" in path and not fault for _, path, fault, _ in link.seen))
    assert not Request.objects.exists()
    tablet.locator("#status").get_by_role("button", name=choice).click()
    until(tablet, lambda: not stored(tablet, "outbox"))
    request = Request.objects.get()
    assert (request.state, request.already_radioed) == (state, radioed)
    assert request.received_at - request.created_at > timedelta(minutes=2)


def test_last_nights_launch_says_its_age_and_asks_before_it_goes(tablet, link):
    link.always("drop_request")
    request_launch(tablet)
    minutes_later(tablet, 14 * 60)
    expect(tablet.locator("#status-explanation")).to_contain_text("It is 14 hours old")
    expect(tablet.locator("#status .btn-primary:visible")).to_have_count(0)
    link.always(None)
    tablet.get_by_role("button", name="Send now").click()
    expect(tablet.get_by_role("dialog")).to_contain_text("asked for 14 hours ago")
    assert not Request.objects.exists()
    tablet.get_by_role("button", name="Yes, launch").click()
    until(tablet, Request.objects.exists)


def test_cancelling_a_request_whose_receipt_was_lost_reaches_dispatch(tablet, link):
    link.always("drop_reply")
    request_launch(tablet)
    until(tablet, Request.objects.exists)
    cancel(tablet)
    headline(tablet).to_have_text("CANCELLATION NOT SENT")
    link.always(None)
    headline(tablet).to_have_text("Cancellation not confirmed")


def test_a_rejected_request_says_why_and_blocks_no_other(tablet):
    tablet.route(
        "**/requests/*", lambda route: route.fulfill(status=422, json={"detail": "Bad county"}), times=1
    )
    request_launch(tablet, "First")
    expect(tablet.locator("#status-explanation")).to_contain_text("Bad county")
    tap(tablet, "New call")
    request_launch(tablet, "Second")
    headline(tablet).to_have_text(WITH_DISPATCH)
    assert Request.objects.get().incident.description == "Second"


def test_a_request_waits_for_its_own_author_and_a_fresh_token(tablet, link, kern):
    relief = Person.objects.create_user("relief", region=kern.region, role="medic")
    expect(tablet.locator("#bar-state")).to_contain_text("Medic 12")
    tablet.context.clear_cookies(name="sessionid")
    request_launch(tablet)
    expect(tablet.get_by_role("link", name="Sign in")).to_be_visible()
    tablet.context.add_cookies([session_cookie(relief, link.url)])
    expect(tablet.locator("#device-notices")).to_contain_text("NOT SENT: Medic 12's launch request")
    assert not Request.objects.exists()
    tablet.context.add_cookies([session_cookie(kern.medic, link.url)])
    tablet.reload()
    tablet.context.clear_cookies(name="csrftoken")
    until(tablet, Request.objects.exists)
    assert Request.objects.get().author == kern.medic


def test_a_write_that_is_under_way_is_not_called_a_fault(tablet):
    tablet.evaluate("""() => new MutationObserver(() => {
        window.wasWarned ||= document.getElementById("device-notices").textContent.includes("not saving");
    }).observe(document.body, { childList: true, subtree: true })""")
    request_launch(tablet)
    headline(tablet).to_have_text(WITH_DISPATCH)
    # Keystrokes, each of which is being saved while the screen's clock redraws it.
    tablet.click("#status-leave")
    tablet.evaluate("""async () => {
        const box = document.querySelector("[name=nature]");
        for (const end = Date.now() + 1500; Date.now() < end; await new Promise(requestAnimationFrame)) {
            box.value += "a";
            box.dispatchEvent(new Event("input", { bubbles: true }));
        }
    }""")
    assert tablet.evaluate("window.wasWarned") is False


def test_broken_storage_and_a_wrong_clock_do_not_stop_a_send(tablet):
    minutes_later(tablet, -600)
    tablet.evaluate("() => { IDBDatabase.prototype.transaction = () => { throw new Error('closed') } }")
    request_launch(tablet)
    headline(tablet).to_have_text(WITH_DISPATCH)
    expect(tablet.locator("#device-notices")).to_contain_text("not saving")
    assert Request.objects.get().events.get().clock_skew_s == pytest.approx(-36_000, abs=60)


def test_the_shift_check_reports_and_signing_out_warns(tablet, link):
    link.fault = lambda method, path: "error" if method == "PUT" else None
    request_launch(tablet)
    tap(tablet, "Shift check")
    for line in ("Opens with no signal", "Reachable", "Version 1"):
        expect(tablet.get_by_role("dialog")).to_contain_text(line)
    tap(tablet, "Sign out kern-medic")
    tap(tablet, "Sign out anyway")
    until(tablet, lambda: "sessionid" not in {cookie["name"] for cookie in tablet.context.cookies()})
    expect(tablet.locator("[name=password]")).to_be_visible()


def test_an_update_loses_neither_a_draft_nor_a_queued_request(tablet, link, kern):
    link.fault = lambda method, path: "drop_request" if method == "PUT" else None
    request_launch(tablet, "Queued")
    tap(tablet, "New call")
    tablet.fill(PLACE, "Half typed")
    until(tablet, lambda: stored(tablet, "drafts"))
    kern.region.dispatch_phone = "661-555-0199"
    kern.region.save()
    tablet.reload()
    waiting = "navigator.serviceWorker.getRegistration().then(found => !!found.waiting)"
    until(tablet, lambda: tablet.evaluate(waiting))
    assert "0199" not in tablet.content()

    tablet.evaluate("navigator.serviceWorker.getRegistration().then(found => found.waiting.postMessage(0))")
    until(tablet, lambda: not tablet.evaluate(waiting))
    tablet.reload()
    assert "0199" in tablet.content()
    expect(tablet.locator(PLACE)).to_have_value("Half typed")
    link.always(None)
    until(tablet, Request.objects.exists)
    assert Request.objects.get().incident.description == "Queued"


def test_an_idle_tablet_takes_an_update_by_itself(tablet, kern):
    kern.region.dispatch_phone = "661-555-0199"
    kern.region.save()
    tablet.reload()
    tablet.wait_for_function("() => document.getElementById('boot')?.textContent.includes('0199')")
    tap(tablet, "Rules")
    expect(tablet.locator("#reference")).to_contain_text("0199")
