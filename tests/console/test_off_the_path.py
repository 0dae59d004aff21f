"""What the boards show when a call does not go as planned."""

import pytest
from playwright.sync_api import expect

from tests.support.boards import Board, let_pass, type_keys
from tests.support.positions import fit_transponder, post, report


def test_a_wave_off_is_listed_first_then_other_news_for_a_pilot(crew, monkeypatch):
    desk, command = Board(crew.cast.dispatcher), Board(crew.cast.commander)
    waiting = crew.submitted(location={"description": "Taft"})
    changed = crew.en_route("Demo 2", location={"description": "Lebec"})
    unsafe = crew.en_route()
    let_pass(monkeypatch, minutes=2)
    crew.medic.act(changed, "amend", hazards=["Wires"])
    crew.medic.act(unsafe, "amend", landing_zone={"frequency": "155.340"})
    crew.medic.act(unsafe, "amend", facts={"scene": "unsafe"})
    assert list(desk.rows()) == list(command.rows()) == [unsafe, changed, waiting]
    assert desk.rows()[unsafe].status == ("Wave off", "danger")
    assert command.card(unsafe)["news"][0].lines[0].startswith("Landing: No safe landing")
    desk.tap(unsafe, "acknowledge")
    command.tap(unsafe, "take_command")
    assert desk.rows()[unsafe].status == command.rows()[unsafe].status == ("No safe landing", "danger")


@pytest.mark.parametrize(
    ("how", "words"), [("radio", "Approved by radio"), ("unreachable", "not be reached")]
)
def test_dispatch_records_what_it_hears_of_a_silent_commander(crew, monkeypatch, how, words):
    desk, call = Board(crew.cast.dispatcher), crew.medic.create()
    let_pass(monkeypatch, minutes=1)
    assert f'name="commander_how" value="{how}"' in desk.open(call).text
    assert 'value="cancel"' in desk.open(call).text
    assert 'value="cancel"' not in Board(crew.cast.commander).open(call).text
    desk.tap(call, "send_now", commander_how=how)
    told = crew.medic.read(call)
    assert (told["state"], told["commander"]["how"]) == ("acknowledged", how)
    assert words in Board(crew.cast.commander).card(call)["alarm"]


def test_dispatchs_own_upgrade_does_not_alarm_it_but_a_waiting_change_does(crew):
    desk, call = Board(crew.cast.dispatcher), crew.submitted(kind="standby")
    crew.dispatcher.act(call, "assign")
    crew.medic.act(call, "amend", hazards=["Wires"])
    desk.tap(call, "upgrade")
    assert desk.rows()[call].alarm == "New hazard: Wires"


def test_a_commander_is_told_that_no_aircraft_is_coming_and_asks_again(crew):
    command, call = Board(crew.cast.commander), crew.en_route()
    crew.dispatcher.act(call, "abort")
    assert "No aircraft is coming for this patient" in command.text()
    command.tap(call, "ask_again")
    assert "No aircraft is coming" not in command.text()
    assert crew.medic.read(crew.medic.read(call)["continued_as"])["state"] == "submitted"


def test_an_undone_decline_names_its_aircraft_before_what_follows_from_it(crew):
    call = crew.submitted()
    crew.dispatcher.act(call, "acknowledge")
    undo = crew.dispatcher.act(call, "decline", reason="weather")["undo"]
    told = crew.dispatcher.act(call, "undo", event_id=undo["event_id"])
    assert told["undone"].startswith("Dispatch's correction. Taken back: “Declined: Demo 1” was a mistake.")


@pytest.mark.parametrize(("ago_s", "start"), [(120, "last seen away from base at "), (3 * 3600, "at ")])
def test_an_aircraft_lately_lost_far_from_its_base_is_not_said_to_be_there(crew, monkeypatch, ago_s, start):
    fit_transponder(crew)
    post(crew, report({}))
    let_pass(monkeypatch, seconds=ago_s)
    assert Board(crew.cast.dispatcher).offers(crew.submitted())["Demo 1"].start.startswith(start)


def test_asking_again_opens_the_new_request_which_says_that_the_patient_had_left(crew, open_page):
    call = crew.en_route()
    crew.dispatcher.act(call, "depart")
    crew.dispatcher.act(call, "abort")
    desk = open_page(crew.cast.dispatcher, f"/dispatch/?chosen={call}")
    type_keys(desk, "r")
    expect(desk.locator("#badges")).to_contain_text("Seen by dispatch")
    expect(desk.locator("#carried")).to_contain_text("The patient had left the scene in Demo 1")
