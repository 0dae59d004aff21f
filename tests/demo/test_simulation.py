from datetime import timedelta

import pytest
from django.utils import timezone

from ems_field.agencies.models import Region
from ems_field.demo.simulation import ANSWERING_ROLES, advance_simulation, set_simulated, start_sample_call
from ems_field.geo.point import Point, distance_mi
from ems_field.positions.models import Sighting
from tests.support.calls import Caller


@pytest.fixture
def medic(demo):
    for role in ANSWERING_ROLES:
        set_simulated(region=demo, role=role, on=True)
    return Caller(demo.people.get(username="kern-medic"))


@pytest.fixture
def state_after(take_turn, medic):
    def after(turns, request_id):
        for _ in range(turns):
            take_turn()
        return medic.read(request_id)["state"]

    return after


def test_the_crew_flies_a_visitors_request_under_names_that_say_simulated(medic, state_after):
    request_id = medic.create()
    assert state_after(7, request_id) == "completed"
    assert [(event["action"], event["actor"]) for event in medic.read(request_id)["events"][1:]] == [
        ("approve", "Simulated commander"),
        *[
            (action, "Simulated dispatcher")
            for action in ("acknowledge", "assign", "lift_off", "land", "depart", "complete")
        ],
    ]


def test_the_crew_pauses_so_that_each_step_can_be_seen(medic):
    request_id = medic.create()
    advance_simulation()
    assert medic.read(request_id)["state"] == "awaiting_approval"


def test_a_cancellation_is_confirmed(medic, state_after):
    request_id = medic.create()
    assert state_after(4, request_id) == "en_route"
    medic.act(request_id, "cancel")
    assert state_after(2, request_id) == "cancelled"


def test_a_standby_is_never_launched(medic, state_after):
    assert state_after(6, medic.create(kind="standby", location={"description": "Mile 31"})) == "standing_by"


def test_a_third_request_finds_no_aircraft(medic, state_after):
    requests = [medic.create() for _ in range(3)]
    state_after(3, requests[0])
    assert sorted(state_after(0, each) for each in requests) == ["assigned", "assigned", "no_aircraft"]


def test_nothing_is_answered_unless_asked_for(demo, take_turn):
    medic = Caller(demo.people.get(username="kern-medic"))
    request_id = medic.create()
    take_turn()
    assert medic.read(request_id)["state"] == "awaiting_approval"


def test_a_sample_call_completes_in_every_region(demo, take_turn):
    calls = [start_sample_call(region=region) for region in Region.objects.all()]
    for _ in range(7):
        take_turn()
    for call in calls:
        call.refresh_from_db()
        assert (call.state, call.fact_problems) == ("completed", {})
        assert not call.author.has_usable_password()


def test_a_sample_call_is_flown_to_the_scene_the_hospital_and_home_within_two_minutes(demo, monkeypatch):
    call, start, seen = start_sample_call(region=demo), timezone.now(), []
    for second in range(0, 180, 2):
        monkeypatch.setattr(timezone, "now", lambda second=second: start + timedelta(seconds=second))
        advance_simulation()
        call.refresh_from_db()
        seen += [(call.state, sighting) for sighting in Sighting.objects.all()]

    def miles_to(place, state):
        goal = Point(place.latitude, place.longitude)
        return [distance_mi(sighting.point, goal) for when, sighting in seen if when == state]

    assert (call.state, call.state_at - start < timedelta(minutes=2)) == ("completed", True)
    hospital = demo.sites.get(name=call.details["destination"])
    for miles in (miles_to(call.incident, "en_route"), miles_to(hospital, "transporting")):
        assert miles == sorted(set(miles), reverse=True)
        assert miles[-1] < miles[0] / 5
    assert set(miles_to(call.incident, "on_scene")) == {0}
    assert miles_to(call.aircraft.base, "completed")[-1] == 0
    assert seen[-1][1].is_on_ground
    assert seen[-1][1].at == seen[-2][1].at
