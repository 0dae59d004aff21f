"""The compass, the checklist, and where the LZ is."""

import pytest
from playwright.sync_api import expect

from tests.support.arrivals import sent_request
from tests.support.calls import Caller, words
from tests.support.form import (
    add_hazard,
    choose,
    field,
    fill_obvious_trauma,
    open_form,
    send_launch,
    side,
    tap,
)
from tests.support.tablet import until


@pytest.fixture
def page(open_page, kern):
    page = open_form(open_page, kern.medic)
    fill_obvious_trauma(page)
    return page


def test_hazards_failures_and_what_nobody_checked_reach_the_pilot(page, kern):
    page.evaluate("() => { speechSynthesis.speak = words => { window.said = words.text } }")
    tap(page, "LZ")
    choose(page, "landing_zone.checklist.level", "false")
    add_hazard(page, "Wires", "north", 200)
    for name in ("northeast", "east", "southeast", "south", "southwest", "west", "west"):
        side(page, name).click()
    page.get_by_role("dialog").wait_for()
    page.keyboard.press("Escape")
    expect(side(page, "west")).to_contain_text("Not checked")
    for said in ("wires to the north, 200 ft", "LZ checks failedslope", "hazards to the west, northwest"):
        expect(page.locator("#briefing")).to_contain_text(said)

    tap(page, "Say to the pilot")
    tap(page, "Read aloud")
    labels, lines = (page.locator(f"dialog[open] {part}").all_inner_texts() for part in ("dt", "dd"))
    assert "wires to the north, 200 ft" in lines
    assert page.evaluate("said") == " ".join(f"{a}: {b}." for a, b in zip(labels, lines, strict=True))
    tap(page, "Close")

    tap(page, "LZ is ready")
    expect(page.get_by_role("dialog")).to_contain_text("hazards to the west, northwest")
    tap(page, "Ready, and tell them this")
    tap(page, "Review")
    expect(page.locator("#zone-warnings")).to_contain_text("Level ground")
    send_launch(page)
    told = Caller(kern.dispatcher).read(sent_request().pk)
    zone = told["landing_zone"]
    assert (zone["ready"], zone["checklist"]) == (True, {"level": False})
    assert zone["hazards"] == [{"kind": "wires", "direction": "north", "distance_ft": 200}]
    assert words(told)["unchecked"].startswith("hazards to the west, northwest; open space")


def test_a_rendezvous_asks_where_and_a_move_asks_whether_it_is_the_same_site(page):
    tap(page, "Place")
    choose(page, "scene", "rendezvous")
    page.get_by_role("button", name="Where is the rendezvous?").click()
    name = field(page, "landing_zone.name")
    name.fill("Ball field")
    for on_the_way in ("35.6, -117.9", "35.6, -117.95"):
        field(page, "landing_zone.typed").fill(on_the_way)
    expect(name).to_have_value("Ball field")
    expect(page.locator("#warnings")).to_contain_text("leads away from Trauma Center")
    tap(page, "Done")
    side(page, "east").click()
    add_hazard(page, "Wires", "north")

    tap(page, "Somewhere else")
    field(page, "landing_zone.typed").fill("35.6, -117.96")
    expect(side(page, "east")).to_contain_text("Not checked")
    expect(name).to_have_value("")
    tap(page, "Same site")
    expect(name).to_have_value("Ball field")
    expect(side(page, "east")).to_contain_text("Clear")
    expect(side(page, "north")).to_contain_text("Wires")

    page.get_by_role("button", name="Base 1").click()
    tap(page, "New site")
    expect(page.locator("#warnings")).not_to_contain_text("leads away")
    expect(side(page, "east")).to_contain_text("Not checked")
    expect(side(page, "north")).to_contain_text("Look again")
    tap(page, "Not here")
    expect(side(page, "north")).to_contain_text("Not checked")
    expect(page.locator("#briefing")).to_contain_text("rendezvous away from the scene, Base 1, 35 degrees")

    tap(page, "Somewhere else")
    field(page, "landing_zone.typed").fill("35.6, -117.95")
    tap(page, "New site")
    expect(page.locator("#briefing")).to_contain_text("rendezvous away from the scene, 35 degrees")


def test_the_pilot_is_not_left_bound_for_a_site_that_was_given_up(page, kern):
    def give_other_site():
        tap(page, "LZ")
        tap(page, "Somewhere else")
        field(page, "landing_zone.typed").fill("35.6, -117.95")
        tap(page, "Done")

    def send_and_hear(said):
        tap(page, "Send changes")
        until(
            page,
            lambda: words(Caller(kern.dispatcher).read(request_id)).get("lz_position", "").startswith(said),
        )
        expect(page.locator("#status-radio")).to_contain_text(said)
        tap(page, "Update")

    give_other_site()
    field(page, "landing_zone.contact").fill("Engine 4")
    send_launch(page)
    request_id = sent_request().pk
    tap(page, "Update")
    tap(page, "LZ")
    tap(page, "At the scene")
    send_and_hear("at the scene")

    give_other_site()
    for choice, said in [
        ("At that LZ", "rendezvous away from the scene, 35"),
        ("At the scene", "at the scene"),
    ]:
        tap(page, "Place")
        choose(page, "scene", "unsafe")
        choose(page, "scene", "safe")
        expect(page.get_by_role("dialog")).to_contain_text("5.6 mi E of the scene")
        tap(page, choice)
        send_and_hear(said)
