import pytest

from ems_field.agencies.models import Region
from ems_field.demo.simulation import ANSWERING_ROLES, advance_simulation, set_simulated, start_sample_call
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
