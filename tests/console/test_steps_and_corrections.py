"""A policy's steps, and the corrections, as the boards' forms send them."""

from datetime import datetime, timedelta

from django.utils import timezone

from tests.support.boards import Board, let_pass
from tests.support.calls import Crew
from tests.support.cast import make_cast


def notes(crew, call):
    return {step["id"]: step["done"] and step["done"]["note"] for step in crew.medic.read(call)["steps"]}


def test_kern_asks_the_reason_with_a_bls_aircraft_and_a_skipped_eta_stays_due(crew):
    crew.cast.region.aircraft.filter(name="Demo 2").update(aircraft_class="bls_rescue")
    desk, call = Board(crew.cast.dispatcher), crew.submitted(minutes_from_scene=10)
    assert "Asked for from 10 min out" in desk.text()
    assert desk.open(call).text.count('name="step:limited_aircraft_reason"') == 1
    desk.tap(
        call, "assign", aircraft="Demo 2", eta_min=20, **{"step:limited_aircraft_reason": "Special rescue"}
    )
    desk.tap(call, "lift_off", eta_min="")
    assert desk.rows()[call].status == ("Step due", "warn")
    assert "Get a new ETA at lift-off, in minutes III.E.1" in desk.text()
    desk.tap(call, "update_eta", eta_min=14)
    assert desk.rows()[call].status == ("En route", "go")
    assert notes(crew, call) == {"eta_at_lift_off": "ETA 14 min", "limited_aircraft_reason": "Special rescue"}


def test_ssv_asks_the_commander_for_leave_to_land_and_dispatch_for_the_destination(outsiders):
    crew, desk, command = Crew(outsiders), Board(outsiders.dispatcher), Board(outsiders.commander)
    call = crew.medic.create()
    command.tap(call, "approve")
    crew.dispatcher.act(call, "assign")
    assert "allows the landing" not in command.text()
    desk.tap(call, "lift_off")
    assert command.rows()[call].status == ("Step due", "warn")
    assert "The commander allows the landing H.4 (if heard by radio)" in desk.text()
    command.tap(call, "step", step="cleared_to_land")
    desk.tap(call, "land")
    assert 'name="step:actual_destination"' in desk.open(call).text
    desk.tap(call, "depart", **{"step:actual_destination": "Enloe"})
    assert notes(crew, call) == {"cleared_to_land": "", "actual_destination": "Enloe"}


def test_north_coast_takes_als_priority_a_ground_unit_and_who_was_consulted(db):
    crew = Crew(make_cast("north-coast"))
    desk = Board(crew.cast.dispatcher)
    call = desk.start(description="Hwy 299", kind="launch", equipment="ALS priority")
    assert "ALS priority" in desk.text()
    desk.tap(call, "step", step="ground_unit")
    consulted = "The commander, after consulting that provider"
    assert f'<option value="{consulted}">' in desk.open(call).text
    desk.tap(call, "cancel", reason="no_patient", consulted=consulted)
    assert notes(crew, call) == {"ground_unit": "", "cancellation_consulted": consulted}


def test_a_med_alert_starts_a_request(crew):
    desk = Board(crew.cast.dispatcher)
    call = desk.start(description="Fairgrounds", kind="launch", origin="med_alert")
    assert crew.dispatcher.read(call)["origin"] == "med_alert"
    assert "Started by: The EMS Department, in a Med-Alert (IV.B.4)" in desk.text()


def test_a_step_heard_four_minutes_ago_counts_from_then_and_bad_minutes_record_nothing(crew, monkeypatch):
    desk, call = Board(crew.cast.dispatcher), crew.en_route()
    let_pass(monkeypatch, minutes=10)
    for minutes, refusal in (
        ("11", "before the last step"),
        ("-1", "“-1” is not"),
        ("soon", "“soon” is not"),
    ):
        answer = desk.press(desk.card(call), "land", minutes_ago=minutes)
        assert (answer.status_code, refusal in answer.text) == (422, True)
    assert crew.medic.read(call)["state"] == "en_route"
    desk.tap(call, "land", minutes_ago="4")
    landed = datetime.fromisoformat(crew.medic.read(call)["events"][-1]["happened_at"])
    assert (timezone.now() - landed) // timedelta(minutes=1) == 4


def test_a_wrong_aircraft_is_changed_and_the_fleet_follows(crew):
    desk, call = Board(crew.cast.dispatcher), crew.en_route(incident_name="Ridge")
    desk.tap(call, "reassign", aircraft="Demo 2", eta_min=9)
    shown = desk.text()
    assert "in place of Demo 1" in shown
    assert "Demo 1 At Base 1 Available Demo 2 En route Ridge" in shown
    assert crew.medic.read(call)["declines"] == []
