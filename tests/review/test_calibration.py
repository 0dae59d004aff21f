"""The policy's estimates against a region's flights. Figures are worked out in the comments."""

import pytest
from django.test import Client

from ems_field.agencies.models import Site
from ems_field.field.estimates import estimate
from ems_field.geo.point import Point
from ems_field.review.calibration import ENOUGH_FLIGHTS, calibrate
from ems_field.travel.times import Scene

PAGE = "/admin/agencies/policyversion/estimates/"
# Due north of the hospital by 0.5 degrees (30 nautical miles), and of Base 1 by 0.7 (42).
SCENE = {"latitude": 35.8825, "longitude": -118.9697}
USUAL = {"assign": 7, "lift_off": 12, "land": 29.2, "depart": 14, "complete": 18}


@pytest.fixture
def fly(crew, wait):
    def one_flight(minutes=USUAL, **fields):
        request_id = crew.submitted(location=SCENE, **{"destination": "trauma center", **fields})
        for action, took in minutes.items():
            wait(took * 60)
            crew.dispatcher.act(request_id, action)
        return request_id

    return one_flight


def staff_client(cast):
    client = Client()
    client.force_login(cast.staff)
    return client


def test_the_prefilled_eta_allows_for_finding_an_aircraft_and_landing_and_an_operators_only_for_landing(crew):
    # 42 nautical miles at 120 kt is 21 minutes, after a start-up of 10.
    assert estimate(crew.cast.region, Scene(Point(**SCENE)), {}).times["air_eta_min"] == 5 + 10 + 21 + 3
    options = crew.dispatcher.client.get(f"/api/v1/requests/{crew.submitted(location=SCENE)}/options").json()
    assert options["aircraft"][0]["estimated_eta_min"] == 10 + 21 + 3


def test_enough_flights_give_a_draft_that_fits_them_and_changes_nothing_until_published(kern, outsiders, fly):
    for _ in range(ENOUGH_FLIGHTS - 2):
        fly()
    fly(dict.fromkeys(USUAL, 90))
    fly(drill=True)
    early = calibrate(kern.region)
    # It landed after 7 + 12 + 29.2 minutes, against 39.
    assert (early.eta_now.flights, early.eta_now.usual, early.corrections) == (19, "9 min late", {})
    refused = staff_client(kern).post(PAGE, {"region": kern.region.pk})
    assert "nothing to correct" in refused.text
    assert "Draft the corrected values" not in refused.text

    fly()
    found = calibrate(kern.region)
    # 30 nautical miles in 18 minutes is 100 kt, at which the 42 take 25.2 of the 29.2.
    fitted = {
        "find_aircraft_min": 7,
        "startup_min": 12,
        "landing_min": 4,
        "air_scene_min": 14,
        "air_speed_kt": 100,
    }
    assert found.corrections == fitted
    assert [row.spread.usual for row in found.comparisons] == [f"{n} min late" for n in (2, 2, 5, 4, 3)]
    assert found.eta_corrected.usual == "on time"

    assert staff_client(outsiders).post(PAGE, {"region": kern.region.pk}).status_code == 200
    assert kern.region.policy_versions.count() == 1
    first, second = (staff_client(kern).post(PAGE, {"region": kern.region.pk}, follow=True) for _ in range(2))
    assert first.redirect_chain == second.redirect_chain
    assert "Circling and landing" in first.text
    draft = kern.region.policy_versions.get(published_at=None)
    assert {key: getattr(draft.policy.estimates, key) for key in fitted} == fitted
    kern.region.refresh_from_db()
    assert kern.region.policy.estimates.startup_min == 10


def test_what_the_record_does_not_show_is_left_out_and_never_counted_as_zero(kern, fly):
    fly({"assign": 7, "depart": 40, "complete": 20}, destination="Somewhere unlisted")
    fly(already_radioed=True)
    Site.objects.filter(pk=kern.hospital.pk).update(latitude=35.87)
    counted = {row.key: row.spread and row.spread.flights for row in calibrate(kern.region).comparisons}
    assert counted == {
        "find_aircraft_min": 1,
        "startup_min": None,
        "landing_min": 1,
        "air_scene_min": 1,
        "air_speed_kt": None,
    }
    assert "Not known" in staff_client(kern).get(PAGE).text


def test_steps_recorded_all_at_once_suggest_nothing(kern, fly):
    for _ in range(ENOUGH_FLIGHTS):
        fly({"assign": 5, "lift_off": 10, "land": 0, "depart": 0, "complete": 0})
    assert calibrate(kern.region).corrections == {}
