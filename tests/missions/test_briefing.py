"""What a pilot is told."""

from uuid import uuid4

import pytest

from ems_field.missions.models import Request
from ems_field.missions.script import operator_script
from tests.support.boards import Board
from tests.support.calls import IN_PERSON, TRAUMA, Crew, words
from tests.support.cast import make_cast
from tests.support.policies import DECLARING_SOURCE

SCENE = "Hwy 178 at mile 31, 35 degrees 36.00 minutes north, 118 degrees 30.00 minutes west"


def told(crew, **fields):
    return crew.medic.read(crew.submitted(**fields))


@pytest.mark.parametrize("zone", [None, {"checklist": {}, "night": True}, {"hazards": []}])
def test_an_untouched_landing_zone_is_said_to_be_unchecked_and_the_scene_is_only_the_scene(crew, zone):
    request = told(crew, landing_zone=zone, incident_name="Kern Canyon")
    assert request["script"][:3] == [
        "Requesting a launch.",
        "Landing: LZ not set up; hazards not checked.",
        f"Scene: {SCENE}.",
    ]
    assert request["lz_status"] == "not_set_up"
    assert {"lz_position", "lz_name", "clear"}.isdisjoint(words(request))


def test_no_safe_landing_leads_and_takes_back_every_invitation_to_land(crew):
    zone = {"name": "School", "ready": True, "clear_sides": ["north"]}
    request = crew.medic.act(crew.en_route(landing_zone=zone), "amend", facts={"scene": "unsafe"})
    assert request["script"][1] == "Landing: No safe landing. Wave off, and do not land."
    assert {"lz_position", "clear"}.isdisjoint(words(request))
    assert request["lz_status"] == "unsafe"
    assert crew.medic.act(request["id"], "amend", facts={"scene": "safe"})["lz_status"] == "being_set_up"


def test_a_rendezvous_with_no_point_never_sends_the_pilot_to_the_wreck(crew):
    request = told(crew, facts=TRAUMA | {"scene": "rendezvous"})
    assert "Landing: Rendezvous needed, place not yet chosen. Do not land at the scene." in request["script"]
    assert request["lz_status"] == "rendezvous_needed"
    named = crew.medic.act(request["id"], "amend", landing_zone={"name": "Ball field"})
    assert words(named)["lz_position"] == "rendezvous away from the scene, Ball field, position not given"


def test_a_ready_landing_zone_names_what_is_still_unchecked_in_words_that_cannot_be_heard_as_clear(crew):
    checks = dict.fromkeys(["open_area", "level", "no_debris", "upwind", "contact_named", "kept_back"], True)
    zone = {
        "ready": True,
        "night": False,
        "checklist": checks | {"dirt_wetted": False},
        "clear_sides": ["S", "East", "north-east", "southeast", "southwest"],
        "hazards": [{"kind": "wires", "direction": "N", "distance_ft": 200}],
    }
    assert told(crew, landing_zone=zone)["script"][1:5] == [
        "Landing: LZ ready.",
        "LZ hazards: wires to the north, 200 ft.",
        "LZ checks failed: dust.",
        "Not checked: hazards to the west, northwest; rotor briefing.",
    ]


def test_a_rough_fix_says_how_rough_until_a_better_point_replaces_it(crew):
    request = told(crew, location={"latitude": 35.6, "longitude": -118.5, "accuracy_ft": 4921})
    assert "(rough GPS fix, good only to 4921 ft)" in " ".join(request["script"])
    better = crew.medic.act(request["id"], "amend", location={"latitude": 35.61, "longitude": -118.5})
    assert "rough" not in words(better)["scene"]


def test_what_could_not_be_read_is_passed_on_as_typed(crew):
    request = told(
        crew, location={"unread": "///filled.count.soap"}, facts={"sbp": 999}, unread={"Age": "30s"}
    )
    assert words(request)["scene"] == "given as “///filled.count.soap”, which could not be read"
    assert words(request)["unread"] == "Age “30s”; Systolic BP “999”"


def test_an_aircraft_away_from_base_is_not_from_its_base(crew):
    crew.dispatcher.send("patch", "aircraft/Demo 1", {"away_at": {"latitude": 35.5, "longitude": -118.5}})
    crew.en_route()
    for person in (crew.cast.commander, crew.cast.dispatcher):
        assert "based at Base 1" not in Board(person).text()
        assert "away from its base" in Board(person).text()


def test_four_patients_with_a_request_each_are_one_to_fly_each(crew):
    scene = {"incident_id": str(uuid4()), "patients": 4}
    first = crew.submitted(**scene)
    assert "To fly: up to 4 patients, weight not given." in crew.medic.read(first)["script"]
    weighed = crew.medic.act(first, "amend", patient_weight_kg=100)
    assert words(weighed)["load"] == "up to 4 patients, one of them 220 lb (100 kg)"
    for request_id in [first, *(crew.submitted(**scene) for _ in range(3))]:
        assert words(crew.medic.read(request_id))["load"].startswith("1 patient of the 4 at the scene")


def test_an_upgraded_stand_by_that_was_radioed_asks_for_a_launch(crew):
    request_id = crew.medic.create(kind="standby", already_radioed=True)
    assert crew.medic.act(request_id, "upgrade", commander=IN_PERSON)["script"][0] == "Requesting a launch."


def test_a_request_that_is_unapproved_or_closed_never_asks_for_a_launch(crew):
    request_id = crew.medic.create()
    assert crew.medic.read(request_id)["script"][0] == "Not yet approved by the commander. Do not launch."
    assert crew.commander.act(request_id, "deny")["script"][0] == "This request is closed: denied."


def test_a_regions_own_findings_and_numbers_are_told_and_an_infant_is_aged_in_months(db):
    facts = {"age_years": 0.67, "gcs": 9, "burn_percent": 30, "findings": ["pregnant", "in_custody"]}
    crew = Crew(make_cast("kern", DECLARING_SOURCE))
    labels = crew.cast.region.policy.vocabulary.finding_labels
    said = words(told(crew, facts=facts, sex="female"))
    assert said["patient"] == f"8 months, female, GCS 9, Burn area 30 %; {labels['pregnant']}"
    assert said["flight_dangers"] == labels["in_custody"]


def test_words_typed_after_a_vital_sign_are_told_until_its_number_changes(crew):
    request_id = crew.en_route(facts={"gcs": 3, "hr": 110}, qualified_vitals={"gcs": "3T", "hr": "110 irreg"})
    assert words(crew.medic.read(request_id))["patient"] == "GCS 3T, HR 110 irreg"
    assert words(crew.medic.act(request_id, "amend", facts={"hr": 11}))["patient"] == "GCS 3T, HR 11"
    told = crew.medic.act(request_id, "amend", qualified_vitals={"hr": "110 irreg"})
    assert "GCS as typed 3T → not given" in told["events"][-1]["text"]


def test_a_change_of_the_regions_frequency_does_not_alter_a_call_in_progress(crew):
    region = crew.cast.region
    region.frequency = "155.340"
    region.save()
    request_id = crew.en_route()
    region.frequency = "154.280"
    region.save()
    assert crew.medic.read(request_id)["frequency"] == "155.340"


def test_a_program_can_still_ask_for_the_script_with_its_own_declines(crew):
    request = Request.objects.get(pk=crew.submitted())
    declines = [{"aircraft": "Demo 2", "reason": "weather", "aborted": False}]
    script = operator_script(request, declines=declines, other_aircraft=["Demo 1"], lz_warnings=[])
    assert {"Turned down for weather: Demo 2 (declined).", "Also responding: Demo 1."} < set(script)


def test_the_next_pilot_is_told_that_the_patient_left_in_an_aircraft_that_aborted(crew):
    def next_briefing(aircraft, *steps):
        request_id = crew.en_route(aircraft)
        for step in (*steps, "abort"):
            crew.dispatcher.act(request_id, step)
        return words(crew.dispatcher.read(crew.dispatcher.act(request_id, "ask_again")["continued_as"]))

    assert next_briefing("Demo 1", "depart")["carried_by"] == "Demo 1, which aborted"
    assert "carried_by" not in next_briefing("Demo 2")


def test_the_script_asks_for_no_launch_once_an_aircraft_has_the_request(crew):
    request_id = crew.en_route()
    assert (
        crew.medic.read(request_id)["script"][0]
        == "Demo 1 is en route. This is an update, not a new request."
    )


def test_a_blank_number_of_patients_is_neither_read_out_nor_taken_for_one(crew):
    request_id = crew.submitted()
    assert words(crew.medic.read(request_id))["load"] == "weight not given"
    assert words(crew.medic.act(request_id, "amend", patients=1))["load"] == "1 patient, weight not given"


def test_a_pilot_is_told_of_an_extrication_until_it_is_over(crew):
    request_id = crew.en_route()
    trapped = crew.medic.act(request_id, "amend", facts={"ready_min": 40})
    assert words(trapped)["extrication"] == "40 min to go, when last reported"
    assert "extrication" not in words(crew.medic.act(request_id, "amend", facts={"ready_min": 0}))


@pytest.mark.parametrize(
    ("equipment", "is_rescue"),
    [("Hoist", True), ("winch", True), ("Short haul", True), ("Rescue aircraft", True), ("Blood", False)],
)
def test_no_safe_landing_waves_off_all_but_a_rescue_and_lets_none_land(crew, equipment, is_rescue):
    call = crew.en_route(equipment=[equipment])
    assert "rescue" not in words(crew.medic.read(call))["landing"]
    request = crew.medic.act(call, "amend", facts={"scene": "unsafe"})
    landing, alert = request["script"][1].lower(), request["alerts"][0]["text"].lower()
    assert landing.startswith("landing: no safe landing.")
    assert "do not land" in landing
    assert ("wave off" in landing, "wave off" in alert, "not to land" in alert) == (
        not is_rescue,
        not is_rescue,
        is_rescue,
    )
    cancelled = crew.medic.act(call, "cancel", reason="scene_unsafe")
    assert "wave the aircraft off" in cancelled["alerts"][0]["text"]
