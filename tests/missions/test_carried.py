"""A request's fields that come with another action are applied or named, and never stop a cancellation."""

from uuid import uuid4

import pytest

from ems_field.missions.models import Event
from tests.support.calls import TRAUMA, words

FIELD = {"latitude": 35.61, "longitude": -118.5}


def actions(told):
    return [event["action"] for event in told["events"]]


def test_they_amend_once_and_alarm_even_when_the_action_acknowledges(crew):
    request_id = crew.en_route(hazards=["Fire"])
    crew.medic.act(request_id, "amend", rescuers=1)
    sent = {"id": str(uuid4()), "destination": "Burn Center", "hazards": ["Wires"]}
    for _ in range(2):
        told = crew.dispatcher.act(request_id, "acknowledge", **sent)
    assert (told["destination"], told["hazards"]) == ("Burn Center", ["Fire", "Wires"])
    assert told["unseen_changes"] == ["New hazard: Wires"]
    assert actions(told)[-3:] == ["amend", "amend", "acknowledge"]
    assert {"field": "destination", "old": None, "new": "Burn Center"} in told["events"][-2]["edits"]
    assert told["events"][-1]["not_applied"] == []


def test_a_destination_sent_with_the_last_step_is_no_late_entry(crew):
    request_id = crew.en_route()
    crew.dispatcher.act(request_id, "depart")
    told = crew.dispatcher.act(request_id, "complete", destination="Burn Center")
    assert (told["state"], told["destination"]) == ("completed", "Burn Center")
    assert not any(event["is_late"] for event in told["events"])


def test_blanks_and_an_old_copy_clear_nothing_and_move_nothing(crew):
    request_id = crew.en_route(hazards=["Fire"], landing_zone=FIELD, destination="Burn Center", mci=True)
    old = crew.dispatcher.read(request_id)
    copy = {name: old[name] for name in ("location", "landing_zone", "hazards", "facts", "destination")}
    told = crew.dispatcher.act(request_id, "update_eta", **copy | {"facts": {"findings": ["amputation"]}})
    assert (actions(told), told["events"][-1]["not_applied"]) == ([*actions(old), "update_eta"], [])
    facts = {"scene": "unsafe", "findings": ["amputation", "combative"]}
    now = crew.medic.act(
        request_id, "amend", facts=facts, landing_zone=FIELD | {"latitude": 35.7}, hazards=["Fire", "Wires"]
    )
    for sent in ({"hazards": [], "destination": None, "mci": False, "landing_zone": {}}, copy):
        told = crew.dispatcher.act(request_id, "update_eta", **sent)
        assert words(told) == words(now)
    assert told["events"][-1]["not_applied"] == ["facts", "landing_zone"]


def test_dispatch_hears_of_what_a_crew_sent_that_was_not_applied(crew):
    request_id = crew.en_route(landing_zone=FIELD)
    told = crew.medic.act(
        request_id, "message", landing_zone=FIELD | {"latitude": 35.7, "hazards": ["Tower"]}
    )
    assert (told["landing_zone"]["latitude"], words(told)["lz_hazards"]) == (35.61, "Tower")
    assert "Medic 12 sent a change that was not applied. Ask for it: landing zone" in told["unseen_changes"]
    assert "landing zone not applied" in told["events"][-1]["text"]


def test_no_safe_landing_counts_whatever_it_comes_with(crew):
    told = crew.medic.act(crew.en_route(), "message", facts=TRAUMA | {"scene": "unsafe"})
    assert told["unseen_changes"][0].startswith("Landing: No safe landing")


@pytest.mark.parametrize(("action", "state"), [("cancel", "cancel_requested"), ("abort", "aborted")])
@pytest.mark.parametrize("hazards", [["One too many"], 7])
def test_a_field_that_cannot_be_taken_never_stops_a_cancellation_or_an_abort(crew, action, state, hazards):
    request_id = crew.en_route(hazards=[f"Hazard {number}" for number in range(50)])
    told = crew.dispatcher.act(request_id, action, hazards=hazards)
    assert (told["state"], told["events"][-1]["not_applied"]) == (state, ["hazards"])
    assert str(hazards) in str(Event.objects.latest("pk").data["not_applied"])


def test_an_action_that_is_refused_amends_nothing_and_staff_cannot_amend_this_way(crew):
    request_id = crew.en_route()
    assert crew.dispatcher.attempt(request_id, "update_eta", hazards=7).status_code == 422
    assert crew.dispatcher.attempt(request_id, "abort", reason="?", hazards=["Fire"]).status_code == 422
    crew.dispatcher.act(request_id, "abort")
    told = crew.staff.act(request_id, "report_abort", destination="Burn Center")
    assert (told["hazards"], told.get("destination")) == ([], None)
    assert told["events"][-1]["not_applied"] == ["destination"]
