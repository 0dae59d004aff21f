"""The commander in command decides, and a question to them lasts only while it applies."""

import pytest

from tests.support.boards import Board
from tests.support.calls import Caller, Crew, alerts


@pytest.fixture
def other(second_commander):
    return Caller(second_commander)


@pytest.mark.parametrize("action", ["deny", "cancel"])
def test_another_commander_must_take_command_to_turn_a_launch_down_and_the_first_hears(crew, other, action):
    call = crew.medic.create()
    crew.commander.act(call, "take_command")
    refusal = other.attempt(call, action)
    assert (refusal.status_code, refusal.json()["detail"][:26]) == (409, "Battalion 7 is in command.")
    other.act(call, "take_command")
    other.act(call, action)
    card = Board(crew.cast.commander).cards()[call]
    assert card["alarm"]
    assert [news.by for news in card["news"]] == ["Division 2"] * 2


@pytest.mark.parametrize(("reason", "is_conflict"), [("no_patient", True), ("scene_unsafe", False)])
def test_another_commanders_cancellation_is_a_conflict_unless_the_scene_is_unsafe(
    crew, other, reason, is_conflict
):
    call = crew.en_route()
    crew.commander.act(call, "take_command")
    told = other.act(call, "cancel", reason=reason)
    assert (told["state"], bool(told["conflict"])) == ("cancel_requested", is_conflict)
    alarm = Board(crew.cast.commander).cards()[call]["alarm"]
    assert alarm == ("Conflict to settle" if is_conflict else "Cancellation asked for: scene unsafe")


def test_another_commander_cannot_withdraw_the_cancellation_of_the_one_in_command(crew, other):
    call = crew.en_route()
    crew.commander.act(call, "cancel")
    assert other.attempt(call, "continue").status_code == 409


def test_a_question_lapses_once_the_patient_is_aboard(outsiders):
    crew = Crew(outsiders)
    call = crew.en_route()
    assert crew.medic.act(call, "cancel")["commander_question"]
    told = crew.dispatcher.act(call, "depart")
    assert told["commander_question"] is None
    assert "no longer applies" in told["events"][-1]["text"]
    assert crew.commander.attempt(call, "approve").status_code == 409
    assert "no longer applies" in Board(crew.cast.commander).card(call)["alarm"]


def test_a_conflict_names_one_commander_as_in_command_after_it_has_passed(crew, other):
    call = crew.en_route()
    crew.commander.act(call, "take_command")
    other.act(call, "cancel")
    assert (
        '"badge danger">Crews disagree</span>'
        in Board(crew.cast.dispatcher).open(call).text.split('id="fleet"')[1]
    )
    other.act(call, "take_command")
    said = Board(crew.cast.commander).text()
    assert "Division 2 is in command" in said
    assert "Battalion 7 is in command" not in said


def test_the_one_in_command_hears_that_another_approved_a_launch(crew, other):
    call = crew.medic.create()
    crew.commander.act(call, "take_command")
    other.act(call, "approve")
    [news] = Board(crew.cast.commander).card(call)["news"]
    assert (news.by, news.lines) == ("Division 2", ["Approved"])


def test_a_medic_can_withdraw_a_question(outsiders):
    crew = Crew(outsiders)
    call = crew.en_route()
    crew.medic.act(call, "cancel")
    told = crew.medic.act(call, "continue")
    assert (told["state"], told["commander_question"], told["unseen_changes"]) == ("en_route", None, [])


@pytest.mark.parametrize("rolling_first", [True, False])
def test_a_crew_on_scene_is_told_of_a_rolling_request(crew, second_medic, rolling_first):
    calls = [lambda: second_medic.create(minutes_from_scene=20), crew.submitted]
    made = [make() for make in calls[:: 1 if rolling_first else -1]]
    rolling, on_scene = made[:: 1 if rolling_first else -1]
    [alert] = [one for one in crew.medic.read(on_scene)["alerts"] if one["code"] == "rolling_request"]
    assert alert["text"].startswith("Medic 4, not yet on scene, asked for a launch.")
    assert "rolling_request" not in alerts(second_medic.read(rolling))
    second_medic.act(rolling, "cancel")
    assert "rolling_request" not in alerts(crew.medic.read(on_scene))
