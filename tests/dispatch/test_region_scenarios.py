"""One call in each region, as its policy text tells it."""

from uuid import uuid4

import pytest

from ems_field.missions.models import Request
from tests.support.boards import Board, let_pass
from tests.support.calls import Crew
from tests.support.cast import make_cast

pytestmark = pytest.mark.django_db


def on_shift(slug, **third_aircraft):
    """The third aircraft is based at the hospital, which is also the scene, so it is the closest."""
    cast = make_cast(slug)
    cast.region.aircraft.create(name="Third", base=cast.hospital, operator="Sheriff", **third_aircraft)
    scene = {"latitude": cast.hospital.latitude, "longitude": cast.hospital.longitude}
    return Crew(cast), Board(cast.commander), Board(cast.dispatcher), scene


def two_decline_and_the_third_goes(desk, call):
    desk.tap(call, "acknowledge")
    assert list(desk.offers(call)) == ["Demo 1", "Demo 2", "Third"]
    desk.tap(call, "decline", aircraft="Demo 1", reason="weather")
    assert next(iter(desk.offers(call))) == "Demo 2"
    desk.tap(call, "decline", aircraft="Demo 2", reason="busy")
    assert next(iter(desk.offers(call))) == "Third"
    before_assigning = desk.text()
    assert "Turned down for weather Demo 1 (declined)" in before_assigning
    desk.tap(call, "assign", aircraft="Third", eta_min=12)
    assert "Tell the pilot: Turned down for weather: Demo 1 (declined)" in desk.text()
    desk.tap(call, "acknowledge")
    return before_assigning


def commander_overrules_a_cancellation(crew, command, desk, call):
    crew.medic.act(call, "cancel")
    assert command.cards()[call]["alarm"]
    assert "Cancel Third: Ground more appropriate. Asked by Medic 12. Phase: Before lift-off" in desk.text()
    command.tap(call, "continue")
    assert "Tell the pilot: Cancellation withdrawn" in desk.text()
    desk.tap(call, "acknowledge")
    assert (desk.cards()[call]["state"], desk.cards()[call]["alarm"]) == ("assigned", "")
    two_crews_disagree(crew, command, desk, call)


def two_crews_disagree(crew, command, desk, call):
    crew.medic.act(call, "cancel", commander={"how": "unreachable"})
    desk.tap(call, "dispute", note="Engine 74 has a second patient")
    assert "Continue until the commander decides" in desk.text()
    assert command.cards()[call]["alarm"] == "Conflict to settle"
    command.tap(call, "settle", outcome="keep")
    desk.tap(call, "acknowledge")
    assert (desk.cards()[call]["state"], desk.cards()[call]["alarm"]) == ("assigned", "")


def test_kern_keeps_a_secondary_aircraft_for_last_and_the_commander_settles_a_conflict():
    crew, command, desk, scene = on_shift("kern", is_secondary=True)
    call = crew.medic.create(location=scene)
    assert desk.cards() == {}
    command.tap(call, "approve")
    assert "Secondary: only if the crew asks" in two_decline_and_the_third_goes(desk, call)
    assert "Declined: Demo 1, weather" in command.text()
    commander_overrules_a_cancellation(crew, command, desk, call)


def test_ssv_asks_air_ambulances_through_the_center_and_cancels_through_the_commander(monkeypatch):
    crew, command, desk, scene = on_shift("ssv", aircraft_class="als_rescue")
    call = crew.submitted(location=scene, county="Butte")
    assert "Oroville" in desk.offers(call)["Demo 1"].call
    assert desk.offers(call)["Third"].call == "Sheriff"
    two_decline_and_the_third_goes(desk, call)
    crew.medic.act(call, "cancel")
    assert "Medic 12 asks to cancel" in command.text()
    command.tap(call, "deny")
    two_crews_disagree(crew, command, desk, call)
    let_pass(monkeypatch, minutes=16)
    assert "Overdue: Lift-off" in desk.text()

    desk.tap(call, "abort", reason="weather")
    for _ in range(2):
        assert desk.client.post(f"/dispatch/{call}/again/").status_code == 204
    assert Request.objects.count() == 2
    assert not desk.card(call)["may_ask_again"]
    assert "Demo 1 (declined), Third (aborted)" in desk.text()
    let_pass(monkeypatch, hours=49)
    desk = Board(crew.cast.dispatcher)
    assert "Overdue" in desk.text("aborts/")
    desk.client.post(f"/dispatch/aborts/{call}/", {"id": uuid4(), "note": "Fog in the canyon"})
    assert "Filed late" in desk.text("aborts/")


def test_north_coast_tries_als_before_a_closer_bls_rescue_and_only_tells_the_commander():
    crew, command, desk, scene = on_shift("north-coast", aircraft_class="bls_rescue")
    call = crew.medic.create(location=scene, county="Lake")
    assert "Medic 12 Request received" in command.text()
    shown = two_decline_and_the_third_goes(desk, call)
    assert "Center: CAL FIRE Communications, Napa" in shown
    assert "Confirm that a ground ambulance is sent III.A.2" in shown
    commander_overrules_a_cancellation(crew, command, desk, call)


def test_eastern_shore_announces_an_auto_launch_and_asks_another_only_on_request():
    crew, command, desk, _ = on_shift("eastern-shore", range_limit_mi=30)
    call = desk.start(
        origin="auto_launch", kind="launch", nature="MVA", description="Eastville", position="37.2, -75.72"
    )
    assert desk.offers(call)["Third"].cautions == ["Beyond its 30 mi limit"]
    assert list(desk.offers(call)) == ["Demo 2", "Demo 1", "Third"]
    desk.tap(call, "decline", aircraft="Demo 2", reason="weather")
    assert "Ask another aircraft only if they request it." in desk.text()
    desk.tap(call, "decline", aircraft="Demo 1", reason="maintenance")
    desk.tap(call, "assign", aircraft="Third", eta_min=25)
    assert (
        "All units responding to the MVA in Eastville, Third has been auto-launched per protocol."
        in desk.text()
    )
    desk.tap(call, "acknowledge")
    commander_overrules_a_cancellation(crew, command, desk, call)


def test_kalamazoo_flies_with_no_aircraft_rule():
    crew, command, desk, scene = on_shift("kalamazoo", aircraft_class="auxiliary")
    call = crew.medic.create(location=scene)
    assert "No aircraft rule here" in command.text()
    assert "This region has no aircraft rule" in command.text()
    assert "? This region" not in command.text()
    command.tap(call, "approve")
    two_decline_and_the_third_goes(desk, call)
    commander_overrules_a_cancellation(crew, command, desk, call)
