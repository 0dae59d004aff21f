from uuid import uuid4

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.boards import COUNT_TONES, choose, type_keys
from tests.support.calls import Crew
from tests.support.form import field, fill_obvious_trauma, open_form, send_launch, tap


def test_a_flight_is_worked_from_the_keyboard_and_the_alarm_sounds_until_acknowledged(kern, open_page):
    desk = open_page(kern.dispatcher, "/dispatch/")
    desk.evaluate(COUNT_TONES)
    desk.keyboard.press("t")
    expect(desk.get_by_text("Alarms are mute")).to_be_hidden()
    Crew(kern).submitted()
    expect(desk).to_have_title("(1) Dispatch · EMS Field")
    assert desk.evaluate("() => window.tones") > 3
    type_keys(desk, "a")
    expect(desk).to_have_title("Dispatch · EMS Field")
    desk.keyboard.type("e14\n")
    for state in ("Aircraft assigned", "En route", "On scene", "Transporting"):
        expect(desk.locator("article header")).to_contain_text(state)
        desk.keyboard.press("p")
    expect(desk.get_by_text("No open requests")).to_be_visible()


def test_nothing_moves_under_a_typing_hand_or_a_pointer(kern, open_page):
    crew = Crew(kern)
    other, call = crew.submitted(incident_name="Ridge"), crew.submitted()
    desk = open_page(kern.dispatcher, f"/dispatch/?chosen={call}")
    rows, eta = desk.locator(".entry-row"), desk.get_by_role("group", name="Demo 2").get_by_label("ETA")
    eta.press_sequentially("1")
    choose(desk, other)
    choose(desk, call)
    desk.mouse.move(600, 10)
    eta.press("End")
    typed_at = eta.bounding_box()
    crew.dispatcher.act(other, "assign")
    crew.medic.act(call, "amend", hazards=["Wires"])
    expect(rows.first).to_have_id(f"q-{call}")
    expect(desk.locator("#above")).to_be_visible()
    expect(desk.locator("#changes")).to_contain_text("New hazard: Wires")
    assert eta.bounding_box() == pytest.approx(typed_at, abs=1)
    desk.keyboard.type("7\n")
    expect(desk.locator("article .figure")).to_have_text("Demo 2")
    assert crew.medic.read(call)["eta_min"] == 17

    # With the page's clock stopped, the pointer never counts as left there.
    desk.evaluate("() => { const now = performance.now(); performance.now = () => now; }")
    order = [row.get_attribute("id") for row in rows.all()]
    rows.first.hover()
    pointed_at = desk.locator(f"#{order[0]}").bounding_box()
    new = crew.submitted(incident_name="Gorge")
    crew.medic.act(new, "cancel")
    expect(rows.last).to_contain_text("Cancellation")
    assert desk.locator(f"#{order[0]}").bounding_box() == pointed_at
    desk.mouse.move(600, 10)
    expect(rows.first).to_have_id(f"q-{new}")
    expect(desk.locator("article")).to_have_id(f"r-{call}")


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
    crew.dispatcher.act(seeking, "dispute", note="Engine 74 wants it cancelled")
    visits = {
        kern.commander: ["/command/", f"/command/{waiting}/landing-zone/"],
        kern.dispatcher: [
            "/dispatch/",
            "/dispatch/new/",
            "/dispatch/aborts/",
            f"/dispatch/{seeking}/amend/",
            f"/dispatch/aircraft/{kern.aircraft[0].pk}/",
            f"/dispatch/aborts/{flying}/",
        ],
        kern.staff: ["/dispatch/zones/", "/notifications/"],
    }
    for person, paths in visits.items():
        for number, path in enumerate(paths):
            page = open_page(person, path, color_scheme=scheme)
            page.screenshot(path=tmp_path / f"{person.role}-{number}.png", full_page=True)
            # To preload imported stylesheets axe writes inline ones, which the security policy reports.
            results = Axe().run(page, options={"resultTypes": ["violations"], "preload": False})
            assert results.violations_count == 0, results.generate_report()
            page.set_viewport_size({"width": 375, "height": 700})
            assert page.evaluate("() => document.documentElement.scrollWidth") <= 375, path
            page.close()


def test_two_patients_a_weather_decline_and_a_cancellation_need_no_mouse(crew, open_page):
    scene = {"incident_id": str(uuid4()), "incident_name": "Canyon"}
    first, second = crew.submitted(**scene), crew.submitted(**scene)
    desk = open_page(crew.cast.dispatcher, "/dispatch/")
    one, two = desk.locator(f"#r-{first}"), desk.locator(f"#r-{second}")
    for keys, card, shown in [
        ("j", two, "Launch: Canyon · request 2"),
        ("w", one, "Launch: Canyon · request 1"),
        ("a", one, "Seen by dispatch"),
        ("d1", one, "Declined: weather"),
        ("e22\n", one, "Aircraft assigned"),
        ("j", two, "Also responding: Demo 2"),
        ("", two, "Turned down for weather: Demo 1"),
        ("a", two, "Seen by dispatch"),
        ("x1", two, "Cancel this request: Ground more appropriate"),
        ("iEngine 74 wants it\n", two, "Crews disagree"),
        ("s2", two, "who consulted IC (radio)"),
        ("c", desk.locator(f"#q-{second}"), "Cancelled"),
        ("k", one, "Aircraft assigned"),
    ]:
        type_keys(desk, keys)
        expect(card).to_contain_text(shown)
        expect(desk.locator("article:focus")).to_have_count(1)
    desk.keyboard.type("m")
    desk.get_by_label("Nature").press_sequentially("Rollover\n")
    expect(one.locator(".script")).to_contain_text("Rollover, trauma")


def test_letter_keys_can_be_switched_off_for_good(crew, open_page):
    crew.submitted()
    desk = open_page(crew.cast.dispatcher, "/dispatch/")
    desk.get_by_label("Letter keys").uncheck()
    desk.reload()
    desk.keyboard.type("j")
    expect(desk.get_by_label("Letter keys")).not_to_be_checked()
    expect(desk.locator("article")).not_to_be_focused()


def test_a_stand_by_is_held_taken_over_and_launched_from_the_buttons(crew, open_page):
    call = crew.medic.create(kind="standby")
    desk, command = open_page(crew.cast.dispatcher, "/dispatch/"), open_page(crew.cast.commander, "/command/")
    offer = desk.get_by_role("group", name="Demo 2")
    offer.get_by_label("ETA").fill("20")
    tap(offer, "Put on stand-by")
    expect(command.locator("article")).to_contain_text("Demo 2 must not launch")
    expect(desk.locator("article")).to_contain_text("Demo 2 must not launch")
    expect(desk.get_by_role("button", name="Lifted off")).to_have_count(0)
    tap(command, "Take command")
    expect(command.get_by_text("Battalion 7 (you)")).to_be_visible()
    tap(command, "Launch the stand-by")
    expect(desk.locator("[data-alarm] .offer").first).to_contain_text("Stood by for this request")
    assert crew.medic.read(call)["kind"] == "launch"


def test_a_medic_objects_to_a_cancellation_and_the_commander_keeps_the_aircraft(crew, open_page):
    medic, command = open_form(open_page, crew.cast.medic), open_page(crew.cast.commander, "/command/")
    fill_obvious_trauma(medic)
    send_launch(medic)
    call = command.locator("article").get_attribute("id").removeprefix("r-")
    crew.dispatcher.act(call, "assign")
    crew.dispatcher.act(call, "cancel")
    tap(medic, "Still needed: ask the IC")
    expect(medic.get_by_text("Crews disagree")).to_be_visible()
    expect(command.locator("#conflict")).to_contain_text("Keep Demo 1 coming")
    tap(command, "Keep Demo 1 coming")
    expect(medic.get_by_text("Crews disagree")).to_be_hidden()
    assert crew.medic.read(call)["state"] == "assigned"


def test_the_medics_estimate_leaves_out_an_aircraft_that_cannot_come(crew, open_page):
    crew.dispatcher.act(crew.submitted(), "assign")
    crew.dispatcher.send("patch", "aircraft/Demo 2", {"away_at": {"latitude": 35.6, "longitude": -118.05}})
    medic = open_form(open_page, crew.cast.medic)
    expect(field(medic, "air_eta_min")).to_have_value("18")
    crew.dispatcher.send("patch", "aircraft/Demo 2", {"is_available": False})
    with medic.expect_response("**/api/v1/aircraft"):
        medic.reload()
    expect(field(medic, "air_transport_min")).not_to_have_value("")
    expect(field(medic, "air_eta_min")).to_have_value("")
