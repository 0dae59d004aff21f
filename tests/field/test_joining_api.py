"""The server's part in joining a call, and in handing over what someone else left unsent."""

from uuid import uuid4

import pytest

from ems_field.field.models import GroundDecision
from ems_field.missions.models import Event, OutsideReading
from ems_field.refusals.models import Refusal
from tests.support.calls import IN_PERSON, Caller, request_body
from tests.support.refusals import SOUND_REFUSAL

SCENE = {"latitude": 35.6, "longitude": -118.5}
FOR_MEDIC_12 = {"headers": {"X-Written-By": "kern-medic"}}


def calls(caller, **position):
    return caller.client.get("/api/v1/calls", position).json()["calls"]


def ties(caller, **position):
    return {call["id"]: call["tie"] for call in calls(caller, **position)}


def test_a_crew_sees_the_calls_of_its_account_its_agency_and_its_surroundings(crew, second_medic, outsiders):
    far = {"latitude": 35.0, "longitude": -119.4}
    own, agencys = crew.submitted(location=far), crew.commander.create(location=far)
    here = second_medic.create(location=SCENE, minutes_from_scene=8, nature="Rollover")
    nearby = second_medic.create(location=SCENE | {"latitude": 35.7})
    second_medic.create(location=far)
    crew.dispatcher.create(location=far)
    closed = crew.medic.create(location=SCENE)
    crew.medic.act(closed, "cancel")

    assert ties(crew.medic) == {own: "account", agencys: "agency"}
    assert not OutsideReading.objects.exists()
    listed = calls(crew.medic, **SCENE)
    assert [(call["id"], call["tie"]) for call in listed] == [
        (own, "account"),
        (here, "here"),
        (agencys, "agency"),
        (nearby, "nearby"),
    ]
    assert (
        listed[1].items() >= {"caller": "Medic 4", "is_rolling": True, "name": "Rollover", "miles": 0}.items()
    )
    assert "amputation" not in str(listed)
    assert {str(reading.request_id) for reading in OutsideReading.objects.all()} == {here, nearby}
    assert calls(Caller(outsiders.medic), **SCENE) == []


def test_the_list_says_whether_a_console_is_open(crew):
    assert not crew.medic.client.get("/api/v1/calls").json()["console_is_open"]
    crew.dispatcher.client.get("/api/v1/requests")
    assert crew.medic.client.get("/api/v1/calls").json()["console_is_open"]


@pytest.mark.parametrize("query", ["latitude=35", "latitude=91&longitude=0", "latitude=nan&longitude=0"])
def test_a_bad_position_is_refused(crew, query):
    assert crew.medic.client.get(f"/api/v1/calls?{query}").status_code == 422


def test_what_is_handed_over_bears_both_names_and_replays_change_nothing(crew, second_medic):
    request_id, body = uuid4(), request_body(commander=IN_PERSON)
    message = {"id": str(uuid4()), "action": "message", "note": "Two patients"}
    refusal = SOUND_REFUSAL | {"request_id": str(request_id)}
    sends = [
        ("put", f"ground-decisions/{uuid4()}", {"region": "kern"}),
        ("put", f"refusals/{uuid4()}", refusal),
        ("put", f"requests/{request_id}", body),
        ("post", f"requests/{request_id}/actions", message),
    ]
    assert [second_medic.send(*each, **FOR_MEDIC_12).status_code for each in sends] == [201, 201, 201, 200]
    assert [crew.medic.send(*each).status_code for each in sends] == [200] * 4
    assert [event.actor_name for event in Event.objects.all()] == ["Medic 4, for Medic 12"] * 3
    assert GroundDecision.objects.get().written_by == "Medic 12"
    assert Refusal.objects.get().circumstances["written_by"] == "Medic 12"
    assert crew.dispatcher.act(request_id, "acknowledge")["messages"][0]["seen_by"] == ["dispatcher"]


def test_handing_over_what_had_already_arrived_leaves_it_its_authors(crew, second_medic):
    request_id = crew.medic.create()
    assert (
        second_medic.send("put", f"requests/{request_id}", request_body(), **FOR_MEDIC_12).status_code == 200
    )
    assert Event.objects.get().actor_name == "Medic 12"


@pytest.mark.parametrize(
    ("header", "names"),
    [("m4", "Medic 4"), ("gone%00", "Medic 4, for gone"), ("ssv-medic", "Medic 4, for ssv-medic")],
)
def test_an_unknown_first_author_stops_nothing(second_medic, outsiders, header, names):
    second_medic.send("put", f"requests/{uuid4()}", request_body(), headers={"X-Written-By": header})
    assert Event.objects.get().actor_name == names
