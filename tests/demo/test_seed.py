import pytest
from django.apps import apps

from ems_field.agencies.models import Person, Region
from ems_field.demo.seed import seed_demo
from ems_field.errors import RefusedError
from ems_field.geo.point import Point, contains, distance_mi
from ems_field.missions.selectors import live_requests
from ems_field.policy.loading import shipped_slugs
from ems_field.review.calibration import calibrate


def row_counts():
    return {model: model.objects.count() for model in apps.get_models()}


def test_every_shipped_policy_has_a_region_with_the_contracts_accounts_and_aircraft(demo):
    assert sorted(Region.objects.filter(is_demo=True).values_list("slug", flat=True)) == sorted(
        shipped_slugs()
    )
    for region in Region.objects.all():
        for role in ("medic", "commander", "dispatcher", "staff"):
            person = region.people.get(username=f"{region.slug}-{role}")
            assert person.check_password("demo-password")
            assert (person.role, person.is_staff, person.is_superuser) == (role, role == "staff", False)
        aircraft = region.aircraft.filter(is_available=True).exclude(requests__holds_aircraft=True)
        assert [(each.name, each.base.name[:6]) for each in aircraft] == [("Demo 1",) * 2, ("Demo 2",) * 2]
        assert "-555-01" in region.dispatch_phone


def test_sites_are_credited_and_lie_where_they_claim_to(demo):
    for region in Region.objects.all():
        assert region.sites.filter(kind="hospital", trauma_level__lte=2, helipad=True).exists()
        for site in region.sites.all():
            point = Point(site.latitude, site.longitude)
            assert "OurAirports" in site.source
            assert distance_mi(point, Point(*region.policy.center)) < 250, site
            # The outlines are simplified, so a pad on the county line may fall just outside.
            nearby = [Point(point.latitude + step, point.longitude + step) for step in (-0.01, 0, 0.01)]
            assert any(contains(region.outline, spot) for spot in nearby) == bool(site.county), site


def test_seeding_again_adds_nothing_and_keeps_a_visitors_edits(demo):
    demo.sites.filter(name="Kern Medical").update(name="Renamed")
    before = row_counts()
    seed_demo()
    assert row_counts() == before
    assert demo.sites.filter(name="Renamed").exists()


def test_a_database_with_a_real_region_is_refused_and_left_alone(kern):
    before = row_counts()
    with pytest.raises(RefusedError, match="real region “kern”"):
        seed_demo()
    assert row_counts() == before
    assert not Person.objects.get(username="kern-medic").check_password("demo-password")


def test_past_calls_are_believable_and_leave_every_board_clear_and_every_aircraft_free(db):
    seed_demo()
    for region in Region.objects.all():
        assert region.requests.exists()
        assert not live_requests(region).exists()
        assert not region.requests.filter(holds_aircraft=True).exists()
        if region.policy.rules:
            fitted = {row.key: row.fitted for row in calibrate(region).comparisons}
            assert 100 <= fitted["air_speed_kt"] <= 125, region
            assert 2 <= fitted["landing_min"] <= 6, region
            warranted = region.requests.filter(verdict__in=["indicated", "consider"])
            assert warranted.count() > region.requests.count() / 2, region
