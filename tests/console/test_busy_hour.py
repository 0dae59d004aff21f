"""Two dispatchers and two commanders, each in their own browser, with a region's worth of calls."""

import re
from uuid import uuid4

import pytest
from playwright.sync_api import expect

from ems_field.agencies.models import Person
from ems_field.policy.loading import shipped_source
from tests.support.accessibility import assert_accessible
from tests.support.boards import choose, type_keys
from tests.support.calls import Caller, alerts, words
from tests.support.cast import make_cast
from tests.support.positions import fit_transponder, sight

# The wall is 1920x1080, less a browser's toolbar.
WALL, LAPTOP = {"width": 1920, "height": 950}, {"width": 1366, "height": 768}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
PLACES = (
    "Kernville Rd",
    "Taft, Hwy 33",
    "Red Rock",
    "Lost Hills",
    "Mojave",
    "Arvin",
    "Wasco",
    "Onyx",
    "Keene",
)
PAGE_SCROLLS = "document.documentElement.scrollHeight > innerHeight"


def at(place):
    number = PLACES.index(place)
    point = {"latitude": 35.0 + number % 3 * 0.35, "longitude": -119.5 + number // 3 * 0.55}
    return {"location": {**point, "description": place}, "nature": "Rollover"}


def button(page, name):
    return page.get_by_role("button", name=name)


@pytest.fixture
def kern(db):
    """However slow the machine, no answer here is late."""
    patient = "\n[requests]\napproval_nudge_s = 3000\nacknowledge_s = 3000\n"
    return make_cast("kern", shipped_source("kern").replace("\n[requests]\n", patient))


@pytest.fixture
def county(crew):
    """Six aircraft, a second desk, and a second agency with its own crew and commander."""
    region = crew.cast.region
    for number in range(3, 7):
        base = crew.cast.aircraft[number % 2].base
        region.aircraft.create(name=f"Demo {number}", base=base, operator=f"Operator {number}")
    fire = {"region": region, "agency": region.agencies.create(name="Desert Fire")}
    return (
        Person.objects.create_user("desk1", region=region, role="dispatcher", call_sign="Desk 1"),
        Person.objects.create_user("d2", role="commander", call_sign="Division 2", **fire),
        Caller(Person.objects.create_user("m4", role="medic", call_sign="Medic 4", **fire)),
    )


def test_a_busy_hour(crew, county, open_page):
    other_dispatcher, other_commander, other_medic = county
    desk3 = open_page(crew.cast.dispatcher, "/dispatch/", viewport=WALL)
    desk1 = open_page(other_dispatcher, "/dispatch/", viewport=LAPTOP)
    battalion, division = (
        open_page(one, "/command/", **PHONE) for one in (crew.cast.commander, other_commander)
    )

    # Each commander is alarmed for their own agency's launch, and only lists the other's.
    ours, theirs = (
        crew.medic.create(**at("Kernville Rd"), hazards=["Wires"]),
        other_medic.create(**at("Mojave")),
    )
    for page, own, other in ((battalion, ours, theirs), (division, theirs, ours)):
        expect(page.locator(f"#others #q-{other}")).to_be_visible()
        expect(page.locator("[data-sounds]")).to_have_id(f"q-{own}")
        expect(page.locator("article")).to_have_id(f"r-{own}")
    details, approve = battalion.locator("#facts").bounding_box(), button(battalion, "Approve").bounding_box()
    assert approve["y"] >= details["y"] + details["height"]
    assert_accessible(battalion)
    for page in (battalion, division):
        button(page, "Approve launch").click()
        expect(page.locator("[data-sounds]")).to_have_count(0)

    crash = {"incident_id": str(uuid4()), "incident_name": "Grapevine", "patients": 5, **at("Arvin")}
    patients = [other_medic.create(commander={"how": "radio"}, **crash) for _ in range(3)]
    taft, red_rock = crew.submitted(**at("Taft, Hwy 33")), crew.medic.create(kind="standby", **at("Red Rock"))
    crew.submitted(**at("Lost Hills"))
    for desk in (desk3, desk1):
        expect(desk).to_have_title("(8) Dispatch · EMS Field")
        expect(desk.locator(".incident")).to_contain_text("Grapevine 3 requests")

    # Each desk sees what the other has, and whom it is calling.
    choose(desk1, theirs)
    button(desk1, "Calling now").first.click()
    choose(desk3, ours)
    expect(desk3.locator(f"#q-{theirs}")).to_contain_text("Desk 1")
    desk3.get_by_text("5 more aircraft").click()
    expect(desk3.get_by_role("group", name="Demo 1")).to_contain_text("Desk 1 is calling Demo 1 for Mojave")
    offer = desk3.get_by_role("group", name="Demo 2")
    offer.get_by_label("ETA").fill("18")
    button(offer, "Assign").click()
    desk3.get_by_label("New ETA").fill("14")
    button(desk3, "Lifted off").click()

    # Both screens follow the aircraft, and say when it is too far out to be worth it.
    fit_transponder(crew, "Demo 2")
    sight(crew, lat=36.6, lon=-119.5, track=180)
    for page in (desk3, battalion):
        expect(page.locator("#flight")).to_contain_text(
            re.compile("Tracked ETA .*Past the latest useful ETA")
        )
        expect(page.locator("live-map").get_by_text("Demo 2")).to_be_attached()
    expect(desk1.locator(f"#q-{ours}")).to_contain_text("Tracked: too late")
    expect(desk1.locator("#fleet")).to_contain_text("120 kt")
    button(desk3, "Landed").click()

    # A wrong click, taken back: the crew can wave off again, and the commander hears of it.
    button(desk3, "Left the scene").click()
    expect(desk3.locator("#undoes")).to_have_text("Left the scene")
    assert "cancel" not in crew.medic.read(ours)["actions"]
    button(desk3, "Undo").click()
    expect(desk3.locator("article header")).to_contain_text("On scene")
    told = crew.medic.read(ours)
    assert ("cancel" in told["actions"], "undone" in alerts(told), told["eta_min"]) == (True, True, 14)
    expect(battalion.locator("[data-alarm]")).to_contain_text("“Left the scene” was a mistake")
    button(battalion, "Seen").click()

    # A message each way.
    type_keys(desk3, "vStay clear of the tail\n")
    expect(battalion.locator("[data-alarm]")).to_contain_text("Desk 3 Message: Stay clear of the tail")
    assert "message" in alerts(crew.medic.read(ours))
    battalion.locator("#compose summary").click()
    button(battalion, "Call me by radio").click()
    expect(desk1.locator(f"#q-{ours}")).to_contain_text("Message")
    expect(desk3.locator("[data-alarm]")).to_contain_text("Message from Battalion 7: Call me by radio")
    button(desk3, "Acknowledge").click()
    expect(battalion.locator("#messages")).to_contain_text("Seen by the dispatcher")
    expect(division.locator(f"#others #q-{ours}:not([data-sounds])")).to_be_visible()

    # An MCI, which every briefing then says, and an aircraft from outside the list.
    choose(desk1, patients[0])
    button(desk1, "Declare an MCI").click()
    expect(desk3.locator(".incident")).to_contain_text("MCI")
    for patient in patients:
        assert words(other_medic.read(patient))["mci"] == "declared a multiple-casualty incident"
    type_keys(desk1, "fCoast Guard 6512")
    desk1.keyboard.press("Tab")
    desk1.keyboard.type("25\n")
    expect(desk1.locator("article .figure")).to_have_text("Coast Guard 6512")
    expect(desk1.locator("#undoes")).to_be_in_viewport(ratio=0.99)

    # A dozen fit on the wall, and the laptop's page does not scroll either.
    crew.dispatcher.act(red_rock, "assign", aircraft="Demo 5")
    crew.dispatcher.act(taft, "assign", aircraft="Demo 4")
    crew.medic.act(taft, "cancel")
    for place in ("Wasco", "Onyx", "Keene"):
        crew.dispatcher.act(crew.submitted(**at(place)), "acknowledge")
    other_medic.create(**crash)
    choose(desk3, theirs)
    for desk in (desk3, desk1):
        desk.mouse.move(700, 5)
        expect(desk.locator(".entry-row")).to_have_count(12)
        expect(desk.locator(".entry-row").first).to_have_id(f"q-{taft}")
        assert not desk.evaluate(PAGE_SCROLLS)
    expect(desk3.locator(".entry-row").last).to_be_in_viewport(ratio=1)
    assert_accessible(desk3)
