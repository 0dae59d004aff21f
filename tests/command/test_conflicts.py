"""Kern III.D and IV.B.5, and S-SV G.5: the commander settles what crews disagree about."""

from datetime import timedelta

import pytest
from django.db.models import F

from ems_field.missions.models import Request
from tests.support.boards import Board, let_pass

ELSEWHERE = {"latitude": 35.0, "longitude": -118.0}
NO_COMMANDER = {"how": "none_on_scene"}


@pytest.fixture
def command(kern):
    return Board(kern.commander)


@pytest.fixture
def desk(kern):
    return Board(kern.dispatcher)


@pytest.fixture
def disputed(crew, second_medic):
    call = crew.submitted()
    crew.dispatcher.act(call, "assign", eta_min=30)
    crew.dispatcher.act(call, "lift_off")
    second_medic.act(call, "cancel")
    return call


def test_cancelling_another_crews_aircraft_goes_to_the_commander_while_it_keeps_coming(
    crew, command, desk, disputed, monkeypatch
):
    sides = "Medic 4 asked to cancel: ground more appropriate. Medic 12 asked for a launch."
    assert sides in command.text()
    assert "Air saves 15 min" in command.text()
    assert command.cards()[disputed]["alarm"] == "Conflict to settle"
    assert "conflict" in [alert["code"] for alert in crew.medic.read(disputed)["alerts"]]
    assert sides in desk.text()
    assert "Continue until the commander decides" in desk.text()
    assert "Confirm cancellation" not in desk.text()
    assert desk.cards()[disputed]["alarm"]
    desk.tap(disputed, "acknowledge")
    assert not desk.cards()[disputed]["alarm"]
    let_pass(monkeypatch, seconds=61)
    assert "Raise the commander by radio." in desk.text()


def test_the_commander_keeps_the_aircraft_and_dispatch_is_told(command, desk, disputed):
    command.tap(disputed, "settle", outcome="keep")
    card = desk.cards()[disputed]
    assert (card["state"], card["conflict"], card["alarm"]) == ("en_route", None, "Cancellation withdrawn")
    assert not command.cards()[disputed]["alarm"]


def test_the_commander_upholds_the_cancellation_and_dispatch_has_its_minute(command, desk, disputed):
    Request.objects.update(state_at=F("state_at") - timedelta(seconds=90))
    command.tap(disputed, "settle", outcome="cancel")
    assert desk.cards()[disputed]["alarm"] == "Cancellation"
    assert "Asked by Medic 4, who consulted Battalion 7" in desk.text()
    assert "Overdue" not in desk.text()
    desk.tap(disputed, "confirm_cancel")
    assert desk.cards() == {}


def test_only_the_commander_in_command_settles_until_command_is_transferred(
    command, disputed, second_commander
):
    command.tap(disputed, "take_command")
    relief = Board(second_commander)
    refused = relief.press(relief.cards()[disputed], "settle", outcome="keep")
    assert (refused.status_code, refused.text) == (
        409,
        "Battalion 7 is in command. Take command to decide this.",
    )
    relief.tap(disputed, "take_command")
    assert "Division 2 Took command" in command.text()
    assert "Division 2 is in command, and decides" in command.text()
    relief.tap(disputed, "settle", outcome="keep")
    card = command.cards()[disputed]
    assert card["state"] == "en_route"
    assert card["events"][-1]["text"] == "Conflict settled: the request stands"


def test_with_nobody_on_scene_dispatch_can_only_let_the_aircraft_continue(crew, desk, disputed):
    assert crew.dispatcher.attempt(disputed, "settle", commander=None).status_code == 422
    card = desk.cards()[disputed]
    assert desk.press(card, "settle", outcome="cancel", commander_how="none_on_scene").status_code == 409
    desk.tap(disputed, "settle", outcome="keep", commander_how="none_on_scene")
    told = crew.medic.read(disputed)
    assert told["state"] == "en_route"
    assert (
        told["events"][-1]["text"] == "Conflict settled: the request stands, by no commander (none on scene)"
    )


def test_a_side_that_was_never_on_screen_cannot_be_ruled_on(crew, command, disputed):
    card = command.cards()[disputed]
    crew.medic.act(disputed, "dispute", note="Second patient found")
    assert command.press(card, "settle", outcome="cancel").status_code == 409
    assert "Medic 12 objects: Second patient found." in command.text()


def test_a_pilots_abort_ends_a_conflict(crew, disputed):
    assert crew.dispatcher.act(disputed, "abort")["conflict"] is None
    assert crew.commander.attempt(disputed, "settle").status_code == 409


@pytest.mark.parametrize("how", [{"reason": "scene_unsafe"}, {"commander": {"how": "radio"}}])
def test_an_unsafe_scene_or_the_commanders_word_is_no_conflict(crew, second_medic, how):
    assert second_medic.act(crew.submitted(), "cancel", **how)["conflict"] is None


def test_a_wave_off_cannot_be_disputed(crew, second_medic):
    call = crew.submitted()
    crew.medic.act(call, "cancel", reason="scene_unsafe")
    second_medic.create(commander=NO_COMMANDER)
    assert crew.dispatcher.attempt(call, "dispute").status_code == 409
    assert crew.medic.read(call)["conflict"] is None


def test_a_crew_on_scene_cancels_dispatchs_own_launch_or_its_own_without_a_conflict(crew, second_medic):
    assert crew.medic.act(crew.dispatcher.create(), "cancel")["conflict"] is None
    own, other_patient = (
        crew.submitted(location=ELSEWHERE),
        second_medic.create(location=ELSEWHERE, commander=NO_COMMANDER),
    )
    crew.dispatcher.act(other_patient, "assign")
    assert crew.medic.act(own, "cancel")["conflict"] is None


def test_a_crew_whose_call_was_linked_counts_on_the_aircraft_too(crew, second_medic):
    first, second = crew.submitted(), second_medic.create(commander=NO_COMMANDER)
    crew.dispatcher.act(second, "link", request_id=first)
    assert crew.medic.act(first, "cancel")["conflict"]["sides"][1] == "Medic 4 asked for a launch."


def test_a_new_request_nearby_contests_a_cancellation_that_is_still_waiting(crew, second_medic):
    call = crew.submitted()
    crew.medic.act(call, "cancel")
    second_medic.create(location=ELSEWHERE)
    second_medic.create(drill=True)
    assert crew.medic.read(call)["conflict"] is None
    second_medic.create(location={"latitude": 35.61, "longitude": -118.5})
    assert crew.medic.read(call)["conflict"]["sides"][1] == "Medic 4 asked for a launch."


def test_the_commander_overrides_a_crew_that_is_not_yet_on_scene(crew, second_medic, command, desk):
    crew.submitted()
    rolling = second_medic.create(commander={"how": "unreachable"}, minutes_from_scene=20)
    assert "Medic 4, not yet on scene, asked for a launch. Medic 12 asked for a launch." in command.text()
    assert desk.offers(rolling)["Demo 1"].can_assign
    command.tap(rolling, "settle", outcome="cancel")
    assert desk.cards()[rolling]["state"] == "cancel_requested"


def test_a_launch_against_another_crews_stand_by_or_after_a_denial_is_a_conflict(crew, second_medic):
    crew.medic.create(kind="standby")
    assert second_medic.read(second_medic.create(commander=NO_COMMANDER))["conflict"]
    assert not second_medic.read(second_medic.create(commander={"how": "radio"}))["conflict"]
    crew.commander.act(crew.medic.create(location=ELSEWHERE), "deny")
    again = second_medic.read(second_medic.create(location=ELSEWHERE, commander=NO_COMMANDER))
    assert again["state"] == "submitted"
    assert again["conflict"]["sides"][1] == "The commander denied the launch that Medic 12 asked for."


def test_dispatch_puts_a_radioed_objection_to_the_commander(crew, command, desk):
    call = crew.submitted()
    desk.tap(call, "dispute", note="Engine 74 wants it cancelled")
    assert "Desk 3 relays an objection: Engine 74 wants it cancelled." in command.text()
    desk.tap(call, "settle", outcome="cancel", commander_how="radio")
    assert "who consulted IC (radio)" in desk.text()
