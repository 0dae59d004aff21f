"""What the tablet itself does around a request."""

import pytest
from playwright.sync_api import expect

from ems_field.missions.models import Event, Request
from tests.support.browsers import session_cookie
from tests.support.calls import Caller
from tests.support.form import choose, field, tap
from tests.support.tablet import PLACE, WITH_DISPATCH, headline, minutes_later, request_launch, until

# A headless browser has no screen to hold, so this stands in for the system's half.
WAKE_LOCK = """window.locks = [];
navigator.wakeLock.request = async () => {
  const lock = {released: false, async release() { this.released = true; }};
  locks.push(lock);
  return lock;
}"""


def test_over_plain_http_a_request_goes_and_the_page_says_what_is_missing(browser, link, kern, settings):
    settings.ALLOWED_HOSTS = ["tablet.test"]
    # Browsers trust loopback as if it had HTTPS, so the page gets another name, served by the loopback proxy.
    with browser.new_context(proxy={"server": link.url}) as context:
        context.add_cookies([session_cookie(kern.medic, "http://tablet.test")])
        page = context.new_page()
        page.goto("http://tablet.test/field/")
        assert page.evaluate("[isSecureContext, 'serviceWorker' in navigator]") == [False, False]
        expect(page.locator("#device-notices")).to_contain_text("No HTTPS")
        tap(page, "Use my GPS position")
        expect(page.locator("#position-location")).to_contain_text("No GPS position")

        link.always("drop_request")
        tap(page, "Shift check")
        expect(page.get_by_role("dialog")).to_contain_text("only over HTTPS")
        tap(page, "Close")
        tap(page, "Refusal")
        expect(page.get_by_label("Patient's name")).to_be_visible()
        tap(page, "Close")
        request_launch(page)
        link.always(None)
        headline(page).to_have_text(WITH_DISPATCH)
        page.goto("about:blank")
    assert Request.objects.get().incident.description == "Hwy 178"


def test_the_screen_stays_awake_only_while_a_request_is_open(tablet, kern):
    tablet.evaluate(f"() => {{ {WAKE_LOCK} }}")
    held = "locks.filter(lock => !lock.released).length"
    request_launch(tablet)
    headline(tablet).to_have_text(WITH_DISPATCH)
    assert tablet.evaluate(held) == 1
    tablet.evaluate("locks[0].release()")  # As a browser does when the page is hidden.
    until(tablet, lambda: tablet.evaluate(held) == 1)
    dispatcher, request_id = Caller(kern.dispatcher), Request.objects.get().pk
    dispatcher.act(request_id, "acknowledge")
    dispatcher.act(request_id, "no_aircraft")
    expect(tablet.locator("#status-explanation")).to_contain_text("No aircraft is coming")
    until(tablet, lambda: tablet.evaluate(held) == 0)


def test_a_send_that_hangs_is_given_up_and_made_again_once(tablet, link):
    link.stall_s = 3600
    stalls = iter(["stall"])
    link.fault = lambda method, path: next(stalls, None) if method == "PUT" else None
    request_launch(tablet)
    headline(tablet).to_have_text("NOT SENT")
    headline(tablet).to_have_text(WITH_DISPATCH)
    link.closing.set()  # The first copy now arrives, late.
    until(tablet, lambda: len(link.answered("PUT")) == 2)
    assert sorted(link.answered("PUT")) == [200, 201]
    assert Event.objects.count() == 1


def test_a_drill_is_marked_on_every_screen(tablet, link):
    tap(tablet, "Review")
    field(tablet, "drill").check()
    for step in ("Patient", "Time", "LZ", "Place"):
        tap(tablet, step)
        expect(tablet.locator("#notices")).to_contain_text("DRILL")
    link.always("drop_request")
    request_launch(tablet)
    headline(tablet).to_have_text("DRILL · NOT SENT")
    expect(tablet.locator("#status .script")).to_contain_text("This is a drill")
    link.always(None)
    headline(tablet).to_have_text(f"DRILL · {WITH_DISPATCH}")
    tap(tablet, "Patient refuses")
    expect(tablet.locator("#refusal-drill")).to_be_visible()
    tap(tablet, "Close")
    tap(tablet, "New call")
    expect(tablet.locator("#device-requests")).to_contain_text("DRILL")
    expect(tablet.locator("#notices")).to_be_empty()
    assert Request.objects.get().drill


def test_a_stand_by_is_launched_cancelled_and_kept_coming_from_the_tablet(tablet, kern):
    tablet.fill(PLACE, "Hwy 178")
    tap(tablet, "Review")
    choose(tablet, "kind", "standby")
    tap(tablet, "Request stand-by")
    headline(tablet).to_have_text(WITH_DISPATCH)
    Caller(kern.dispatcher).act(Request.objects.get().pk, "assign")
    expect(tablet.locator("#status-details")).to_contain_text("15 min if launched")
    tap(tablet, "Launch the aircraft")
    tap(tablet, "IC agreed by radio")
    until(tablet, lambda: Request.objects.get().kind == "launch")
    before = Request.objects.get().get_state_display()
    tap(tablet, "Cancel request")
    tap(tablet, "Scene unsafe")
    expect(tablet.locator("#status-notices")).to_contain_text("off by radio now")
    tap(tablet, "Keep the request")
    until(tablet, Event.objects.filter(action="continue").exists)
    headline(tablet).to_have_text(before)


def test_with_no_signal_the_tablet_itself_says_when_flying_has_stopped_helping(tablet, link, kern):
    request_launch(tablet)
    headline(tablet).to_have_text(WITH_DISPATCH)
    ground = {"ground_eta_min": 0, "ground_scene_min": 0, "ground_transport_min": 60}
    air = {"air_eta_min": 10, "air_scene_min": 5, "air_transport_min": 15}
    Caller(kern.dispatcher).act(Request.objects.get().pk, "amend", facts=ground | air)
    expect(tablet.locator("#status-details")).to_contain_text("if it lands by")
    expect(tablet.locator("#status-notices")).not_to_contain_text("better choice")
    link.always("drop_request")
    minutes_later(tablet, 40)
    expect(tablet.locator("#status-notices")).to_contain_text("The latest useful ETA has passed")


def test_two_patients_of_one_crash_are_told_apart(tablet, link):
    field(tablet, "nature").fill("Rollover")
    request_launch(tablet)
    headline(tablet).to_have_text(WITH_DISPATCH)
    link.always("drop_request")
    tap(tablet, "Add patient")
    field(tablet, "age_years").fill("7")
    tablet.click("#send")
    tap(tablet, "Approved in person")
    expect(tablet.locator("#status-name")).to_have_text("Rollover, request 2, 7 years")
    expect(tablet.locator("#status-board .btn")).to_contain_text([WITH_DISPATCH, "7 years"])
    expect(tablet.locator("#status .script")).to_contain_text("in addition to our earlier request")


@pytest.mark.parametrize("has_signal", [True, False])
def test_the_home_link_never_strands_the_app_on_an_error_page(tablet, link, has_signal):
    link.always(None if has_signal else "drop_request")
    tablet.get_by_role("link", name="EMS Field").click()
    if has_signal:
        until(tablet, lambda: any(path == "/" for _, path, *_ in link.seen))
    else:
        expect(tablet.get_by_role("dialog")).to_contain_text("No connection")
        assert tablet.url.endswith("/field/")
