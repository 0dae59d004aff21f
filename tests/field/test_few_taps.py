"""The commonest calls, counted in taps, and every step within a tablet's screen."""

from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from ems_field.demo.roads import add_schematic_roads
from ems_field.missions.models import Event
from tests.support.accessibility import assert_accessible
from tests.support.arrivals import latest, sent_request
from tests.support.calls import Caller, Crew, words
from tests.support.form import (
    CANYON,
    SIDES,
    add_hazard,
    choose,
    field,
    fill_obvious_trauma,
    open_form,
    send_launch,
    side,
    step,
    tap,
)
from tests.support.hospitals import use_demo_sites
from tests.support.tablet import request_launch

TABLETS = {"landscape": {"width": 1180, "height": 820}, "portrait": {"width": 820, "height": 1180}}
PHONE = {"width": 375, "height": 667}
COUNT = """() => {
  const counting = window.used;
  window.used = { pointerdown: 0, keydown: 0, scroll: 0 };
  if (!counting) for (const kind in used) addEventListener(kind, () => used[kind]++, true);
}"""
SCROLLING = """() => [...document.querySelectorAll("html, #stage, #grounds, #summary, dialog[open]")]
  .filter(each => each.scrollHeight > each.clientHeight)
  .map(each => `${each.id || each.tagName} by ${each.scrollHeight - each.clientHeight} px`)"""
CLIPPED = """() => [...guided.querySelectorAll(".btn, label, legend, .form-control, .tile, dd, small")]
  .filter(each => each.clientWidth > 1 && each.scrollWidth > each.clientWidth + 1)
  .map(each => each.outerHTML)"""
# The chart fits its words to a new width in a task after the next frame.
AFTER_RESIZING = """() => new Promise(requestAnimationFrame).then(() => new Promise(requestAnimationFrame))
  .then(() => new Promise(done => setTimeout(done)))"""
COVERED = """() => [verdict, missing].filter(each => {
  const [one, other] = [each, actions].map(part => part.getBoundingClientRect());
  return one.width && one.left < other.right && one.bottom > other.top;
}).map(each => `${each.id} is under the buttons`)"""


def by_day(page):
    page.clock.set_system_time(datetime.now(UTC).replace(hour=20))


@pytest.mark.parametrize("viewport", TABLETS.values(), ids=TABLETS)
def test_obvious_trauma_is_sent_in_6_taps_and_a_clear_daytime_lz_in_20(open_page, kern, viewport):
    page = open_form(open_page, kern.medic, viewport=viewport)
    by_day(page)
    page.evaluate(COUNT)
    fill_obvious_trauma(page)
    for said in ("Aircraft indicated", "Fly to Trauma Center", "Worth flying if it lands by"):
        expect(page.locator("#verdict")).to_contain_text(said)
    expect(page.locator("#reasons")).to_contain_text("V.B.3")
    send_launch(page)
    request = sent_request()
    assert page.evaluate("used") == {"pointerdown": 6, "keydown": 0, "scroll": 0}
    assert (request.state, request.verdict) == ("submitted", "indicated")
    assert request.incident.latitude == CANYON["latitude"]
    assert "sbp" not in request.facts

    page.evaluate(COUNT)
    tap(page, "Set up LZ")
    for name in SIDES:
        side(page, name).click()
    for yes in page.locator(".check:visible [value=true]").all():
        yes.check()
    tap(page, "LZ is ready")
    latest(Event.objects.filter(action="amend"))
    used = page.evaluate("used")
    assert used.pop("pointerdown") <= 20
    assert used == {"keydown": 0, "scroll": 0}
    told = Caller(kern.dispatcher).read(request.pk)
    assert (told["landing_zone"]["ready"], told["landing_zone"]["clear_sides"]) == (True, list(SIDES))
    assert "unchecked" not in words(told)


@pytest.mark.parametrize("has_other_calls", [False, True], ids=["alone", "under other calls"])
def test_no_step_scrolls_on_a_tablet_and_nothing_is_clipped(open_page, kern, has_other_calls):
    use_demo_sites(kern)
    add_schematic_roads()
    if has_other_calls:
        Crew(kern).en_route(nature="Rollover")
    page = open_form(open_page, kern.medic)
    if has_other_calls:
        # A send stops the download of the roads.
        page.locator(".looked-up").wait_for()
        request_launch(page)
        tap(page, "New call")
        page.get_by_role("button", name="Join it").wait_for()
        page.locator("#device-requests .btn").wait_for()
    faults = []

    def look(at):
        for viewport in (PHONE, *TABLETS.values()):
            page.set_viewport_size(viewport)
            page.locator(".typeset").wait_for()
            page.evaluate(AFTER_RESIZING)
            is_wide = page.evaluate("document.documentElement.scrollWidth > innerWidth")
            found = page.evaluate(CLIPPED) + ["sideways"] * is_wide
            found += page.evaluate(SCROLLING) + page.evaluate(COVERED) if viewport != PHONE else []
            faults.extend((at, viewport["width"], each) for each in found)

    page.locator("#position-location .point").wait_for()
    look("a new call")
    fill_obvious_trauma(page)
    for name, typed in {
        "age_years": "8 mo",
        "gcs": "10T",
        "sbp": "180/110",
        "hr": "128 irreg",
        "weight.typed": "220",
    }.items():
        field(page, name).fill(typed)
    look("trauma")
    step(page, "times")
    expect(page.locator("#drive-note")).to_contain_text("Road closures")
    look("two hospitals, by road")
    step(page, "patient")
    tap(page, "Score GCS")
    page.get_by_role("dialog").wait_for()
    look("the GCS calculator")
    assert_accessible(page)
    tap(page, "Back")
    choose(page, "findings", "cpr_in_progress")
    look("an exclusion")
    tap(page, "Other findings")
    choose(page, "findings", "stroke")
    tap(page, "Usual findings")
    look("an injury, a stroke and CPR")
    expect(page.locator("#findings-note")).to_have_text("1 more ticked under Other findings")
    tap(page, "Other findings")
    page.locator("#finding-stroke").uncheck()
    field(page, "against.none").check()
    choose(page, "category", "medical")
    choose(page, "findings", "stroke")
    look("a stroke")
    step(page, "place")
    choose(page, "scene", "rendezvous")
    look("a verdict and a question")
    choose(page, "scene", "safe")
    step(page, "times")
    look("times")
    tap(page, "Change")
    look("hospitals")
    assert_accessible(page)
    step(page, "zone")
    choose(page, "landing_zone.checklist.level", "false")
    add_hazard(page, "Wires", "north", 200)
    side(page, "east").click()
    for pane in ("Somewhere else", "Size, wind, weather"):
        tap(page, pane)
        look(pane)
        assert_accessible(page)
        if pane != "Somewhere else":
            choose(page, "landing_zone.night", "true")
        tap(page, "Done")
    look("an LZ at night")
    assert_accessible(page)
    step(page, "review")
    look("review")
    step(page, "times")
    field(page, "ground_transport_min").fill("200")
    send_launch(page)
    tap(page, "Update")
    for name in ("place", "patient", "times", "zone", "review"):
        step(page, name)
        look(f"{name}, during the call")
    assert not faults, "\n".join(map(str, faults))


def test_every_step_fits_with_everything_ticked(open_page, kern):
    Crew(kern).en_route(nature="Rollover")
    page = open_form(open_page, kern.medic)
    page.get_by_role("button", name="Join it").wait_for()
    fill_obvious_trauma(page)
    expect(page.get_by_role("button", name="Physician")).to_be_hidden()
    # Cold water would excuse the arrest, and with it the call to a physician.
    page.evaluate("""() => guided
      .querySelectorAll("[name=findings], [name=hazards], [name=equipment], [name='request.mci']")
      .forEach((each) => each.checked || each.value === "cold_water_drowning" || each.click())""")
    faults = []

    def look(at):
        for name, viewport in TABLETS.items():
            page.set_viewport_size(viewport)
            found = page.evaluate(SCROLLING) + page.evaluate(CLIPPED) + page.evaluate(COVERED)
            # So many words scroll in their own boxes, and move no input.
            faults.extend((at, name, each) for each in found if not each.startswith(("grounds", "summary")))

    for category in ("trauma", "medical"):
        choose(page, "category", category)
        look(category)
    tap(page, "Physician")
    expect(page.get_by_label("Physician consulted")).to_be_visible()
    for name in ("place", "times", "zone", "review"):
        step(page, name)
        look(name)
    tap(page, "Hide")
    step(page, "patient")
    look("with no banner")
    assert not faults, "\n".join(map(str, faults))


def test_a_verdict_that_depends_on_extrication_fits_with_its_question(open_page, kern):
    use_demo_sites(kern)
    page = open_form(open_page, kern.medic)
    fill_obvious_trauma(page)
    step(page, "times")
    field(page, "air_eta_min").fill("200")
    expect(page.locator("#verdict")).to_contain_text("Depends on extrication")
    for viewport in TABLETS.values():
        page.set_viewport_size(viewport)
        assert page.evaluate(COVERED) + page.evaluate(SCROLLING) == []
