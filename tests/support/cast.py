"""The fixed cast: a Kern crew, and an outsider from another region."""

from dataclasses import dataclass

import pytest
from django.contrib.auth.hashers import make_password

from ems_field.agencies.models import Agency, Aircraft, Person, Region, Site
from ems_field.agencies.regions import create_region
from ems_field.policy.loading import shipped_source
from tests.support.calls import Caller, Crew

PASSWORD = "correct-horse-battery"
HOSPITALS = {
    "kern": (35.3825, -118.9697),
    "ssv": (39.7420, -121.8503),
    "north-coast": (40.8953, -124.0910),
    "eastern-shore": (37.6963, -75.7232),
    "kalamazoo": (42.2870, -85.5814),
}


@dataclass
class Cast:
    region: Region
    medic: Person
    commander: Person
    dispatcher: Person
    staff: Person
    hospital: Site
    aircraft: list[Aircraft]


def make_cast(slug, policy_source=None):
    region = create_region(slug=slug, policy_source=policy_source or shipped_source(slug))
    region.dispatch_phone = "661-555-0100"
    region.save(update_fields=["dispatch_phone"])
    agency = Agency.objects.create(region=region, name="County Ambulance")
    password = make_password(PASSWORD)
    call_signs = {"medic": "Medic 12", "commander": "Battalion 7", "dispatcher": "Desk 3", "staff": ""}
    people = {
        role: Person(
            username=f"{slug}-{role}",
            email=f"{slug}-{role}@example.org",
            password=password,
            region=region,
            role=role,
            agency=agency,
            call_sign=call_sign,
            is_staff=role == "staff",
        )
        for role, call_sign in call_signs.items()
    }
    Person.objects.bulk_create(people.values())
    latitude, longitude = HOSPITALS.get(slug, HOSPITALS["kern"])
    place = {"region": region, "longitude": longitude}
    hospital, *bases = Site.objects.bulk_create(
        [
            Site(
                name="Trauma Center",
                kind="hospital",
                latitude=latitude,
                trauma_level=2,
                helipad=True,
                **place,
            ),
            *(Site(name=f"Base {n}", kind="base", latitude=latitude - 0.2 * n, **place) for n in (1, 2)),
        ]
    )
    aircraft = Aircraft.objects.bulk_create(
        Aircraft(region=region, name=f"Demo {n}", base=base, operator=f"Operator {n}")
        for n, base in enumerate(bases, 1)
    )
    return Cast(region=region, hospital=hospital, aircraft=aircraft, **people)


@pytest.fixture
def kern(db):
    return make_cast("kern")


@pytest.fixture
def outsiders(db):
    return make_cast("ssv")


@pytest.fixture
def crew(kern):
    return Crew(kern)


@pytest.fixture
def second_medic(kern):
    return Caller(Person.objects.create_user("m4", region=kern.region, role="medic", call_sign="Medic 4"))


@pytest.fixture
def second_commander(kern):
    return Person.objects.create_user("d2", region=kern.region, role="commander", call_sign="Division 2")
