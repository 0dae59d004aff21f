import pytest

from ems_field.field.estimates import estimate
from ems_field.field.estimates_api import Estimates
from ems_field.geo.point import Point
from ems_field.travel.times import Scene
from tests.support.calls import Caller
from tests.support.hospitals import RIDGECREST, use_demo_sites

STEMI = {"category": "medical", "findings": ["stemi"], "scene": "safe", "ground_eta_min": 0}


def ask(person, **fields):
    return Caller(person).send("post", "estimates", {"region": "kern", **RIDGECREST, **fields})


def test_a_stemi_in_ridgecrest_is_timed_to_a_stemi_center(kern):
    answer = ask(use_demo_sites(kern).dispatcher, facts=STEMI).json()
    assert Estimates(**answer).model_dump() == answer
    assert (answer["need"], answer["assessment"]["verdict"]) == ("stemi", "indicated")
    assert answer["ground"] == {"hospital": "Antelope Valley Medical Center", "minutes": 118}
    assert answer["hospitals"][0] == {
        "name": "Ridgecrest Regional", "drive_min": 2, "drive_source": "straight_line", "flight_min": 1,
    }  # fmt: skip


def test_a_given_time_is_kept_and_an_undescribed_patient_gets_no_comparison(kern):
    use_demo_sites(kern)
    answer = ask(kern.dispatcher, facts=STEMI | {"air_eta_min": 200}).json()
    assert (answer["assessment"]["verdict"], "air_eta_min" in answer["estimated"]) == ("not_indicated", False)
    answer = ask(kern.dispatcher).json()
    assert (answer["need"], answer["is_provisional"]) == ("any", True)
    assert answer["assessment"]["times"]["saved_min"] is None


def test_an_ambulance_with_no_eta_is_not_taken_to_be_there(kern):
    answer = ask(use_demo_sites(kern).dispatcher, facts=STEMI | {"ground_eta_min": None}).json()
    assert (answer["assessment"]["verdict"], answer["assessment"]["missing"]) == (
        "incomplete",
        ["ground_eta_min"],
    )
    assert "ground_eta_min" not in answer["estimated"]
    assert answer["assessment"]["times"]["saved_min"] is None


def test_the_twenty_nearest_and_every_specialty_center_are_listed(kern):
    for number in range(25):
        kern.region.sites.create(
            name=f"H{number}", kind="hospital", latitude=35.63 + number / 100, longitude=-117.67
        )
    kern.region.sites.filter(name="H0").update(is_active=False)
    names = [each["name"] for each in ask(kern.medic).json()["hospitals"]]
    assert names == [*(f"H{number}" for number in range(1, 21)), "Trauma Center"]


def test_only_the_regions_own_people_learn_which_aircraft_are_free(kern, outsiders):
    kern.region.aircraft.update(is_available=False)
    assert "air_eta_min" not in ask(kern.dispatcher).json()["estimated"]
    assert "air_eta_min" in ask(outsiders.dispatcher).json()["estimated"]


def test_a_region_with_no_hospitals_has_no_times(kern):
    kern.hospital.delete()
    answer = ask(kern.medic, facts=STEMI).json()
    assert (answer["ground"], answer["air"], answer["assessment"]["verdict"]) == (None, None, "incomplete")


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"latitude": 91}, "latitude"),
        ({"longitude": True}, "longitude"),
        ({"region": "nowhere"}, "region"),
        ({"facts": {"gcs": 2}}, "facts.gcs"),
    ],
)
def test_bad_input_is_refused_by_name(kern, fields, field):
    answer = ask(kern.medic, **fields)
    assert (answer.status_code, answer.json()["field"]) == (422, field)


def test_an_aircraft_that_aborted_for_a_fault_is_not_counted_on_until_it_is_mended(kern, crew):
    def eta_min():
        return estimate(kern.region, Scene(Point(35.6, -118.5)), {}).times.get("air_eta_min")

    kern.region.aircraft.exclude(name="Demo 1").update(is_available=False)
    usual = eta_min()
    crew.dispatcher.act(crew.en_route(), "abort", reason="mechanical")
    listed = crew.medic.client.get("/api/v1/aircraft").json()["aircraft"]
    assert (eta_min(), [one["name"] for one in listed if one["has_fault"]]) == (None, ["Demo 1"])
    crew.dispatcher.send("patch", "aircraft/Demo 1", {"is_available": True})
    assert usual is not None
    assert eta_min() == usual
