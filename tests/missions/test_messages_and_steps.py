"""Messages, an MCI, and the steps that a policy asks for."""

from uuid import uuid4

import pytest

from ems_field.delivery.models import Delivery, PushSubscription
from tests.support.calls import Crew, alerts, words
from tests.support.cast import make_cast


def due(told):
    return [step["id"] for step in told["steps"] if not step["done"]]


def test_a_message_alarms_the_other_side_until_seen_on_the_whole_incident_and_stays_out_of_pushes(crew):
    for person in (crew.cast.medic, crew.cast.dispatcher):
        PushSubscription.objects.create(
            person=person, keys={}, endpoint=f"https://push.example.org/{person.pk}"
        )
    scene = {"incident_id": str(uuid4())}
    first, second = crew.en_route(**scene), crew.submitted(**scene)
    told = crew.medic.act(first, "message", note="Two minutes to load")
    assert (told["state"], told["unseen_changes"]) == (
        "en_route",
        ["Message from Medic 12: Two minutes to load"],
    )
    assert crew.dispatcher.act(first, "acknowledge")["messages"][0]["seen_by"] == ["dispatcher"]
    question = crew.dispatcher.act(first, "message", note="Is the LZ ready?")["messages"][-1]
    crew.commander.act(first, "message", note="Hold short")
    assert "message" in alerts(crew.medic.read(second))
    told = crew.medic.act(second, "read_messages", event_id=question["id"])
    assert [one["seen_by"] for one in told["messages"]] == [["dispatcher"], ["medic"], []]
    assert "message" not in alerts(
        crew.medic.act(first, "read_messages", event_id=told["messages"][-1]["id"])
    )
    pushes = [delivery.body for delivery in Delivery.objects.filter(topic="message")]
    assert len(pushes) == 4
    assert "load" not in str(pushes)
    assert crew.medic.attempt(first, "message", note=" ").status_code == 422


def test_every_briefing_on_a_declared_mci_says_so_and_a_further_patient_does_not_undeclare_it(crew):
    scene = {"incident_id": str(uuid4())}
    first, second = crew.en_route(**scene), crew.submitted(**scene)
    crew.commander.act(second, "amend", mci=True)
    assert crew.medic.read(first)["unseen_changes"] == ["MCI: declared a multiple-casualty incident (new)"]
    assert "mci" in words(crew.medic.read(crew.submitted(mci=False, **scene)))


def test_a_launch_asked_for_from_ten_minutes_out_is_shown_as_such(crew):
    told = crew.dispatcher.read(crew.submitted(minutes_from_scene=10))
    assert words(told)["rolling"] == "not on scene; 10 min away when it asked"
    assert [note["clause"] for note in told["before_arrival"]] == ["IV.B.1.a"]


def test_kern_wants_a_reason_for_a_bls_aircraft_and_an_eta_at_lift_off(crew):
    crew.cast.region.aircraft.filter(name="Demo 1").update(aircraft_class="bls_rescue")
    request_id = crew.submitted()
    assert due(
        crew.dispatcher.act(request_id, "assign", steps={"limited_aircraft_reason": "", "x": "y"})
    ) == ["limited_aircraft_reason"]
    assert (
        crew.dispatcher.attempt(request_id, "step", step="limited_aircraft_reason", note=None).status_code
        == 422
    )
    crew.dispatcher.act(request_id, "step", step="limited_aircraft_reason", note="Special rescue")
    assert due(crew.dispatcher.act(request_id, "lift_off")) == ["eta_at_lift_off"]
    assert due(crew.dispatcher.act(request_id, "update_eta")) == []


def test_ssv_wants_the_commanders_leave_to_land_and_the_actual_destination(outsiders):
    crew = Crew(outsiders)
    request_id = crew.en_route()
    assert due(crew.commander.read(request_id)) == ["cleared_to_land"]
    assert crew.medic.attempt(request_id, "step", step="cleared_to_land").status_code == 403
    [step] = crew.commander.act(request_id, "step", step="cleared_to_land", note=None)["steps"]
    assert step["done"]["by"] == "Battalion 7"
    assert due(crew.dispatcher.act(request_id, "depart")) == ["actual_destination"]


@pytest.mark.parametrize(("consulted", "left"), [(None, ["cancellation_consulted"]), ("Dr. Ames", [])])
def test_north_coast_wants_a_ground_unit_and_who_was_consulted(db, consulted, left):
    crew = Crew(make_cast("north-coast"))
    request_id = crew.medic.create()
    assert due(crew.dispatcher.read(request_id)) == ["ground_unit"]
    assert due(crew.dispatcher.act(request_id, "assign", steps={"ground_unit": None})) == []
    assert due(crew.medic.act(request_id, "cancel", consulted=consulted)) == left


def test_the_ground_unit_is_still_asked_for_while_a_cancellation_waits(db):
    crew = Crew(make_cast("north-coast"))
    told = crew.medic.act(crew.medic.create(), "cancel", consulted="Dr. Ames")
    assert (told["state"], due(told)) == ("cancel_requested", ["ground_unit"])


def test_the_eastern_shore_wants_a_fire_unit_for_a_launch_only(db):
    crew = Crew(make_cast("eastern-shore"))
    assert [due(crew.medic.read(crew.medic.create(kind=kind))) for kind in ("launch", "standby")] == [
        ["fire_unit"],
        [],
    ]


def test_leave_to_land_lapses_with_a_move_or_a_wave_off_and_not_once_landed(outsiders):
    crew = Crew(outsiders)
    request_id = crew.en_route()

    def allow():
        return crew.commander.act(request_id, "step", step="cleared_to_land", note=None)

    def amend(latitude=None, **facts):
        zone = {"landing_zone": {"latitude": latitude, "longitude": -118.5}} if latitude else {}
        return crew.medic.act(request_id, "amend", facts=facts, **zone)

    allow()
    assert due(amend(35.6005)) == []
    assert due(amend(35.601)) == ["cleared_to_land"]
    assert due(allow()) == []
    assert amend(scene="unsafe")["steps"] == allow()["steps"] == []
    assert due(amend(scene="safe")) == ["cleared_to_land"]
    allow()
    crew.dispatcher.act(request_id, "land")
    assert amend(35.7)["steps"][0]["done"]["by"] == "Battalion 7"


def test_the_actual_destination_replaces_the_planned_one(outsiders):
    crew = Crew(outsiders)
    request_id = crew.en_route(destination="Sutter")
    told = crew.dispatcher.act(request_id, "depart", steps={"actual_destination": "Enloe"})
    assert "Destination: Enloe." in told["script"]
    assert told["events"][-1]["text"] == "Left the scene: Destination Sutter → Enloe"
    told = crew.dispatcher.act(request_id, "step", step="actual_destination", note="Mercy")
    assert told["destination"] == "Mercy"
    crew.dispatcher.act(request_id, "complete")
    told = crew.dispatcher.act(request_id, "step", step="actual_destination", note="Oroville")
    assert told["destination"] == "Oroville"
