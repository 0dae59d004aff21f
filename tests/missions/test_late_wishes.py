"""A cancellation, or its withdrawal, that arrives after the request has moved on."""

from uuid import uuid4

import pytest

from ems_field.missions.models import Event
from tests.support.boards import Board
from tests.support.calls import alerts

CANCEL = {"reason": "no_patient", "follows_patient": True}


def aborted(crew):
    call = crew.en_route()
    crew.dispatcher.act(call, "abort")
    return call


def asked_again(crew, call):
    return crew.dispatcher.act(call, "ask_again")["continued_as"]


def test_it_reaches_the_replacement_once_and_can_be_withdrawn(crew):
    first = aborted(crew)
    second = asked_again(crew, first)
    crew.dispatcher.act(second, "assign", aircraft="Demo 2")
    assert crew.medic.attempt(first, "cancel", reason="no_patient").status_code == 409

    once = CANCEL | {"id": str(uuid4())}
    assert crew.medic.attempt(first, "cancel", **once).json()["id"] == first
    assert crew.dispatcher.read(second)["state"] == "cancel_requested"
    crew.medic.act(first, "continue", follows_patient=True)
    assert crew.medic.attempt(first, "cancel", **once).status_code == 200
    assert crew.dispatcher.read(second)["state"] == "assigned"


def test_it_reaches_the_call_that_it_was_linked_to(crew):
    first, duplicate = crew.dispatcher.create(), crew.submitted()
    crew.dispatcher.act(duplicate, "link", request_id=first)
    crew.medic.act(duplicate, "cancel", **CANCEL)
    assert crew.dispatcher.read(first)["state"] == "cancel_requested"


@pytest.mark.parametrize("steps", [("assign", "abort"), ("acknowledge", "no_aircraft")])
def test_with_no_replacement_dispatch_learns_that_none_is_wanted(crew, steps):
    call, desk = crew.submitted(), Board(crew.cast.dispatcher)
    for step in steps:
        closed = crew.dispatcher.act(call, step)
    told = crew.medic.act(call, "cancel", **CANCEL)
    assert (told["state"], told["undo"], "cancel_noted" in alerts(told)) == (closed["state"], None, True)
    assert "has since asked to cancel: no patient" in desk.open(call).text
    assert "cancel_noted" not in alerts(crew.medic.act(call, "continue", follows_patient=True))
    assert "asked to cancel" not in desk.open(call).text


def test_one_that_dispatch_already_entered_from_the_radio_is_not_turned_down(crew):
    call = crew.en_route()
    for step, state in (("cancel", "cancel_requested"), ("confirm_cancel", "cancelled")):
        crew.dispatcher.act(call, step)
        events = Event.objects.count()
        assert crew.medic.act(call, "cancel", **CANCEL)["state"] == state
        assert Event.objects.count() == events
    assert crew.medic.attempt(call, "continue", follows_patient=True).status_code == 409


def test_it_is_turned_down_once_the_patient_has_left_and_from_staff(crew):
    first = aborted(crew)
    assert crew.staff.attempt(first, "cancel", **CANCEL).status_code == 403
    second = asked_again(crew, first)
    crew.dispatcher.act(second, "assign", aircraft="Demo 2")
    crew.dispatcher.act(second, "depart")
    assert crew.medic.attempt(first, "cancel", **CANCEL).status_code == 409
