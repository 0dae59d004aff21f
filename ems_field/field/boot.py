"""What the form needs to know of its region with no connection. Nothing here is about a person."""

from collections.abc import Mapping

from django.db.models import QuerySet

from ems_field.agencies.models import Aircraft, AircraftClass, Region
from ems_field.missions.wording import tablet_wording
from ems_field.policy.browser import browser_policy
from ems_field.roads.selectors import roads_source
from ems_field.ui.assets import asset_url

SITE_FIELDS = (
    "name", "kind", "latitude", "longitude", "elevation_ft", "trauma_level", "pediatric_level",
    "burn", "stroke", "stemi", "helipad", "notes", "county",
)  # fmt: skip


def _known(record: Mapping[str, object]) -> dict[str, object]:
    return {name: value for name, value in record.items() if value not in (None, "")}


def first_choice_aircraft(region: Region) -> QuerySet[Aircraft]:
    classes = [AircraftClass.AIR_AMBULANCE, AircraftClass.ALS_RESCUE]
    fleet = region.aircraft.filter(is_secondary=False, aircraft_class__in=classes, base__isnull=False)
    return fleet.select_related("base")


def _aircraft_at_base(region: Region) -> list[dict[str, object]]:
    """Only their bases: the page is cached for a shift, so the form asks the API who is free or away."""
    return [
        _known(
            {
                "name": aircraft.name,
                "latitude": base.latitude,
                "longitude": base.longitude,
                "speed_kt": aircraft.speed_kt,
            }
        )
        for aircraft in first_choice_aircraft(region)
        if (base := aircraft.base)
    ]


def map_background(region: Region) -> dict[str, object]:
    """What every map is drawn on (static/geo/map/base.js), and where its code is."""
    return {
        "outline": region.outline,
        "tileUrl": region.tile_url,
        "tileAttribution": region.tile_attribution,
        "roads": roads_source(region),
        "script": asset_url("geo/map.js"),
        "stylesheet": asset_url("geo/map.css"),
    }


def listed_sites(region: Region) -> list[dict[str, object]]:
    return [_known(site) for site in region.sites.filter(is_active=True).values(*SITE_FIELDS)]


def boot_data(region: Region, *, with_sites: bool = True) -> dict[str, object]:
    assert region.policy_version is not None
    policy = region.policy
    return {
        "region": region.slug,
        "timeZone": region.time_zone,
        "policyVersion": region.policy_version.number,
        "policy": browser_policy(policy),
        "wording": tablet_wording(),
        "dispatchPhone": region.dispatch_phone,
        "frequency": region.frequency,
        **({"sites": listed_sites(region)} if with_sites else {}),
        "counties": list(policy.dispatch.counties),
        "aircraft": _aircraft_at_base(region),
        "area": region.area,
        "map": map_background(region),
    }
