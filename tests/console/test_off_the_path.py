"""What the boards show when a call does not go as planned."""

import pytest
from playwright.sync_api import expect

from ems_field.agencies.models import Person
from tests.support.boards import Board, let_pass, type_keys
from tests.support.calls import alerts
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
    assert 'id="barred"' not in desk.open(unsafe).text
    desk.tap(unsafe, "acknowledge")
    assert 'id="barred"><strong>No safe landing. Wave off' in desk.open(unsafe).text
    assert 'id="barred"' not in desk.open(changed).text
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


def test_dispatch_hears_of_a_doubtful_rescue_and_of_a_patient_whom_a_cancellation_leaves(crew):
    desk, first = Board(crew.cast.dispatcher), crew.en_route(equipment=["Hoist"])
    assert "Demo 1 is not listed as a rescue aircraft" in desk.open(first).text
    second = crew.submitted(incident_id=crew.medic.read(first)["incident_id"])
    crew.medic.act(first, "cancel", reason="patient_deceased")
    assert "Another launch at this scene has no aircraft yet" in desk.open(first).text
    crew.dispatcher.act(second, "assign", aircraft="Demo 2")
    assert "no aircraft yet" not in desk.open(first).text


def test_a_stand_by_that_loses_its_aircraft_says_so_and_drops_an_outdated_correction(crew):
    desk, standby = Board(crew.cast.dispatcher), crew.submitted(kind="standby")
    crew.dispatcher.act(standby, "assign")
    undo = crew.dispatcher.act(standby, "upgrade")["undo"]
    assert "aircraft standing by" in crew.dispatcher.act(standby, "undo", event_id=undo["event_id"])["undone"]
    crew.en_route()
    assert crew.medic.read(standby)["undone"] is None
    assert "Its stand-by aircraft went to another request" in desk.open(standby).text


def test_what_an_undo_says_of_the_state_goes_when_a_crew_changes_it_and_a_new_aircraft_stays(crew):
    undone, changed = crew.en_route(), crew.submitted()
    crew.dispatcher.act(undone, "undo", event_id=crew.dispatcher.read(undone)["undo"]["event_id"])
    assert "Now: aircraft assigned" in crew.medic.act(undone, "message")["undone"]
    assert crew.medic.act(undone, "cancel")["undone"] is None
    crew.dispatcher.act(changed, "assign", aircraft="Coast Guard", unlisted=True)
    crew.dispatcher.act(changed, "reassign")
    assert "Demo 2" in crew.medic.act(changed, "cancel")["undone"]


def test_dispatch_is_not_told_to_ask_first_an_aircraft_that_cannot_go(crew):
    desk, call, assigned = Board(crew.cast.dispatcher), crew.submitted(), crew.submitted()
    crew.dispatcher.act(assigned, "assign")
    assert "Ask first" in desk.open(call).text
    crew.dispatcher.act(crew.en_route("Demo 2"), "abort")
    page = desk.open(call).text
    assert all(words in page for words in ("No listed aircraft is free", "on another call", "In doubt"))
    assert not any(words in page for words in ("Ask first", "flying\n", ">Available<"))


def test_a_verdict_is_not_left_green_by_an_eta_that_saves_no_time(crew):
    boards, call = (Board(crew.cast.dispatcher), Board(crew.cast.commander)), crew.en_route()
    assert [board.card(call)["verdict_tone"] for board in boards] == ["go", "go"]
    crew.dispatcher.act(call, "update_eta", eta_min=90)
    assert [board.card(call)["verdict_tone"] for board in boards] == ["warn", "warn"]
    assert all("Air now saves too little time" in board.open(call).text for board in boards)


def test_a_commanders_row_names_the_trouble_and_not_the_latest_news(crew, monkeypatch):
    command, late, cancelled = Board(crew.cast.commander), crew.en_route(), crew.en_route("Demo 2")
    crew.medic.act(cancelled, "cancel")
    crew.medic.act(cancelled, "message")
    let_pass(monkeypatch, minutes=20)
    expected = {late: "Aircraft overdue", cancelled: "Not cancelled yet"}
    assert {call: row.status[0] for call, row in command.rows().items()} == expected
    command.tap(late, "take_command")
    assert (command.rows()[late].status[0], command.rows()[late].alarm) == ("Aircraft overdue", "")


def test_a_commander_is_not_shown_one_patients_earlier_requests_as_others(crew):
    command, first = Board(crew.cast.commander), crew.en_route()
    crew.dispatcher.act(crew.submitted(), "link", request_id=first)
    crew.dispatcher.act(first, "abort")
    again = crew.dispatcher.act(first, "ask_again")["continued_as"]
    assert "Also here" not in command.open(again).text
    crew.submitted(incident_id=crew.medic.read(first)["incident_id"])
    assert "1 other request<" in command.open(again).text


def test_undo_says_when_the_step_is_another_desks(crew):
    call, desk = crew.en_route(), crew.cast.dispatcher
    assert "Lifted off, by" not in Board(desk).open(call).text
    other = Person.objects.create(username="desk-9", region=desk.region, role=desk.role)
    assert f"Lifted off, by {desk}" in Board(other).open(call).text


def test_the_map_leads_no_aircraft_to_a_place_where_it_cannot_land(crew, open_page):
    call = crew.en_route(landing_zone={"latitude": 35.65, "longitude": -118.5})
    chart = open_page(crew.cast.dispatcher, f"/dispatch/?chosen={call}").locator("live-map")
    expect(chart.locator(".is-lz, .map-leg")).to_have_count(2)
    crew.medic.act(call, "amend", facts={"scene": "unsafe"})
    expect(chart.locator(".is-incident")).to_contain_text("No safe landing")
    expect(chart.locator(".is-lz, .map-leg")).to_have_count(0)
    crew.medic.act(call, "amend", facts={"scene": "rendezvous"}, landing_zone={"at_scene": True})
    expect(chart.locator(".is-incident")).to_contain_text("Lands elsewhere")
    expect(chart.locator(".map-leg")).to_have_count(0)


def test_the_aircraft_of_an_upgraded_stand_by_is_spoken_for_until_it_declines(crew):
    desk, call = Board(crew.cast.dispatcher), crew.submitted(kind="standby", location={"description": "Taft"})
    crew.dispatcher.act(call, "assign")
    other = crew.submitted()
    crew.medic.act(call, "cancel")
    assert desk.offers(other)["Demo 1"].cautions == ["Standing by for Taft"]
    crew.medic.act(call, "continue")
    desk.tap(call, "upgrade")
    wanted = ["Stood by for Taft, which now wants it launched"]
    assert desk.offers(other)["Demo 1"].cautions == wanted
    assert '"badge warn">Launch asked for' in desk.open(other).text
    undo = crew.dispatcher.act(call, "decline", reason="busy")["undo"]
    assert [words[:15] for words in desk.offers(other)["Demo 1"].cautions] == ["Declined a call"]
    crew.dispatcher.act(call, "undo", event_id=undo["event_id"])
    assert desk.offers(other)["Demo 1"].cautions == wanted
    crew.dispatcher.act(call, "assign")
    crew.dispatcher.act(call, "abort", reason="mechanical")
    crew.dispatcher.act(call, "ask_again")
    assert desk.offers(other)["Demo 1"].cautions == ["Aborted for a fault"]


def test_a_commander_is_not_shown_dispatchs_deadlines_as_their_own(crew, monkeypatch):
    command, call = Board(crew.cast.commander), crew.medic.create()
    assert command.rows()[call].due_at
    command.tap(call, "approve")
    assert command.rows()[call].due_at is None
    assert "Dispatch to acknowledge:" in command.text()
    assert Board(crew.cast.dispatcher).rows()[call].due_at
    let_pass(monkeypatch, minutes=2)
    assert command.rows()[call].status == ("Dispatch is late", "danger")


def test_a_commander_hears_when_the_aircraft_that_was_coming_declines(crew):
    command, call = Board(crew.cast.commander), crew.medic.create()
    command.tap(call, "approve")
    crew.dispatcher.act(call, "acknowledge")
    crew.dispatcher.act(call, "decline", aircraft="Demo 2", reason="busy")
    crew.dispatcher.act(call, "assign")
    assert not command.rows()[call].alarm
    crew.dispatcher.act(call, "decline", reason="busy")
    assert command.rows()[call].alarm == "Declined: Demo 1, busy"


def test_the_scene_is_told_when_the_aircraft_may_not_be_an_air_ambulance(crew):
    crew.cast.region.aircraft.filter(name="Demo 2").update(aircraft_class="bls_rescue")
    command, call = Board(crew.cast.commander), crew.en_route()
    assert "level_of_care" not in alerts(crew.medic.read(call))
    for name, words in (("Demo 2", "Its class is BLS rescue"), ("Coast Guard", "what care it can give")):
        crew.dispatcher.act(call, "reassign", aircraft=name, unlisted=True, eta_min=15)
        assert "level_of_care" in alerts(crew.medic.read(call))
        assert words in command.text()
    crew.dispatcher.act(call, "reassign", aircraft="Demo 1", eta_min=15)
    assert "level_of_care" in alerts(crew.medic.act(call, "amend", equipment=["Hoist"]))
    assert "Demo 1 is not listed as a rescue aircraft" in command.text()


def test_an_ended_request_is_not_listed_under_the_name_of_a_call_that_goes_on(crew):
    desk, call = Board(crew.cast.dispatcher), crew.en_route(incident_name="Taft")
    duplicate = crew.submitted()
    crew.dispatcher.act(duplicate, "link", request_id=call)
    assert (desk.rows()[duplicate].title, desk.card(call)["title"]) == ("Duplicate of Taft", "Launch: Taft")
    crew.dispatcher.act(call, "abort")
    again = crew.dispatcher.act(call, "ask_again")["continued_as"]
    assert [desk.rows()[one].title for one in (again, call)] == ["Taft", "One request at Taft"]


def test_a_list_held_by_the_pointer_puts_no_new_request_under_ended_lately(crew, open_page):
    ended = crew.en_route()
    for action in ("land", "depart", "complete"):
        crew.dispatcher.act(ended, action)
    page = open_page(crew.cast.dispatcher, "/dispatch/")
    heading = page.locator("#s-ended-lately")
    heading.hover()
    # A pointer holds the list only while it moves.
    page.evaluate("""() => {
      const { x, y } = document.getElementById("s-ended-lately").getBoundingClientRect();
      const at = { clientX: x + 5, clientY: y + 5 };
      window.moving = setInterval(() => document.dispatchEvent(new PointerEvent("pointermove", at)), 200);
    }""")
    call = crew.submitted()
    expect(page.locator(".entry-row").last).to_have_id(f"q-{call}")
    expect(heading).to_be_hidden()
    page.evaluate("clearInterval(window.moving)")
    page.mouse.move(900, 10)
    expect(page.locator(".entry-row").first).to_have_id(f"q-{call}")
    expect(heading).to_be_visible()


def test_a_phone_shows_the_request_that_alarms_though_it_is_an_incidents_second(crew, open_page):
    first = crew.en_route()
    second = crew.submitted(incident_id=crew.medic.read(first)["incident_id"])
    page = open_page(crew.cast.commander, f"/command/?chosen={first}")
    page.set_viewport_size({"width": 390, "height": 844})
    crew.dispatcher.act(second, "acknowledge")
    crew.dispatcher.act(second, "no_aircraft")
    row = page.locator(f"#q-{second}")
    expect(row).to_contain_text("No aircraft")
    page.evaluate("document.getElementById('queue').scrollLeft = 1000")
    page.get_by_role("button", name="Seen").click()
    expect(page.locator("[data-sounds].entry-row")).to_have_count(1)
    # Playwright may have scrolled down the page to click.
    page.evaluate("scrollTo(0, 0)")
    expect(row.locator(".badge")).to_be_in_viewport(ratio=1)
    assert row.inner_text().startswith("Request 2")
