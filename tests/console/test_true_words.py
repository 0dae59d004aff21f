"""What the boards say stays true as a call moves on, and reaches whoever must act on it."""

import re
from uuid import uuid4

import pytest

from ems_field.delivery.push_words import push_body
from ems_field.missions.models import Request
from tests.support.boards import Board, let_pass
from tests.support.calls import TRAUMA, Caller, Crew, alerts
from tests.support.cast import make_cast
from tests.support.refusals import SOUND_REFUSAL

KEEP = re.compile("on this call(</strong>)? until (lift-off|the patient has lifted off)")


def both_boards(crew, call):
    """Without the policy's standing reminders, which come last."""
    pages = [Board(person).open(call).text for person in (crew.cast.dispatcher, crew.cast.commander)]
    return [page.partition('id="side"')[0] for page in pages]


@pytest.mark.parametrize("action", ["abort", "cancel", "depart"])
def test_nobody_is_told_to_hold_the_ambulance_for_a_lift_off_that_will_not_come(crew, action):
    call = crew.en_route()
    assert all(map(KEEP.search, both_boards(crew, call)))
    crew.dispatcher.act(call, action)
    assert not any(map(KEEP.search, both_boards(crew, call)))


def test_an_ambulance_is_on_scene_only_if_somebody_said_so(crew):
    desk, given = Board(crew.cast.dispatcher), {"position": "35.6, -118.5", "age_years": 6}
    assert desk.card(desk.start(origin="bystander", **given))["ambulance"] == ""
    assert desk.card(desk.start(ground_eta_min=0, **given))["ambulance"] == "on scene"


def test_no_answers_are_asked_for_once_the_patient_has_left(crew):
    call = crew.en_route(facts={"gcs": 15})
    assert all("More answers needed" in page for page in both_boards(crew, call))
    for action in ("depart", "complete"):
        crew.dispatcher.act(call, action)
        assert all("Not judged" in page and "More answers" not in page for page in both_boards(crew, call))


def test_dispatch_is_told_which_answers_are_needed(crew):
    call = crew.submitted(facts=TRAUMA | {"scene": None, "ground_transport_min": None})
    desk = Board(crew.cast.dispatcher)
    assert "More answers needed: Safe landing, Drive to hospital." in desk.text()
    crew.medic.act(call, "amend", facts=TRAUMA)
    assert "Aircraft indicated. " in desk.text()


def test_a_verdict_against_flying_says_when_the_operators_eta_saves_enough_after_all(crew):
    call = crew.submitted(facts=TRAUMA | {"air_eta_min": 60})
    crew.dispatcher.act(call, "assign", eta_min=55)
    assert not any("on the times given" in page for page in both_boards(crew, call))
    crew.dispatcher.act(call, "update_eta", eta_min=15)
    assert all(re.search(r"times given. Air now saves \d+ min", page) for page in both_boards(crew, call))


def test_air_is_not_said_to_have_stopped_saving_time_that_it_never_saved(db):
    crew = Crew(make_cast("kalamazoo"))
    call = crew.en_route(facts=TRAUMA | {"ground_transport_min": 12})
    for page in both_boards(crew, call):
        assert ("Air saves too little time." in page, "on the times given" in page) == (True, False)


@pytest.mark.parametrize("was_cancelling", [True, False])
def test_an_abort_does_not_hide_the_cancellation_that_was_waiting(crew, was_cancelling):
    call = crew.en_route()
    if was_cancelling:
        crew.commander.act(call, "cancel", reason="no_patient")
    crew.dispatcher.act(call, "abort")
    for page in both_boards(crew, call):
        assert ("had already asked to cancel: no patient" in page) == was_cancelling
    assert ("Ask for another" in push_body(Request.objects.get())) != was_cancelling


@pytest.mark.parametrize("gcs", [9, 15])
def test_whoever_can_overrule_a_cancellation_is_told_that_the_refusal_is_not_valid(crew, gcs):
    call = crew.en_route()
    crew.medic.act(call, "cancel", reason="patient_refused", commander={"how": "radio"})
    crew.medic.send(
        "put", f"refusals/{uuid4()}", {**SOUND_REFUSAL, "request_id": call, "facts": {"gcs": gcs}}
    )
    assert ["refusal is not valid" in page for page in both_boards(crew, call)] == [gcs < 15] * 2


def test_a_commander_sees_an_approval_that_was_claimed_in_their_name(crew):
    call = crew.medic.create(commander={"how": "radio", "name": "Battalion 7"})
    assert all("Approved by radio (Battalion 7)" in page for page in both_boards(crew, call))


def test_nobody_is_still_calling_an_aircraft_that_another_request_took(crew):
    desk, call = Board(crew.cast.dispatcher), crew.submitted()
    crew.dispatcher.act(call, "contact", aircraft="Demo 2")
    assert "Calling Demo 2" in desk.text()
    crew.en_route("Demo 2")
    assert not re.search("Calling Demo 2|is calling", desk.text())


def test_a_message_says_who_has_yet_to_see_it(crew):
    call = crew.en_route()
    crew.medic.act(call, "message", note="Second patient is walking")
    dispatch, command = both_boards(crew, call)
    assert ("Not yet acknowledged" in dispatch, "Not yet seen by dispatch" in command) == (True, True)


@pytest.mark.parametrize(
    ("hazards", "tone"),
    [(["None"], ""), (["n/a"], ""), (["no lights"], "danger"), (["none", "wires"], "danger")],
)
def test_only_a_hazard_is_red(crew, hazards, tone):
    lines = Board(crew.cast.dispatcher).card(crew.submitted(hazards=hazards))["lines"]
    assert [shown for line, shown, _ in lines if line.code == "scene_hazards"] == [tone]


@pytest.mark.parametrize("slope", [None, 0, 3])
def test_a_measured_slope_is_not_called_unchecked(crew, slope):
    told = crew.medic.read(crew.submitted(landing_zone={"length_ft": 100, "slope_deg": slope}))
    [unchecked] = [line["words"] for line in told["briefing"] if line["code"] == "unchecked"]
    assert ("slope" in unchecked) == (slope is None)


def test_review_asks_for_no_answers(crew, client):
    call = crew.en_route(facts={"gcs": 15})
    crew.dispatcher.act(call, "abort")
    client.force_login(crew.cast.staff)
    for path in ("", f"{call}/change/"):
        page = client.get(f"/admin/missions/request/{path}").text
        assert ("Not judged" in page, "More answers needed" in page) == (True, False)


def test_a_stand_by_whose_aircraft_went_elsewhere_waits_for_no_lift_off(db):
    crew = Crew(make_cast("ssv"))
    call = crew.medic.create(kind="standby")
    crew.dispatcher.act(call, "assign", aircraft="Demo 1")
    crew.en_route("Demo 1", location={"description": "Another canyon"})
    assert [clock["name"] for clock in crew.medic.read(call)["clocks"]] == ["Operator's answer"]


def test_no_label_says_its_word_twice(crew, monkeypatch):
    desk, call = Board(crew.cast.dispatcher), crew.medic.create()
    let_pass(monkeypatch, minutes=1)
    assert desk.text().count("Overdue: Commander's answer.") == 1
    assert "Overdue: Commander's answer:" not in desk.text()
    crew.commander.act(call, "approve")
    assert "· Approved in the app" in desk.text()


def test_no_cancellation_is_read_to_an_operator_who_was_never_asked(crew):
    call = crew.medic.create()
    crew.medic.act(call, "cancel")
    assert Board(crew.cast.dispatcher).card(call)["opening"] == ["This request is closed: cancelled."]


def test_a_forgotten_stand_by_is_asked_about(crew, monkeypatch):
    desk, call = Board(crew.cast.dispatcher), crew.medic.create(kind="standby")
    crew.dispatcher.act(call, "assign")
    assert desk.rows()[call].status[0] == "Standing by"
    let_pass(monkeypatch, minutes=31)
    assert desk.rows()[call].status[0] == "Still wanted?"
    assert all('id="unheard"' in page for page in both_boards(crew, call))
    crew.medic.act(call, "message", note="Still searching")
    crew.dispatcher.act(call, "acknowledge")
    assert desk.rows()[call].status[0] == "Standing by"


def test_the_operators_number_stays_for_as_long_as_its_aircraft_flies(crew):
    crew.cast.region.aircraft.update(operator_phone="661-555-0121")
    call = crew.en_route()
    crew.medic.act(call, "cancel", reason="scene_unsafe")
    assert "661-555-0121" in Board(crew.cast.dispatcher).open(call).text


@pytest.mark.parametrize("action", ["update_eta", "lift_off"])
def test_a_much_later_eta_alarms_the_commander(crew, action):
    command, call = Board(crew.cast.commander), crew.submitted()
    crew.dispatcher.act(call, "assign", eta_min=15)
    command.tap(call, "take_command")
    for minutes in (10, 12):
        crew.dispatcher.act(call, "update_eta", eta_min=minutes)
    assert not command.rows()[call].alarm
    crew.dispatcher.act(call, action, eta_min=52)
    row = command.rows()[call]
    assert (row.status[0], row.alarm.endswith("40 min later than before")) == ("Later ETA", True)


def test_a_launch_left_overnight_is_checked_before_it_flies(crew, monkeypatch):
    call = crew.medic.create()
    assert not any('id="unheard"' in page for page in both_boards(crew, call))
    let_pass(monkeypatch, hours=10)
    assert all('id="unheard"' in page for page in both_boards(crew, call))
    crew.commander.act(call, "approve")
    assert all('id="unheard"' in page for page in both_boards(crew, call))
    crew.medic.act(call, "message", note="Still wanted")
    assert not any('id="unheard"' in page for page in both_boards(crew, call))


def test_the_next_call_is_told_what_each_aircraft_has_just_done(crew, monkeypatch):
    desk, first = Board(crew.cast.dispatcher), crew.submitted()
    crew.dispatcher.act(first, "acknowledge")
    crew.dispatcher.act(first, "decline", reason="maintenance")
    flown = crew.en_route("Demo 2")
    crew.dispatcher.act(flown, "depart")
    crew.dispatcher.act(flown, "complete")
    call = crew.submitted()
    offers = desk.offers(call)
    assert re.fullmatch(r"Declined a call at \d\d:\d\d: maintenance", offers["Demo 1"].cautions[0])
    assert offers["Demo 2"].start.startswith("last flight ended at ")
    roster = desk.open(call).text.partition('id="fleet"')[2]
    assert "maintenance" in roster
    assert "Last flight ended" in roster
    assert offers["Demo 1"].cautions[0] in crew.dispatcher.client.get(f"/api/v1/requests/{call}/options").text
    let_pass(monkeypatch, minutes=61)
    assert [(one.cautions, one.start[:3]) for one in desk.offers(call).values()] == [([], "at ")] * 2


def test_a_crew_is_not_told_to_radio_dispatch_its_own_entries(crew):
    call = crew.en_route()
    for frequency in ("Tac 2", "Tac 3"):
        assert crew.dispatcher.act(call, "amend", landing_zone={"frequency": frequency})["unseen_changes"]
        assert "changes_unseen" not in alerts(crew.medic.read(call))
    crew.medic.act(call, "amend", patient_weight_kg=90)
    crew.dispatcher.act(call, "amend", patients=2)
    assert "changes_unseen" in alerts(crew.medic.read(call))


def test_a_weather_decline_is_told_once_and_gives_way_to_the_next_aircraft(crew):
    command, call = Board(crew.cast.commander), crew.submitted()
    crew.dispatcher.act(call, "acknowledge")
    crew.dispatcher.act(call, "decline", reason="weather")
    assert command.rows()[call].alarm == "Declined: Demo 1, weather"
    assert "changes_unseen" not in alerts(crew.medic.read(call))
    crew.dispatcher.act(call, "assign", aircraft="Demo 2")
    assert command.rows()[call].status[0] == "Another aircraft"
    assert "changes_unseen" in alerts(crew.medic.act(call, "amend", hazards=["Wires"]))


def test_the_timeline_tells_an_estimate_from_a_time_that_was_given(crew):
    call = crew.dispatcher.create(facts={"gcs": 8})
    times = {"ground_transport_min": 70, "ground_eta_min": 5}
    crew.dispatcher.act(call, "amend", facts=times, estimated=["ground_transport_min"])
    told = crew.dispatcher.act(call, "amend", facts={"ground_transport_min": 60})
    estimated, given = (event["text"] for event in told["events"][-2:])
    assert "Drive to hospital not given → 70 min (estimate)" in estimated
    assert estimated.count("(estimate)") == 1
    assert given.endswith("Drive to hospital 70 min (estimate) → 60 min")


@pytest.mark.parametrize(("eta_min", "verdict"), [(10, "indicated"), (120, "not_indicated")])
def test_the_operators_eta_answers_a_verdict_that_lacked_one(crew, eta_min, verdict):
    call, desk = crew.submitted(facts=TRAUMA | {"air_eta_min": None}), Board(crew.cast.dispatcher)
    assert desk.card(call)["unanswered"] == ["Aircraft ETA"]
    crew.dispatcher.act(call, "assign", eta_min=eta_min)
    assert desk.card(call)["assessment"]["verdict"] == verdict
    assert all(
        "dispatch recorded it" in page and "More answers" not in page for page in both_boards(crew, call)
    )
    told = crew.dispatcher.act(call, "land")
    assert not any("More answers" in page for page in both_boards(crew, call))
    assert told["assessment"]["verdict"] == Request.objects.get(pk=call).verdict == "incomplete"


def test_the_operators_eta_leaves_the_other_answers_asked_for(crew):
    call = crew.en_route(facts=TRAUMA | {"air_eta_min": None, "ground_transport_min": None})
    assert Board(crew.cast.dispatcher).card(call)["unanswered"] == ["Drive to hospital"]


def test_the_commanders_news_leads_with_what_became_of_it(crew):
    call, command = crew.en_route(), Board(crew.cast.commander)
    crew.medic.act(call, "cancel")
    crew.dispatcher.act(call, "confirm_cancel")
    card = command.card(call)
    assert card["alarm"] == card["news"][0].lines[0] == "Cancellation confirmed"
    assert card["news"][1].lines[0].startswith("Cancellation asked for")

    other = crew.submitted()
    crew.dispatcher.act(other, "assign", aircraft="Demo 1")
    crew.dispatcher.act(other, "decline", aircraft="Demo 1", reason="busy")
    crew.dispatcher.act(other, "assign", aircraft="Demo 2")
    assert command.card(other)["alarm"].startswith("Aircraft named: Demo 2")


@pytest.mark.parametrize("acts_on_it", [False, True])
def test_a_link_brings_its_commander_and_its_crews_number_until_it_is_undone(crew, acts_on_it):
    first, own = crew.dispatcher.create(), crew.medic.create()
    crew.dispatcher.act(first, "assign")
    name = crew.commander.act(own, "approve")["incident_commander"]
    link = crew.dispatcher.act(own, "link", request_id=first)["undo"]
    told = crew.medic.read(first)
    assert name
    assert (told["incident_commander"], told["caller"]) == (name, "Medic 12")
    assert told.get("callback") == (crew.cast.medic.phone or None)
    if acts_on_it:
        crew.commander.act(first, "message", note="Use the north field")
    assert crew.dispatcher.act(own, "undo", event_id=link["event_id"])["incident_commander"] == name
    told = crew.medic.read(first)
    assert (told["incident_commander"], told.get("caller")) == (name if acts_on_it else None, None)


def test_a_launchs_step_is_not_asked_for_once_the_aircraft_has_left(db):
    crew = Crew(make_cast("eastern-shore"))
    call = crew.en_route()
    assert [step["id"] for step in crew.dispatcher.act(call, "land")["steps"]] == ["fire_unit"]
    assert crew.dispatcher.act(call, "depart")["steps"] == []


def test_a_commander_who_loses_command_by_a_link_is_told(crew, second_commander):
    first, own = crew.en_route(), crew.medic.create()
    Caller(second_commander).act(first, "take_command")
    crew.commander.act(own, "approve")
    crew.dispatcher.act(own, "link", request_id=first)
    said = f"{second_commander} is in command, and {crew.cast.commander} no longer is"
    for commander in (crew.cast.commander, second_commander):
        assert any(said in line for news in Board(commander).card(first)["news"] for line in news.lines)


@pytest.mark.parametrize("steps", [("land", "depart", "complete"), ("depart",)])
def test_a_verdict_that_took_dispatchs_eta_keeps_it_after_departure(crew, steps):
    call = crew.en_route(facts=TRAUMA | {"air_eta_min": None})
    for action in steps:
        crew.dispatcher.act(call, action)
        assert all(
            "Aircraft indicated" in page and "Not judged" not in page for page in both_boards(crew, call)
        )


def test_no_board_is_sure_of_a_verdict_that_a_blank_extrication_decides(crew):
    call = crew.submitted(facts=TRAUMA | {"air_eta_min": 120, "ready_min": None})
    assert crew.medic.read(call)["assessment"]["verdict"] == "not_indicated"
    assert all("Depends on extrication" in page for page in both_boards(crew, call))
    crew.medic.act(call, "amend", facts={"ready_min": 0})
    assert not any("Depends on extrication" in page for page in both_boards(crew, call))


def test_dispatch_records_a_rescue_that_was_arranged_by_radio(crew, client):
    call, desk = crew.en_route(equipment=["Night vision"]), Board(crew.cast.dispatcher)
    told = crew.medic.act(call, "amend", facts={"scene": "unsafe"})
    assert "tell dispatch, or tick it on the crew's tablet" in told["alerts"][0]["text"]
    crew.dispatcher.act(call, "acknowledge")
    assert "If a rescue was arranged by radio" in desk.open(call).text
    client.force_login(crew.cast.dispatcher)
    form = client.get(f"/dispatch/{call}/amend/").context["form"]
    shown = {field.name: field.value() for field in form if field.value() is not None}
    crew.medic.act(call, "amend", equipment=["Night vision", "Blood"])
    client.post(f"/dispatch/{call}/amend/", shown | {"equipment": ["Night vision", "Hoist"]})
    assert crew.medic.read(call)["equipment"] == ["Night vision", "Hoist", "Blood"]
    assert desk.rows()[call].status == ("Do not land", "danger")


def test_the_boards_keep_to_the_verdict_and_what_qualifies_it(crew):
    call = crew.submitted()
    assert all("Worth flying" in page for page in both_boards(crew, call))
    crew.medic.act(call, "amend", facts={"findings": ["cpr_in_progress"]})
    pages = both_boards(crew, call)
    assert not any("Worth flying" in page or "Caution for the crew" in page for page in pages)
    crew.medic.act(call, "amend", facts={"findings": ["amputation"], "hr": 0})
    assert "A pulse of 0 is an arrest" in Board(crew.cast.commander).open(call).text


def test_dispatch_is_not_told_what_any_crew_on_its_way_may_do(db):
    crew = Crew(make_cast("north-coast"))
    call = crew.medic.create(minutes_from_scene=10)
    page = Board(crew.cast.dispatcher).open(call).text
    assert "10 min away when it asked" in page
    assert "you may ask for a status check" not in page
