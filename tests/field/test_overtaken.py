"""The call changes under a medic who is still typing, or has no signal."""

from uuid import uuid4

from playwright.sync_api import expect

from ems_field.agencies.models import Person
from ems_field.missions.models import Request
from tests.support.boards import Board
from tests.support.browsers import session_cookie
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
from tests.support.refusals import SOUND_REFUSAL, sign_sound_refusal
from tests.support.tablet import WITH_DISPATCH, headline, joined_page, request_launch, stored, until

ELSEWHERE = {"latitude": 35.7, "longitude": -118.3}


def flying(page, kern):
    fill_obvious_trauma(page)
    send_launch(page)
    headline(page).to_have_text(WITH_DISPATCH)
    dispatcher, request_id = Caller(kern.dispatcher), Request.objects.get().pk
    dispatcher.act(request_id, "assign", eta_min=7)
    headline(page).to_have_text("Aircraft assigned")
    return dispatcher, request_id


def test_unsent_edits_follow_the_patient_to_each_new_request(kern, open_page):
    page = open_form(open_page, kern.medic)
    dispatcher, first = flying(page, kern)
    tap(page, "Update")
    choose(page, "findings", "combative")
    expect(field(page, "air_eta_min")).to_have_value("7")
    dispatcher.act(first, "abort", reason="mechanical")
    second = dispatcher.send("post", f"requests/{first}/again", {}).json()["id"]
    expect(page.locator("#notices")).to_contain_text("now on another request")
    expect(field(page, "air_eta_min")).not_to_have_value("7")
    expect(page.locator("#device-requests")).to_contain_text("CHANGES NOT SENT")

    tap(page, "Back to status")
    other = dispatcher.create(facts={"findings": ["hazmat_contaminated"]}, patient_weight_kg=140)
    dispatcher.act(other, "assign", aircraft="Demo 2")
    dispatcher.act(second, "link", request_id=other)
    expect(page.locator("#status-notices")).to_contain_text("If yours is another patient")
    expect(page.locator("#status-tasks")).to_contain_text("the pilot do not have: Findings")
    tap(page, "Review and send")
    expect(page.locator("#guided")).to_be_visible()
    page.click("#send")
    until(page, lambda: "combative" in dispatcher.read(other)["facts"]["findings"])
    told = dispatcher.read(other)
    assert ("hazmat_contaminated" in told["facts"]["findings"], told["patient_weight_kg"]) == (True, 140)
    until(page, lambda: not stored(page, "drafts"))


def test_checks_and_wires_stay_with_the_ground_where_they_were_seen(kern, open_page):
    page = open_form(open_page, kern.medic)
    dispatcher, request_id = flying(page, kern)
    tap(page, "Set up LZ")
    add_hazard(page, "Wires", "north")
    tap(page, "Somewhere else")
    field(page, "landing_zone.typed").fill("35.7, -118.3")
    tap(page, "Done")
    expect(page.locator("#moved")).to_contain_text(" mi, so its checks are cleared")
    expect(page.locator("#send")).to_contain_class("btn-primary")
    expect(side(page, "north")).to_contain_text("Look again")
    tap(page, "New site")
    tap(page, "At the scene")
    expect(side(page, "north")).to_contain_text("Wires")

    side(page, "east").click()
    choose(page, "landing_zone.checklist.level", "true")
    dispatcher.act(request_id, "amend", landing_zone=ELSEWHERE)
    page.click("#send")
    until(page, lambda: "lz_hazards" in words(dispatcher.read(request_id)))
    zone = dispatcher.read(request_id)["landing_zone"]
    assert (zone["latitude"], zone.get("clear_sides"), zone.get("checklist")) == (35.7, None, None)
    expect(page.locator("#status-notices")).to_contain_text(
        f"{kern.dispatcher} set the LZ 16 mi NW of the scene"
    )


def test_the_next_crew_lays_unsent_wires_over_a_landing_zone_that_has_moved(kern, open_page, live_server):
    page = open_form(open_page, kern.medic)
    dispatcher, request_id = flying(page, kern)
    tap(page, "Set up LZ")
    add_hazard(page, "Wires", "north")
    side(page, "east").click()
    tower = {"kind": "tower", "direction": "west"}
    dispatcher.act(
        request_id, "amend", landing_zone=ELSEWHERE | {"hazards": [tower], "clear_sides": ["south"]}
    )
    expect(page.locator("#briefing")).to_contain_text("tower to the west")
    tap(page, "Back to status")

    next_crew = Person.objects.get(pk=kern.medic.pk)
    next_crew.pk, next_crew.username, next_crew._state.adding = None, "next-crew", True
    next_crew.save()
    page.context.add_cookies([session_cookie(next_crew, live_server.url)])
    page.reload()
    tap(page, "Join it")
    expect(page.locator("#status-tasks")).to_contain_text("the pilot do not have: LZ hazards")
    tap(page, "Review and send")
    for name, shown in {"north": "Wires", "west": "Tower", "south": "Clear", "east": "Not checked"}.items():
        expect(side(page, name)).to_contain_text(shown)
    page.click("#send")
    until(page, lambda: "wires" in words(dispatcher.read(request_id))["lz_hazards"])
    told = words(dispatcher.read(request_id))
    assert (told["lz_hazards"], told["clear"]) == ("tower to the west; wires to the north", "south")


def test_keeping_an_aircraft_too_late_says_that_none_is_coming_and_how_to_ask(tablet, link, kern):
    request_launch(tablet)
    headline(tablet).to_have_text(WITH_DISPATCH)
    dispatcher, request_id = Caller(kern.dispatcher), Request.objects.get().pk
    dispatcher.act(request_id, "amend", destination="Far Hospital", ground_destination="Near Hospital")
    dispatcher.act(request_id, "assign")
    Caller(kern.medic).act(request_id, "cancel", reason="ground_more_appropriate")
    headline(tablet).to_have_text("Cancellation not confirmed")
    link.always("drop_request")
    tap(tablet, "Keep the aircraft coming")
    expect(tablet.locator("#status-notices")).to_contain_text("may turn the aircraft back")
    expect(tablet.locator("#status-tasks")).not_to_contain_text("Going by ground")
    dispatcher.act(request_id, "confirm_cancel")
    link.always(None)
    headline(tablet).to_have_text("CANCELLED: NO AIRCRAFT IS COMING")
    expect(tablet.locator("#status-radio")).to_contain_text("Request a helicopter launch. Same patient")

    tap(tablet, "Hand-over")
    expect(tablet.locator(".hand-over")).to_contain_text("Ground planNear Hospital")
    expect(tablet.locator(".hand-over")).not_to_contain_text("Far Hospital")
    tap(tablet, "Close")
    tap(tablet, "Start a new request")
    expect(tablet.locator("#caveats")).to_contain_text("same incident")
    send_launch(tablet)
    headline(tablet).to_have_text(WITH_DISPATCH)
    assert len({one.incident_id for one in Request.objects.all()}) == 1 < Request.objects.count()
    assert not stored(tablet, "outbox")


def test_a_refusal_under_way_tells_of_an_abort_and_cancels_the_request_that_has_the_patient(kern, open_page):
    page = open_form(open_page, kern.medic)
    dispatcher, first = flying(page, kern)
    tap(page, "Patient refuses")
    sign_sound_refusal(page)
    news, cancel = page.locator("#refusal-sheet .sheet-news"), page.locator("[data-cancel-aircraft]")
    expect(news).to_be_hidden()
    dispatcher.act(first, "lift_off")
    dispatcher.act(first, "abort", reason="mechanical")
    expect(news).to_contain_text("Aborted · No aircraft is coming")
    expect(news).to_be_in_viewport(ratio=1)
    tap(page, "Record refusal")
    expect(page.locator("[data-receipt]")).to_contain_text("received by the server")
    expect(cancel).to_be_hidden()

    second = dispatcher.send("post", f"requests/{first}/again", {}).json()["id"]
    expect(news).to_contain_text("another was asked for")
    cancel.click()
    tap(page, "Back to the call")
    headline(page).to_have_text("Cancellation not confirmed")
    assert Request.objects.get(pk=second).cancel_reason == "patient_refused"
    expect(page.locator("#status-notices")).to_contain_text("Refusal of the aircraft recorded")


def test_a_cancellation_that_waited_for_signal_stops_the_replacement_aircraft(kern, open_page):
    page = open_form(open_page, kern.medic)
    dispatcher, first = flying(page, kern)
    page.context.set_offline(True)
    tap(page, "Cancel request")
    tap(page, "No patient")
    dispatcher.act(first, "abort", reason="mechanical")
    second = dispatcher.act(first, "ask_again")["continued_as"]
    page.context.set_offline(False)
    headline(page).to_have_text("Cancellation not confirmed")
    expect(page.locator("#status-notices")).to_contain_text("The last flight was aborted")
    told = dispatcher.read(second)
    assert (told["cancellation"]["reason"], told["verdicts"]["at_request"]) == ("no_patient", "incomplete")
    assert not stored(page, "outbox")
    tap(page, "Hand-over")
    expect(page.locator(".hand-over")).to_contain_text("Advice at requestAircraft indicated")


def test_another_patients_lost_aircraft_is_told_and_requests_keep_dispatchs_numbers(crew, open_page):
    first = crew.en_route()
    page = joined_page(open_page, crew.cast.medic)
    tap(page, "Add patient")
    field(page, "age_years").fill("7")
    page.click("#send")
    tap(page, "Approved in person")
    expect(page.locator("#status-name")).to_contain_text("request 2, 7 years")
    headline(page).to_have_text(WITH_DISPATCH)

    crew.dispatcher.act(first, "abort", reason="mechanical")
    news = page.locator("#device-requests .btn-danger")
    expect(news).to_contain_text("No aircraft is coming")
    news.click()
    expect(page.locator("#status-name")).to_contain_text("request 1")
    rows = page.locator("#status-board .btn")
    rows.last.click()
    expect(page.locator("#status-name")).to_contain_text("request 2")
    expect(news).to_have_count(0)

    crew.medic.act(first, "ask_again", commander={"how": "radio"})
    expect(rows.locator(".number")).to_have_text(["2", "3"])
    again = Request.objects.latest("received_at")
    assert "request 3" in Board(crew.cast.dispatcher).open(again.pk).text

    crew.dispatcher.act(again.pk, "acknowledge")
    crew.dispatcher.act(again.pk, "no_aircraft")
    news.click()
    expect(page.locator("#status-tasks .next")).to_contain_text("Make a ground plan")
    refusal = SOUND_REFUSAL | {"refused": "transport", "request_id": str(again.pk)}
    crew.medic.send("put", f"refusals/{uuid4()}", refusal)
    expect(page.locator("#status-notices")).to_contain_text("Refusal of all transport recorded.")
    expect(page.locator("#status-tasks .next")).to_have_count(0)
