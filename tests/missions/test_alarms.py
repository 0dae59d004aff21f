"""No change to what a pilot was told passes in silence."""

from uuid import uuid4

import pytest

from tests.support.boards import Board, let_pass
from tests.support.calls import alerts, words

READY = {
    "name": "School",
    "length_ft": 150,
    "width_ft": 150,
    "checklist": {"level": True},
    "frequency": "154.280",
}


def north_of_the_scene(miles):
    return {"location": {"latitude": 35.6 + miles / 69.09, "longitude": -118.5}}


def unseen(crew, request_id):
    return crew.dispatcher.read(request_id)["unseen_changes"]


@pytest.mark.parametrize(
    ("change", "notice"),
    [
        (
            {"facts": {"scene": "unsafe"}},
            "Landing: No safe landing. Wave off, and do not land (was: LZ being",
        ),
        ({"landing_zone": {"checklist": {"level": False}}}, "LZ checks failed: slope (new)"),
        ({"landing_zone": {"width_ft": 120}}, "LZ ground: 150 by 120 ft (was: 150 by 150 ft)"),
        ({"landing_zone": {"slope_deg": 12}}, "LZ checks failed: Too steep: 12°"),
        ({"landing_zone": {"visibility_mi": 0.5}}, "Weather: visibility 0.5 mi (new)"),
        ({"landing_zone": {"frequency": "155.340"}}, "Frequency: 155.340 (was: 154.280)"),
        ({"facts": {"findings": ["cpr_in_progress"]}}, "Danger on board: CPR in progress"),
        ({"facts": {"findings": ["hazmat_contaminated"]}}, "Danger on board: Contaminated"),
        ({"facts": {"findings": ["combative"]}}, "Danger on board: Combative (new)"),
        ({"patient_weight_kg": 180}, "To fly: 1 patient, 397 lb (180 kg) (was: 1 patient, weight not given)"),
        ({"rescuers": 1}, "To fly: 1 patient, weight not given, 1 rescuer (was"),
        ({"equipment": ["Hoist"]}, "Needed: Hoist (new)"),
        ({"hazards": []}, "Hazard no longer reported there: Fire"),
    ],
)
def test_a_vital_change_in_flight_alarms_dispatch_and_the_commander_with_old_and_new(crew, change, notice):
    request_id, command = (
        crew.en_route(landing_zone=READY, patients=1, hazards=["Fire"]),
        Board(crew.cast.commander),
    )
    crew.medic.act(request_id, "amend", **change)
    assert any(words.startswith(notice) for words in unseen(crew, request_id))
    assert notice in Board(crew.cast.dispatcher).cards()[request_id]["alarm"]
    assert notice in command.cards()[request_id]["alarm"]


def test_a_new_pulse_alarms_nobody_and_first_naming_a_landing_zone_is_no_move(crew):
    request_id = crew.en_route(hazards=["Fire", "Drone"])
    assert (
        crew.medic.act(request_id, "amend", facts={"hr": 130}, hazards=["Drone", "Fire"])["unseen_changes"]
        == []
    )
    assert "moved" not in str(
        crew.medic.act(request_id, "amend", landing_zone={"name": "School"})["unseen_changes"]
    )


@pytest.mark.parametrize(
    ("before", "was"),
    [
        ({}, "(new)"),
        ({"facts": {}, "landing_zone": {"name": "School"}}, "(was: position not given)"),
        ({"facts": {"scene": "rendezvous"}}, "(new)"),
        ({"facts": {"scene": "rendezvous"}, "landing_zone": {"name": "School"}}, "position not given)"),
    ],
)
def test_a_landing_zone_first_placed_away_from_the_scene_is_set_and_only_then_moves(crew, before, was):
    scene = {"incident_id": str(uuid4()), **before}
    requests = crew.en_route(**scene), crew.en_route("Demo 2", **scene)
    crew.medic.act(requests[0], "amend", landing_zone=north_of_the_scene(0.7)["location"])
    for request_id in requests:
        told = crew.dispatcher.read(request_id)
        [notice] = [one for one in told["unseen_changes"] if one.startswith("Landing zone")]
        assert notice.startswith("Landing zone set 0.7 mi north of the scene: ")
        assert notice.endswith(was)
        assert told["events"][-1]["lz_change"] == "set"
        assert "moved" not in str(told)
        assert notice in Board(crew.cast.commander).card(request_id)["alarm"]
        crew.dispatcher.act(request_id, "acknowledge")
    crew.medic.act(requests[0], "amend", landing_zone=north_of_the_scene(2)["location"])
    told = crew.dispatcher.read(requests[1])
    assert told["unseen_changes"][0].startswith("Landing zone moved 1.3 mi: ")
    assert told["events"][-1]["lz_change"] == "moved"


def test_no_safe_landing_reaches_every_aircraft_on_the_incident_and_a_further_patient_cannot_undo_it(crew):
    scene = {"incident_id": str(uuid4())}
    first, second = crew.en_route(**scene), crew.en_route("Demo 2", **scene)
    assert "no_safe_landing" in alerts(crew.medic.act(first, "amend", facts={"scene": "unsafe"}))
    assert unseen(crew, second)[0].startswith("Landing: No safe landing")
    assert crew.medic.read(crew.submitted(**scene))["lz_status"] == "unsafe"
    crew.medic.act(second, "amend", facts={"scene": "safe"})
    assert crew.medic.read(first)["lz_status"] == "not_set_up"


def test_calling_one_aircraft_off_an_unsafe_scene_tells_the_other(crew):
    scene = {"incident_id": str(uuid4())}
    first, second = crew.en_route(**scene), crew.en_route("Demo 2", **scene)
    crew.medic.act(first, "cancel", reason="scene_unsafe")
    assert unseen(crew, second) == ["Called off for an unsafe scene: Demo 1 (new)"]


def test_an_acknowledgement_clears_only_what_was_seen(crew):
    request_id = crew.en_route(landing_zone=READY)
    seen = crew.medic.act(request_id, "amend", hazards=["Fire"], landing_zone={"frequency": "A"})[
        "unseen_changes"
    ]
    crew.medic.act(request_id, "amend", hazards=["Fire", "Wires"], landing_zone={"frequency": "B"})
    left = crew.dispatcher.act(request_id, "acknowledge", seen=seen)["unseen_changes"]
    assert left == ["New hazard: Wires", "Frequency: B (was: 154.280)"]


def test_a_change_that_is_changed_back_still_alarms(crew):
    request_id = crew.en_route(landing_zone=READY)
    for frequency in ("155.340", "154.280"):
        crew.medic.act(request_id, "amend", landing_zone={"frequency": frequency})
    assert unseen(crew, request_id) == ["Frequency: 154.280 (was: 155.340)"]


def test_a_weather_decline_reaches_incidents_within_25_miles_for_3_hours(crew, monkeypatch):
    near, far = crew.en_route("Demo 2", **north_of_the_scene(24)), crew.submitted(**north_of_the_scene(26))
    declined = crew.submitted()
    crew.dispatcher.act(declined, "acknowledge")
    crew.dispatcher.act(declined, "decline", reason="weather")
    crew.dispatcher.act(declined, "no_aircraft")
    [notice] = unseen(crew, near)
    assert notice.startswith("Turned down for weather: Demo 1 (declined at ")
    assert notice.endswith(", 24 mi south) (new)")
    assert unseen(crew, far) == []
    let_pass(monkeypatch, minutes=175)
    assert "weather" in alerts(crew.medic.read(crew.submitted(**north_of_the_scene(5))))
    assert "weather_declines" not in words(crew.medic.read(crew.submitted(drill=True)))
    let_pass(monkeypatch, minutes=10)
    assert "weather_declines" not in words(crew.medic.read(crew.submitted(**north_of_the_scene(5))))


@pytest.mark.parametrize(("miles", "is_told"), [(9, True), (11, False)])
def test_aircraft_near_each_other_are_told_the_first_as_well_as_the_second(crew, miles, is_told):
    first, second = crew.en_route(), crew.en_route("Demo 2", **north_of_the_scene(miles))
    assert unseen(crew, first) == ["Also responding: Demo 2 (to another incident 9 mi north) (new)"] * is_told
    assert crew.medic.read(second)["other_aircraft"] == ["Demo 1"] * is_told
    crew.medic.act(second, "amend", landing_zone=north_of_the_scene(30)["location"])
    assert crew.medic.read(first)["other_aircraft"] == []


def test_an_aircraft_that_aborted_for_a_fault_ranks_last_until_it_is_out_of_service_or_mended(crew):
    desk, first = Board(crew.cast.dispatcher), crew.en_route()
    crew.dispatcher.act(first, "abort", reason="mechanical")
    again = crew.dispatcher.send("post", f"requests/{first}/again", {}).json()["id"]
    assert list(desk.offers(again)) == ["Demo 2", "Demo 1"]
    assert desk.offers(again)["Demo 1"].cautions == ["Aborted for a fault"]
    assert "Mark Demo 1 out of service" in desk.text()
    assert desk.client.post(f"/dispatch/aircraft/{crew.cast.aircraft[0].pk}/out/").status_code == 204
    assert desk.offers(again)["Demo 1"].cautions == ["Out of service"]
    crew.dispatcher.send("patch", "aircraft/Demo 1", {"is_available": True})
    assert list(desk.offers(again)) == ["Demo 1", "Demo 2"]


def test_a_move_leads_its_alarm_and_nothing_in_it_sounds_like_an_all_clear(crew):
    request_id = crew.en_route(landing_zone={"ready": True, "hazards": [{"kind": "wires"}]})
    told = crew.medic.act(request_id, "amend", landing_zone={"latitude": 35.63, "longitude": -118.5})
    assert [notice.partition(":")[0] for notice in told["unseen_changes"]] == [
        "Landing",
        "Landing zone moved 2.1 mi",
        "Hazards at the earlier site",
    ]


def test_the_last_check_of_a_ready_landing_zone_is_told_as_checked(crew):
    answers = {item.id: True for item in crew.cast.region.policy.landing_zone.checklist}
    request_id = crew.en_route(landing_zone={"ready": True, "checklist": answers | {"level": None}})
    crew.medic.act(request_id, "amend", landing_zone={"checklist": {"level": True}})
    assert unseen(crew, request_id) == ["Now checked: slope"]


def test_a_hazard_that_reads_like_a_message_is_still_for_the_pilot(crew):
    request_id = crew.en_route()
    crew.medic.act(request_id, "message", note="wires")
    crew.medic.act(request_id, "amend", hazards=["Per Medic 12: wires"])
    card = Board(crew.cast.dispatcher).card(request_id)
    assert card["changes"] == ["New hazard: Per Medic 12: wires"]
    assert card["unread"] == ["Message from Medic 12: wires"]
