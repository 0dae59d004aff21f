"""What is typed on a board or a form is read as it was meant or refused, and is never lost."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.boards import Board
from tests.support.calls import words

PHONE = {"width": 390, "height": 844}


def test_no_page_has_a_box_that_drops_what_is_not_a_digit(crew):
    templates = Path(__file__).parents[2] / "templates"
    assert not [path for path in templates.rglob("*.html") if 'type="number"' in path.read_text()]
    for person, path in [
        (crew.cast.dispatcher, "/dispatch/new/"),
        (crew.cast.staff, "/admin/agencies/aircraft/add/"),
    ]:
        page = Board(person).client.get(path).text
        assert "data-number" in page
        assert 'type="number"' not in page


def test_minutes_are_read_whole_or_refused(crew):
    desk, call = Board(crew.cast.dispatcher), crew.en_route()
    card = desk.card(call)
    for typed in ("1:10", "20-25", "1 h", "1,5", "0629", "915", "-5", "1e1"):
        refusal = desk.press(card, "update_eta", eta_min=typed)
        assert (refusal.status_code, f"“{typed}”" in refusal.text) == (422, True)
    assert desk.press(card, "land", minutes_ago="1/2").status_code == 422
    assert len(desk.card(call)["events"]) == len(card["events"])
    for typed, minutes in {" 25 min": 25, "08": 8, "7.5": 7.5, "0": 0}.items():
        desk.tap(call, "update_eta", eta_min=typed)
        assert crew.medic.read(call)["eta_min"] == minutes


@pytest.mark.parametrize("typed", ["198 lb", "198lbs", "90", "90 kg"])
def test_dispatch_takes_a_weight_in_either_unit(crew, typed):
    call = Board(crew.cast.dispatcher).start(description="Taft", patient_weight_kg=typed)
    assert "198 lb (90 kg)" in words(crew.dispatcher.read(call))["load"]


def test_a_landing_zone_survives_lost_signal_and_a_refusal_is_beside_the_button(crew, open_page):
    call = crew.en_route()
    page = open_page(crew.cast.commander, f"/command/?chosen={call}", viewport=PHONE)
    page.context.set_offline(True)
    expect(page.locator("#stale")).to_be_visible()
    page.locator("#zone").click()
    expect(page.locator("#problem")).to_contain_text("that page cannot open")
    page.context.set_offline(False)
    expect(page.locator("#stale")).to_be_hidden()
    page.locator("#zone").click()

    send, unsent = page.get_by_role("button", name="Send to dispatch"), page.locator("#unsent")
    page.get_by_label("Add a hazard").fill("Wires east")
    page.get_by_label("Coordinates", exact=True).fill("35 36.1 118 30.1")
    page.get_by_label("Visibility").press_sequentially("1/2")
    page.context.set_offline(True)
    send.click()
    expect(unsent).to_contain_text("No answer")
    page.context.set_offline(False)
    send.click()
    expect(unsent).to_contain_text("Send again to accept")
    expect(unsent).to_contain_text("Visibility (mi): Enter a number.")
    expect(unsent).to_be_in_viewport(ratio=1)
    assert "weather" not in words(crew.medic.read(call))

    page.get_by_label("Visibility").fill("0.5")
    send.click()
    expect(page.locator('[data-line="weather"]')).to_contain_text("visibility 0.5 mi")
    expect(page.locator('[data-line="lz_hazards"]')).to_contain_text("Wires east")


def test_an_eta_being_typed_for_an_aircraft_that_another_desk_takes_is_said_to_be_lost(crew, open_page):
    call, other = crew.submitted(), crew.submitted(location={"description": "Taft"})
    page = open_page(crew.cast.dispatcher, f"/dispatch/?chosen={call}")
    page.get_by_role("group", name="Demo 1").get_by_label("ETA").fill("40")
    crew.dispatcher.act(other, "assign")
    expect(page.locator("#problem")).to_contain_text("Not recorded: “40”")
