import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.calls import Crew

COUNT_TONES = """
window.tones = 0;
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (at) { window.tones++; start.call(this, at); };
"""


def test_a_flight_is_worked_from_the_keyboard_and_the_alarm_sounds_until_acknowledged(kern, open_page):
    desk = open_page(kern.dispatcher, "/dispatch/")
    desk.evaluate(f"() => {{ {COUNT_TONES} }}")
    desk.keyboard.press("t")
    expect(desk.get_by_text("Alarms are mute")).to_be_hidden()
    Crew(kern).submitted()
    expect(desk).to_have_title("(1) Dispatch · EMS Field")
    assert desk.evaluate("() => window.tones") > 3
    desk.keyboard.type("ja")
    expect(desk).to_have_title("Dispatch · EMS Field")
    desk.keyboard.type("e14\n")
    for state in ("Aircraft assigned", "En route", "On scene", "Transporting"):
        expect(desk.locator("article header")).to_contain_text(state)
        desk.keyboard.press("p")
    expect(desk.get_by_text("No open requests")).to_be_visible()


def test_a_refresh_that_reorders_the_board_leaves_typing_alone(kern, open_page):
    crew = Crew(kern)
    other, call = crew.submitted(incident_name="Ridge"), crew.submitted()
    desk = open_page(kern.dispatcher, "/dispatch/")
    eta = desk.locator(f"#r-{call}").get_by_role("group", name="Demo 2").get_by_label("ETA")
    eta.press_sequentially("1")
    crew.dispatcher.act(other, "assign")
    expect(desk.locator("article").first).to_have_id(f"r-{call}")
    desk.keyboard.type("7\n")
    expect(desk.locator(f"#r-{call} .figure")).to_have_text("Demo 2")
    assert crew.medic.read(call)["eta_min"] == 17


def test_a_sign_in_portal_is_never_taken_for_the_board_or_for_a_recorded_action(kern, open_page):
    Crew(kern).submitted()
    desk = open_page(kern.dispatcher, "/dispatch/")
    desk.route("**/*", lambda route: route.fulfill(status=200, body="<h1>Guest Wi-Fi</h1>"))
    expect(desk.get_by_text("this board is out of date")).to_be_visible()
    desk.get_by_role("button", name="Acknowledge").click()
    expect(desk.get_by_text("may not have been recorded")).to_be_visible()
    desk.unroute("**/*")
    expect(desk.get_by_text("this board is out of date")).to_be_hidden()
    desk.context.clear_cookies()
    expect(desk.locator("input[name=password]")).to_be_visible()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_pages_meet_wcag_aa_and_fit_a_phone(kern, open_page, scheme, tmp_path):
    crew = Crew(kern)
    waiting = crew.medic.create(nature="Rollover", hazards=["Wires"], incident_name="Canyon")
    flying, seeking = crew.submitted(incident_name="Ridge"), crew.submitted(nature="Fall")
    crew.dispatcher.act(flying, "assign")
    crew.medic.act(flying, "cancel")
    crew.dispatcher.act(seeking, "acknowledge")
    visits = {
        kern.commander: ["/command/", f"/command/{waiting}/landing-zone/"],
        kern.dispatcher: ["/dispatch/", "/dispatch/new/", "/dispatch/aborts/"],
    }
    for person, paths in visits.items():
        for number, path in enumerate(paths):
            page = open_page(person, path, color_scheme=scheme)
            page.screenshot(path=tmp_path / f"{person.role}-{number}.png", full_page=True)
            results = Axe().run(page)
            assert results.violations_count == 0, results.generate_report()
            page.set_viewport_size({"width": 375, "height": 700})
            assert page.evaluate("() => document.documentElement.scrollWidth") <= 375, path
            page.close()
