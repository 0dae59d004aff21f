"""In a browser: nothing waits in silence, whatever page is open, and no tap counts twice."""

from playwright.sync_api import expect

from ems_field.console import live
from ems_field.missions.models import Activity, Event
from ems_field.missions.presence import console_is_open
from tests.support.boards import COUNT_TONES
from tests.support.calls import Crew
from tests.support.cast import make_cast

HEARD = "() => window.tones > 0"
# What a hidden tab comes to: the page's own timers all but stop.
STOP_TIMERS = """
window.setInterval = () => 0;
Object.defineProperty(document, "visibilityState", { value: "hidden" });
Object.defineProperty(document, "hidden", { value: true });
"""


def test_a_dispatcher_filling_in_a_form_hears_a_new_request_and_loses_nothing(crew, open_page):
    page = open_page(crew.cast.dispatcher, "/dispatch/new/")
    page.evaluate(COUNT_TONES)
    page.get_by_label("Location").press_sequentially("Mile")
    call = crew.submitted(incident_name="Ridge")
    expect(page.get_by_role("alert")).to_have_text("Launch: Ridge. New request")
    page.wait_for_function(HEARD)
    assert console_is_open(crew.cast.region)
    page.keyboard.type(" 31")
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Answer in a new tab").click()
    opened.value.get_by_role("button", name="Acknowledge").click()
    expect(page.locator("#raised")).to_be_hidden()
    crew.medic.act(call, "cancel")
    expect(page.get_by_role("alert")).to_have_text("Launch: Ridge. Cancellation")
    expect(page.get_by_label("Location")).to_have_value("Mile 31")
    page.context.clear_cookies()
    expect(page.get_by_text("new requests will not sound")).to_be_visible()
    expect(page.get_by_label("Location")).to_have_value("Mile 31")


def test_a_commander_setting_up_the_lz_hears_that_another_has_set_it(crew, open_page):
    call = crew.medic.create(incident_name="Canyon")
    crew.commander.act(call, "approve")
    here = {
        "geolocation": {"latitude": 35.61, "longitude": -118.52, "accuracy": 9},
        "permissions": ["geolocation"],
    }
    page = open_page(crew.cast.commander, f"/command/{call}/landing-zone/", **here)
    page.evaluate(COUNT_TONES)
    page.get_by_role("button", name="I am standing on the LZ").click()
    expect(page.get_by_text("good to about 30 ft")).to_be_visible()
    crew.medic.act(call, "amend", landing_zone={"latitude": 35.7, "longitude": -118.5})
    expect(page.get_by_role("alert")).to_contain_text("Landing zone set 6.9 mi north of the scene")
    page.wait_for_function(HEARD)
    page.get_by_role("button", name="Send to dispatch").click()
    expect(page.locator("article")).to_be_visible()
    assert crew.medic.read(call)["landing_zone"] == {"latitude": 35.61, "longitude": -118.52}


def test_the_board_leads_to_the_ground_sheet_which_sounds_too_and_tells_of_an_upgrade(open_page, monkeypatch):
    cast = make_cast("kalamazoo")
    page = open_page(cast.dispatcher, "/dispatch/")
    page.get_by_role("link", name="Ground response").click()
    expect(page.get_by_role("heading", name="Ground call sheet")).to_be_visible()
    Crew(cast).submitted(incident_name="Ridge")
    expect(page.locator("#raised")).to_contain_text("Launch: Ridge. New request")
    expect(page.locator("#upgraded")).to_be_hidden()
    monkeypatch.setattr(live, "build_digest", lambda: "newer")
    expect(page.get_by_role("link", name="reload it")).to_be_visible()


def test_a_tab_whose_timers_have_stopped_still_polls_and_sounds(crew, open_page):
    desk = open_page(crew.cast.dispatcher, "/dispatch/")
    desk.add_init_script(STOP_TIMERS)
    desk.reload()
    desk.evaluate(COUNT_TONES)
    desk.get_by_role("heading", level=1).click()
    Activity.objects.update(console_seen_at=None)
    crew.submitted()
    expect(desk).to_have_title("(1) Dispatch · EMS Field")
    desk.wait_for_function(HEARD)
    assert console_is_open(crew.cast.region)


def test_a_second_tap_while_the_first_is_on_its_way_is_dropped(crew, open_page):
    call = crew.medic.create()
    page, held = open_page(crew.cast.commander, "/command/"), []
    page.evaluate("() => { Object.defineProperty(XMLHttpRequest.prototype, 'timeout', { set() {} }); }")
    page.route("**/act/", lambda route: held.append(route))
    page.get_by_role("button", name="Approve launch").click()
    page.get_by_role("button", name="Deny").click()
    page.get_by_role("button", name="Approve launch").click()
    held[0].continue_()
    expect(page.locator("article header")).to_contain_text("Not yet seen by dispatch")
    expect(page.locator("#problem")).to_be_hidden()
    assert len(held) == 1
    assert [event["action"] for event in crew.medic.read(call)["events"]] == ["create", "approve"]


def test_no_button_takes_a_tap_just_after_one_has_been_sent(crew, open_page):
    crew.dispatcher.act(crew.submitted(), "assign")
    desk = open_page(crew.cast.dispatcher, "/dispatch/")
    # With timeouts stopped, "just after" lasts as long as the test needs.
    desk.evaluate("() => { window.setTimeout = () => 0; }")
    box = desk.get_by_role("button", name="Lifted off").bounding_box()
    spot = (box["x"] + 20, box["y"] + 20)
    desk.mouse.click(*spot)
    expect(desk.locator("article header")).to_contain_text("En route")
    landed = desk.get_by_role("button", name="Landed").bounding_box()
    assert landed["x"] == box["x"]
    spot = (landed["x"] + 20, landed["y"] + 20)
    desk.mouse.click(*spot)
    crew.submitted()
    expect(desk.locator(".entry-row")).to_have_count(2)
    assert not Event.objects.filter(action="land").exists()
