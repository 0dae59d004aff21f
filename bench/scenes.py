"""Runs as the server does, and sets up what a benchmark needs: tablets with requests, aircraft and sites."""

import json
import random
from typing import Any
from uuid import uuid4

from django.conf import settings
from django.test import Client, override_settings

from ems_field.agencies.models import Person, Region, Role, Site
from ems_field.agencies.tokens import issue_token
from ems_field.missions.models import State
from ems_field.missions.schemas import Action
from ems_field.missions.services import act

FACTS = {
    "category": "trauma",
    "findings": ["pelvic_fracture", "long_bone_fractures", "high_risk_mechanism"],
    "age_years": 44,
    "gcs": 12,
    "gcs_motor": 5,
    "sbp": 88,
    "hr": 128,
    "rr": 26,
    "spo2_room_air": 91,
    "scene": "safe",
    "ready_min": 10,
    "ground_eta_min": 0,
    "ground_scene_min": 10,
    "ground_transport_min": 70,
    "air_eta_min": 18,
    "air_scene_min": 10,
    "air_transport_min": 20,
}
# Over the two miles within which requests count as one incident's.
APART_DEG, PER_ROW = 0.05, 15
SYLLABLES = [consonant + vowel for consonant in "bcdfghklmnprstvw" for vowel in "aeiou"]


def _launch(region: Region, number: int) -> dict[str, Any]:
    row, column = divmod(number, PER_ROW)
    latitude, longitude = region.policy.center
    place = {
        "latitude": latitude + (row - PER_ROW // 2) * APART_DEG,
        "longitude": longitude + (column - PER_ROW // 2) * APART_DEG,
    }
    return {
        "region": region.slug,
        "kind": "launch",
        "commander": {"how": "radio", "name": "Battalion 7"},
        "location": place | {"description": f"Highway 178 at mile {number}"},
        "facts": FACTS,
        "nature": "Rollover, one ejected",
        "patients": 1,
        "patient_weight_kg": 85,
        "callback": "555-0142",
        "hazards": ["Fuel spill"],
        "landing_zone": place
        | {
            "name": "Turnout",
            "contact": "Engine 4",
            "surface": "Asphalt",
            "length_ft": 120,
            "width_ft": 100,
            "hazards": [{"kind": "Wires", "direction": "N"}],
        },
    }


def _signed_in(person: Person) -> tuple[Client, str]:
    client = Client()
    client.force_login(person)
    client.get("/field/check-in")
    names = (settings.SESSION_COOKIE_NAME, "ems_user", "ems_region")
    return client, "; ".join(f"{name}={client.cookies[name].value}" for name in names)


@override_settings(ALLOWED_HOSTS=["*"])
def set_scenes(tablets: int) -> None:
    regions, boards, desks, told = list(Region.objects.all()), [], [], []
    for region in regions:
        boards.append((_signed_in(region.people.get(username=f"{region.slug}-commander"))[1], "/command/"))
        desk, session = _signed_in(region.people.get(username=f"{region.slug}-dispatcher"))
        boards.append((session, "/dispatch/"))
        desks.append(desk)
    for number in range(tablets):
        turn, place = divmod(number, len(regions))
        region, path = regions[place], f"/api/v1/requests/{uuid4()}"
        medic = Person.objects.create_user(
            f"medic-{number}", region=region, role=Role.MEDIC, agency=region.agencies.first()
        )
        client, session = _signed_in(medic)
        made = client.put(path, _launch(region, turn), "application/json")
        seen = desks[place].post(
            f"{path}/actions", {"id": str(uuid4()), "action": "acknowledge"}, "application/json"
        )
        assert (made.status_code, seen.status_code) == (201, 200), (made.content, seen.content)
        told.append((session, path))
    print(json.dumps({"boards": boards, "tablets": told}))


def launch_fleet(aircraft: int, slugs: list[str]) -> None:
    """Adds tracked aircraft, each en route to a waiting request if there is one, and prints them."""
    told = []
    for number in range(aircraft):
        region = Region.objects.get(slug=slugs[number % len(slugs)])
        desk = region.people.get(username=f"{region.slug}-dispatcher")
        added = region.aircraft.create(name=f"Tracked {number}", icao_hex=f"a{number:05x}")
        if request := region.requests.filter(state=State.ACKNOWLEDGED).first():
            assign = Action(id=uuid4(), action="assign", aircraft=added.name, eta_min=18)
            for step in (assign, Action(id=uuid4(), action="lift_off")):
                act(actor=desk, request_id=request.pk, payload=step)
        latitude, longitude = region.policy.center
        told.append((issue_token(person=desk), added.icao_hex, latitude - 0.7, longitude + number / 50))
    print(json.dumps(told))


def fill_with_sites(slug: str, total: int) -> None:
    """Scatters made-up sites over the region until it has `total`. One in ten is a hospital."""
    region, dice = Region.objects.get(slug=slug), random.Random(0)
    latitude, longitude = region.policy.center

    def made_up(number: int) -> Site:
        is_hospital = number % 10 == 0
        name = "".join(dice.choices(SYLLABLES, k=3)).title()
        return Site(
            region=region,
            name=f"{name} {'Hospital' if is_hospital else 'Road LZ'} {number}",
            kind="hospital" if is_hospital else "landing_site",
            latitude=round(latitude + dice.uniform(-0.6, 0.6), 5),
            longitude=round(longitude + dice.uniform(-1.2, 1.2), 5),
            elevation_ft=dice.randrange(200, 7000),
            trauma_level=dice.choice([None, None, 2, 3, 4]) if is_hospital else None,
            county=region.slug.title(),
        )

    Site.objects.bulk_create(map(made_up, range(region.sites.filter(is_active=True).count(), total)))
