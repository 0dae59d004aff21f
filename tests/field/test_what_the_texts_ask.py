"""Where a policy leaves the next move to the crew, the tablet says so."""

from playwright.sync_api import expect

from ems_field.missions.models import Request
from ems_field.missions.wording import ASK_ANOTHER
from tests.support.boards import Board
from tests.support.calls import Crew, alerts
from tests.support.cast import make_cast
from tests.support.form import choose, field, fill_obvious_trauma, open_form, send_launch, step, tap
from tests.support.tablet import PLACE, WITH_DISPATCH, headline, joined_page, until


def test_a_crew_is_told_after_each_decline_that_dispatch_waits_for_its_word(db):
    crew = Crew(make_cast("eastern-shore"))
    call = crew.submitted(region="eastern-shore")

    def must_ask_after(who, action, **fields):
        who.act(call, action, **fields)
        return "must_ask" in alerts(crew.medic.read(call))

    assert not must_ask_after(crew.dispatcher, "acknowledge")
    assert must_ask_after(crew.dispatcher, "decline")
    assert not must_ask_after(crew.dispatcher, "undo", event_id=crew.medic.read(call)["events"][-1]["id"])
    assert must_ask_after(crew.dispatcher, "decline")
    assert must_ask_after(crew.medic, "message")
    assert not must_ask_after(crew.medic, "message", note=ASK_ANOTHER)
    assert must_ask_after(crew.dispatcher, "decline", aircraft="Demo 2")
    assert not must_ask_after(crew.dispatcher, "contact")


def test_kern_goes_on_asking_by_itself_until_only_secondary_aircraft_are_left(kern):
    crew = Crew(kern)
    call = crew.submitted()
    for action in ("acknowledge", "decline"):
        crew.dispatcher.act(call, action)
    assert not alerts(crew.medic.read(call)) & {"must_ask", "secondary_on_request"}
    crew.dispatcher.act(call, "no_aircraft")
    assert "secondary_on_request" in alerts(crew.medic.read(call))


def test_one_tap_asks_for_another_aircraft(open_page):
    crew = Crew(make_cast("eastern-shore"))
    page = open_form(open_page, crew.cast.medic, position=None)
    page.fill(PLACE, "Eastville")
    page.click("#send")
    headline(page).to_have_text(WITH_DISPATCH)
    call = Request.objects.get().pk
    for action in ("acknowledge", "decline"):
        crew.dispatcher.act(call, action)
    expect(page.locator("#status-explanation")).to_contain_text("dispatch is waiting for your word")
    expect(page.locator("#status-tasks")).to_contain_text("Have a ground plan")
    tap(page, "Ask for another aircraft")
    expect(page.locator("#status-explanation")).to_contain_text("Dispatch is finding an aircraft")
    assert ASK_ANOTHER in " ".join(crew.dispatcher.read(call)["unseen_changes"])


def test_a_patient_out_of_reach_is_not_timed_as_if_beside_the_ambulance(open_page, kern):
    page = open_form(open_page, kern.medic)
    verdict = page.locator("#verdict")
    fill_obvious_trauma(page)
    choose(page, "findings", "ground_inaccessible")
    step(page, "times")
    field(page, "ground_transport_min").fill("12")
    expect(field(page, "ground_eta_min")).to_have_value("")
    expect(verdict).to_contain_text("Consider an aircraft Fly to Trauma Center To compare times")
    field(page, "ground_eta_min").fill("180")
    expect(verdict).to_contain_text("Aircraft indicated")
    step(page, "place")
    choose(page, "scene", "unsafe")
    expect(verdict).to_contain_text("Out of reach by ground. From the road, drive to Trauma Center")
    expect(page.locator("#warnings")).to_contain_text("ask ECC about a rescue aircraft")

    expect(page.locator("#to-cautions")).to_be_hidden()
    page.set_viewport_size({"width": 390, "height": 844})
    step(page, "patient")
    expect(page.locator("#warnings")).not_to_be_in_viewport()
    tap(page, "Read caution")
    expect(page.locator("#warnings")).to_be_in_viewport(ratio=1)

    step(page, "review")
    page.get_by_text("Hoist", exact=True).click()
    expect(verdict).to_contain_text("A rescue is for you to judge")
    expect(page.locator("#guided .btn-primary")).to_have_text("Request launch")
    send_launch(page)
    headline(page).to_contain_text(WITH_DISPATCH)
    assert Request.objects.get().details["override_reason"] == "Rescue without landing"


def test_a_hoist_is_told_not_to_land_and_is_not_waved_off(open_page, crew):
    call = crew.en_route(equipment=["Hoist"])
    page = joined_page(open_page, crew.cast.medic)
    crew.medic.act(call, "amend", facts={"scene": "unsafe"})
    expect(page.locator("main")).to_contain_text("You asked for a rescue without landing")
    expect(page.locator("main")).to_contain_text("No safe landing. Do not land. The crew asks for a rescue")
    assert "tell any aircraft by radio not to land" in page.locator("main").inner_text()
    assert "wave" not in page.locator("main").inner_text().lower()
    desk = Board(crew.cast.dispatcher)
    assert desk.rows()[call].status == ("Do not land", "danger")
    assert "wave off" not in desk.open(call).text.lower()

    tap(page, "Add patient")
    expect(page.locator("#caveats")).to_contain_text("and not on this one: Hoist")
    tap(page, "Ask for it here too")
    expect(page.locator("#caveats")).to_have_text("Another request on the same incident and LZ.")
    step(page, "review")
    expect(page.locator("#summary")).to_contain_text("Hoist")


def test_a_blank_extrication_that_could_turn_the_verdict_is_asked_for(open_page, kern):
    page = open_form(open_page, kern.medic)
    verdict = page.locator("#verdict")
    fill_obvious_trauma(page)
    expect(verdict).to_contain_text("later if trapped")
    step(page, "times")
    field(page, "air_eta_min").fill("120")
    expect(verdict).to_contain_text("Depends on extrication If not trapped: Drive to Trauma Center")
    expect(page.locator("#guided .btn-primary")).to_have_text("Next questionIs the patient trapped?")
    field(page, "ready_min").fill("120")
    expect(verdict).to_contain_text("Aircraft indicated")
    expect(verdict).not_to_contain_text("later if trapped")
    tap(page, "Not trapped")
    expect(page.locator("#guided .btn-primary")).to_have_text("Go by ground")
    expect(page.locator("#warnings")).to_be_empty()

    field(page, "ready_min").clear()
    tap(page, "Go by ground")
    expect(page.get_by_role("dialog")).to_contain_text("Why go by ground?Depends on extrication")
    tap(page, "Back")
    send_launch(page)
    headline(page).to_have_text(WITH_DISPATCH)
    request, dispatcher = Request.objects.get(), Crew(kern).dispatcher
    assert "override_reason" not in request.details
    dispatcher.act(request.pk, "acknowledge")
    dispatcher.act(request.pk, "assign", aircraft="Demo 1", eta_min=120)
    expect(page.locator("#status-small-print")).to_contain_text("later if trapped")
    expect(page.locator("#status-tasks .next")).to_contain_text("Is the patient trapped?")
    tap(page, "Not trapped")
    expect(page.locator("#status-tasks .next")).to_contain_text("Have a ground plan")
    until(page, lambda: dispatcher.read(request.pk)["facts"].get("ready_min") == 0)
    tap(page, "Hand-over")
    expect(page.get_by_role("dialog")).to_contain_text("Advice at requestDepends on extrication")


def test_the_place_step_asks_for_a_county_that_it_cannot_tell(open_page):
    page = open_form(open_page, make_cast("ssv").medic, position=None)
    page.fill(PLACE, "Forest road 17")
    tap(page, "Next question Which county?")
    expect(field(page, "county")).to_be_focused()
    field(page, "county").select_option("Tehama")
    expect(page.locator("#missing")).not_to_contain_text("county")
