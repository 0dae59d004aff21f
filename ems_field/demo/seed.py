"""The demo's regions: real places, with fictional people, aircraft and phone numbers."""

import csv
import json
from datetime import date
from pathlib import Path

from django.contrib.auth.hashers import make_password
from django.db import transaction

from ems_field.agencies.models import Person, Region, Role, Site, SiteKind
from ems_field.agencies.regions import create_region
from ems_field.demo.ground_history import add_ground_history
from ems_field.demo.history import add_history
from ems_field.errors import Problem, RefusedError
from ems_field.policy.loading import shipped_source

DATA = Path(__file__).parent / "data"
PASSWORD = "demo-password"
CALL_SIGNS = {
    Role.MEDIC: "Medic 12",
    Role.COMMANDER: "Battalion 7",
    Role.DISPATCHER: "Desk 3",
    Role.STAFF: "",
}
SITES_DATED = date(2022, 1, 1)


def demo_username(region: Region, role: str) -> str:
    return f"{region.slug}-{role}"


def _add_sites(region: Region) -> None:
    rows = csv.DictReader((DATA / "sites.csv").read_text(encoding="utf-8").splitlines())
    Site.objects.bulk_create(
        Site(
            region=region,
            name=row["name"],
            kind=row["kind"],
            latitude=float(row["latitude"]),
            longitude=float(row["longitude"]),
            county=row["county"],
            notes="Demo data: not for navigation or for choosing a destination.",
            source=f"Position from OurAirports {row['ourairports_ident']} (public domain)",
            source_date=SITES_DATED,
            **{
                name: int(row[name])
                for name in ("elevation_ft", "trauma_level", "pediatric_level")
                if row[name]
            },
            **dict.fromkeys(row["capabilities"].split(), True),
        )
        for row in rows
        if row["region"] == region.slug
    )


def _add_aircraft(region: Region, phone_prefix: str) -> None:
    for number, base in enumerate(region.sites.filter(kind=SiteKind.BASE), start=1):
        region.aircraft.create(
            name=f"Demo {number}",
            base=base,
            operator=f"Demo Air {number}",
            operator_phone=f"{phone_prefix}2{number}",
        )


def _add_people(region: Region, phone_prefix: str, password_hash: str) -> None:
    agency = region.agencies.create(name="Demo County EMS", phone=f"{phone_prefix}01")
    for number, (role, call_sign) in enumerate(CALL_SIGNS.items()):
        Person.objects.create(
            username=demo_username(region, role),
            password=password_hash,
            first_name="Demo",
            last_name=role.label,
            region=region,
            role=role,
            agency=agency,
            call_sign=call_sign,
            phone=f"{phone_prefix}1{number}",
            is_staff=role == Role.STAFF,
        )


@transaction.atomic
def seed_demo(*, with_history: bool = True) -> None:
    """Adds each demo region that is missing, and leaves the others as visitors left them."""
    if real := Region.objects.filter(is_demo=False).first():
        raise RefusedError(
            Problem.CONFLICT,
            f"This database holds the real region “{real.slug}”, and the demo password is public. "
            "Point EMS_FIELD_DATA_DIR at an empty folder, and unset DATABASE_URL.",
        )
    # Hashing is slow by design, and the password is public, so every account shares one hash.
    password_hash = make_password(PASSWORD)
    outlines, regions = (json.loads((DATA / name).read_bytes()) for name in ("outlines.json", "regions.json"))
    for slug, details in regions.items():
        if Region.objects.filter(slug=slug).exists():
            continue
        phone_prefix = f"{details['area_code']}-555-01"  # 555-0100 to 555-0199 are kept for fiction.
        region = create_region(slug=slug, policy_source=shipped_source(slug), is_demo=True)
        region.outline, region.dispatch_phone = outlines[slug], f"{phone_prefix}00"
        if not region.policy.dispatch.frequencies:
            region.frequency = "Demo air-to-ground channel"
        region.save()
        _add_sites(region)
        _add_aircraft(region, phone_prefix)
        _add_people(region, phone_prefix, password_hash)
        if with_history:
            add_ground_history(region)
            add_history(region)
