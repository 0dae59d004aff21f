"""A region's ground rules, and the zone that they give a municipality."""

import re

from ems_field.agencies.models import Region
from ems_field.errors import Problem, RefusedError
from ems_field.policy.ground import Ground

KINDS_OF_PLACE = {"city", "village", "township", "town"}


def ground_rules(region: Region) -> Ground:
    if region.policy.ground is None:
        raise RefusedError(Problem.NOT_FOUND, f"The policy of {region} has no [ground] tables.")
    return region.policy.ground


def _words(name: str) -> set[str]:
    spelt_out = {"twp": "township", "ave": "avenue"}
    words = re.findall(r"\w+", name.casefold())
    return {spelt_out.get(word, word) for word in words} - {"of", "and", "charter", "the"}


def zone_of(rules: Ground, municipality: str) -> int:
    """Accepts a shortened name where every place that it could mean lies in one zone."""
    words = _words(municipality)
    places = {
        name: zone.number
        for zone in rules.zones
        for name in zone.municipalities
        if _words(name.partition("(")[0]) - KINDS_OF_PLACE <= words <= _words(name)
    }
    exact = {name: number for name, number in places.items() if _words(name) == words}
    zones = set((exact or places).values())
    if not zones:
        raise ValueError("is in none of the policy's zones; correct it, or give the zone")
    if len(zones) > 1:
        raise ValueError(f"lies in more than one zone; give the zone, or write {' or '.join(places)}")
    return zones.pop()
