"""What a position does to a request, to its poll and to the choice of aircraft."""

from datetime import datetime

import pytest
from django.test import Client

from ems_field.field.estimates import estimate
from ems_field.geo.point import Point
from ems_field.travel.times import Scene
from tests.support.calls import alerts
from tests.support.positions import fit_transponder, position_of, sight

AT_BASE_1 = {"lat": 35.1825, "lon": -118.9697}


def minutes_out(told):
    eta, seen = (
        datetime.fromisoformat(at) for at in (told["tracked_eta_at"], told["aircraft_position"]["at"])
    )
    return (eta - seen).total_seconds() / 60


@pytest.mark.parametrize(
    ("entry", "minutes"),
    [({}, 16), ({"gs": 90}, 21), ({"gs": 40}, 16), ({"gs": 90, "track": 100}, 16), ({"track": None}, 16)],
)
def test_the_tracked_eta_uses_a_speed_only_while_cruising_toward_the_scene(crew, entry, minutes):
    request_id = crew.en_route()
    before = crew.medic.read(request_id)
    assert (before["aircraft_position"], before["tracked_eta_at"]) == (None, None)
    sight(crew, **entry)
    told = crew.medic.read(request_id)
    assert minutes_out(told) == pytest.approx(minutes, abs=0.1)
    assert all(told[name] == before[name] for name in ("eta_at", "state", "events", "briefing", "alerts"))


def test_it_is_to_the_landing_zone_and_needs_a_point(crew):
    request_id = crew.en_route(landing_zone={"latitude": 35.35, "longitude": -118.5})
    fit_transponder(crew, "Demo 2", "00000a")
    unplaced = crew.en_route("Demo 2", location={"description": "Mile 31"})
    sight(crew)
    sight(crew, hex="00000a")
    assert minutes_out(crew.medic.read(request_id)) == pytest.approx(8.5, abs=0.1)
    told = crew.medic.read(unplaced)
    assert told["aircraft_position"]
    assert told["tracked_eta_at"] is None


def test_the_crew_is_told_of_an_eta_past_the_latest_useful_one_while_the_position_is_fresh(crew, wait):
    request_id = crew.en_route()
    sight(crew, lat=33)
    told = crew.medic.read(request_id)
    assert told["tracked_is_late"]
    assert "tracked_late" in alerts(told)
    wait(61)
    told = crew.medic.read(request_id)
    assert (told["aircraft_position"]["is_stale"], told["tracked_eta_at"]) == (True, None)
    assert "tracked_late" not in alerts(told)


def test_a_lift_off_is_only_suggested(crew, wait):
    request_id = crew.submitted()
    crew.dispatcher.act(request_id, "assign")
    for entry, seems in (({"gs": 8}, False), ({"alt_baro": "ground"}, False), ({}, True)):
        sight(crew, **entry)
        told = crew.dispatcher.read(request_id)
        assert (told["seems_airborne"], told["state"], told["tracked_eta_at"]) == (seems, "assigned", None)
    wait(61)
    assert not crew.dispatcher.read(request_id)["seems_airborne"]


def test_an_aircraft_is_from_its_base_only_if_it_set_out_from_there(crew, wait):
    sight(crew, **AT_BASE_1)
    sight(crew)
    request_id = crew.en_route()
    assert crew.medic.read(request_id)["aircraft_from"] == "away from its base"
    sight(crew, **AT_BASE_1)
    sight(crew)
    assert crew.medic.read(request_id)["aircraft_from"] == "from Base 1"
    wait(61)
    assert crew.medic.read(request_id)["aircraft_from"] == "based at Base 1"


def test_a_medic_follows_an_aircraft_only_for_a_real_live_request(crew):
    sight(crew)
    assert position_of(crew.medic)
    request_id, drill = crew.en_route(), crew.en_route(drill=True)
    assert position_of(crew.medic) is None
    assert crew.medic.read(drill)["aircraft_position"] is None
    for action in ("land", "depart", "complete"):
        assert crew.medic.read(request_id)["aircraft_position"]
        crew.dispatcher.act(request_id, action)
    assert crew.medic.read(request_id)["aircraft_position"] is None


def test_a_fresh_position_ranks_the_aircraft_and_a_stale_one_does_not(crew, wait):
    request_id = crew.submitted()
    fit_transponder(crew, "Demo 2", "00000a")

    def offers():
        told = crew.dispatcher.client.get(f"/api/v1/requests/{request_id}/options").json()
        return [(offer["name"], offer["estimated_eta_min"]) for offer in told["aircraft"]]

    def estimated():
        return estimate(crew.cast.region, Scene(Point(35.6, -118.5)), {}).times["air_eta_min"]

    from_bases, usual = offers(), estimated()
    assert from_bases[0][0] == "Demo 1"
    sight(crew, hex="00000a", lat=35.5)
    assert offers()[0] == ("Demo 2", 6)
    assert estimated() < usual
    wait(61)
    assert (offers(), estimated()) == (from_bases, usual)


@pytest.mark.parametrize("signs_in", [False], ids=["token"])
def test_a_poll_brings_each_position_and_its_going_stale(crew, wait, signs_in, django_assert_num_queries):
    path, client, etag = f"/api/v1/requests/{crew.en_route()}", crew.medic.client, ""
    if signs_in:
        client = Client()
        client.force_login(crew.cast.medic)

    def news():
        nonlocal etag
        answer = client.get(path, headers={"If-None-Match": etag})
        etag = answer["ETag"]
        return answer.json()["aircraft_position"] if answer.status_code == 200 else "unchanged"

    assert [news(), news()] == [None, "unchanged"]
    fit_transponder(crew, "Demo 2", "00000a")
    sight(crew, hex="00000a")
    with django_assert_num_queries(1 if signs_in else 2):
        assert news() == "unchanged"
    for latitude in (35.1, 35.2):
        sight(crew, lat=latitude)
        assert [news()["latitude"], news()] == [latitude, "unchanged"]
    wait(62)
    assert [news()["is_stale"], news()] == [True, "unchanged"]
    fit_transponder(crew, icao_hex="00000b")
    assert news() is None


def test_the_consoles_picture_costs_the_same_however_busy_and_names_no_patient(
    crew, client, django_assert_max_num_queries
):
    flight = crew.en_route(incident_name="Kernville Rd", nature="Overdose")
    for _ in range(6):
        crew.submitted()
    sight(crew, lat=33)
    client.force_login(crew.cast.commander)
    client.get("/tracking/picture")
    with django_assert_max_num_queries(6):
        answer = client.get("/tracking/picture")
    shown = answer.json()["requests"][0]
    assert (shown["id"], shown["name"], shown["is_late"]) == (flight, "Kernville Rd", True)
    assert b"Overdose" not in answer.content
    assert b"amputation" not in answer.content


@pytest.mark.parametrize(
    ("scene", "zone", "has_eta"),
    [
        ("rendezvous", {"name": "The school"}, False),
        ("safe", {"rendezvous": True}, False),
        ("unsafe", {"latitude": 35.35, "longitude": -118.5}, False),
        ("rendezvous", {"latitude": 35.35, "longitude": -118.5}, True),
    ],
)
def test_there_is_no_tracked_eta_to_a_place_where_it_will_not_land(crew, scene, zone, has_eta):
    request_id = crew.en_route()
    sight(crew, lat=33)
    told = crew.medic.act(request_id, "amend", facts={"scene": scene}, landing_zone=zone)
    assert (bool(told["tracked_eta_at"]), told["tracked_is_late"]) == (has_eta, has_eta)
