"""Which commander is alarmed for which incident, on the board and by push."""

import pytest

from ems_field.agencies.models import Person
from ems_field.command.board import ELSEWHERE
from ems_field.command.models import Whereabouts
from ems_field.delivery.models import Channel, Delivery, PushSubscription
from ems_field.delivery.queueing import escalate_unanswered
from tests.support.boards import Board, let_pass
from tests.support.calls import Caller

NEAR, FAR = {"latitude": 35.61234, "longitude": -118.41234}, {"latitude": 35.0, "longitude": -119.5}


@pytest.fixture
def other(kern):
    agency = kern.region.agencies.create(name="Desert Fire")
    return Person.objects.create_user(
        "d2", region=kern.region, role="commander", agency=agency, call_sign="Division 2"
    )


def is_alarmed(commander, call):
    return bool(Board(commander).rows()[call].alarm)


def stand_at(commander, position):
    return Board(commander).client.post("/command/whereabouts/", position).status_code


def test_another_agencys_launch_is_listed_quietly_until_nobody_answers(crew, other, monkeypatch):
    browser = PushSubscription.objects.create(person=other, endpoint="https://push.example.org/1", keys={})
    pushes = Delivery.objects.filter(channel=Channel.PUSH, recipient=browser.pk)
    call = crew.medic.create()
    escalate_unanswered()
    assert is_alarmed(crew.cast.commander, call)
    assert (is_alarmed(other, call), Board(other).rows()[call].section) == (False, ELSEWHERE)
    assert not pushes.exists()
    let_pass(monkeypatch, seconds=31)
    escalate_unanswered()
    escalate_unanswered()
    assert is_alarmed(other, call)
    assert [push.body["title"] for push in pushes.all()] == ["No commander has answered a helicopter request"]
    Board(other).tap(call, "approve")
    assert crew.medic.read(call)["incident_commander"] == "Division 2"


def test_a_commander_nearby_is_alarmed_while_their_position_is_believed(crew, other, monkeypatch):
    call = crew.submitted()
    assert (stand_at(other, FAR), is_alarmed(other, call)) == (204, False)
    assert (stand_at(other, NEAR), is_alarmed(other, call)) == (204, True)
    assert list(Whereabouts.objects.values_list("latitude", "longitude")) == [(35.61, -118.41)]
    assert stand_at(other, {"latitude": "north", "longitude": -118}) == 422
    let_pass(monkeypatch, hours=2, seconds=1)
    assert not is_alarmed(other, call)
    assert (stand_at(other, {}), Whereabouts.objects.exists()) == (204, False)


def test_a_launch_that_concerns_nobody_alarms_everybody(crew, other, second_medic):
    call = second_medic.create()
    assert (is_alarmed(crew.cast.commander, call), is_alarmed(other, call)) == (True, True)


def test_news_goes_to_the_commander_in_command_and_not_to_one_who_never_was(crew, other):
    call = crew.medic.create()
    Caller(other).act(call, "approve")
    crew.medic.act(call, "amend", hazards=["Wires"])
    assert (is_alarmed(other, call), is_alarmed(crew.cast.commander, call)) == (True, False)


def test_news_includes_an_undo_a_change_of_aircraft_and_a_message(crew):
    call, board = crew.medic.create(), Board(crew.cast.commander)
    board.tap(call, "approve")
    crew.dispatcher.act(call, "assign")
    undo = crew.dispatcher.act(call, "lift_off")["undo"]
    assert not board.card(call)["news"]
    crew.dispatcher.act(call, "undo", event_id=undo["event_id"])
    crew.dispatcher.act(call, "reassign")
    crew.medic.act(call, "message")
    [said], [changed], [undone] = (news.lines for news in board.card(call)["news"])
    assert "“Lifted off” was a mistake" in undone
    assert ("Demo 2" in changed, "in place of Demo 1" in changed) == (True, True)
    assert said == "Message: Patient is ready to load"


@pytest.mark.parametrize(
    ("action", "given"),
    [("decline", {"aircraft": "Demo 1", "reason": "busy"}), ("abort", {"reason": "other"})],
)
def test_with_nobody_in_command_a_lost_aircraft_is_pushed_to_those_it_alarms(crew, other, action, given):
    call = crew.dispatcher.create()
    browsers = [
        PushSubscription.objects.create(person=one, endpoint=f"https://push.example.org/{one.pk}", keys={})
        for one in (crew.cast.commander, other)
    ]
    stand_at(crew.cast.commander, {"latitude": 35.6, "longitude": -118.5})
    crew.dispatcher.act(call, "assign")
    assert crew.dispatcher.act(call, action, **given)["incident_commander"] is None
    assert (is_alarmed(crew.cast.commander, call), is_alarmed(other, call)) == (True, False)
    pushes = Delivery.objects.filter(channel=Channel.PUSH)
    assert list(pushes.values_list("recipient", "topic")) == [(browsers[0].pk, action)]
    said = {"decline": "Demo 1 (declined: busy)", "abort": "Demo 1 (aborted: other)"}[action]
    assert said in Board(crew.cast.commander).open(call).text


def test_a_commander_who_has_handed_over_is_still_pushed_what_alarms_them(crew, other):
    call = crew.en_route()
    crew.commander.act(call, "message", note="Engine 74 has the LZ")
    Board(other).tap(call, "take_command")
    PushSubscription.objects.create(
        person=crew.cast.commander, endpoint="https://push.example.org/1", keys={}
    )
    crew.dispatcher.act(call, "update_eta")
    crew.dispatcher.act(call, "abort", reason="other")
    assert list(Delivery.objects.filter(channel=Channel.PUSH).values_list("topic", flat=True)) == ["abort"]
