"""What OpenStreetMap's tags mean for an ambulance. docs/roads.md has these tables in words."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ems_field.geo.point import KM_PER_MI
from ems_field.roads.network import BACKWARD, FORWARD, LAST_RESORT

Tags = Mapping[str, str]

# Rank on the map, and the average km/h where no limit is mapped, as on most rural roads.
HIGHWAYS = {
    "motorway": (0, 100),
    "trunk": (1, 85),
    "primary": (2, 70),
    "secondary": (3, 58),
    "tertiary": (4, 45),
    "motorway_link": (4, 50),
    "trunk_link": (4, 45),
    "primary_link": (4, 35),
    "secondary_link": (4, 30),
    "tertiary_link": (4, 25),
    "unclassified": (5, 32),
    "road": (5, 30),
    "residential": (5, 28),
    "living_street": (6, 12),
    "service": (6, 18),
    "track": (7, 15),
}
# Bends, junctions and traffic keep the average below the limit.
SHARE_OF_LIMIT = 0.85
# The most km/h, by the value of `surface`, `tracktype` or `smoothness`.
ROUGH = {
    **dict.fromkeys(["compacted", "fine_gravel"], 55),
    **dict.fromkeys(["unpaved", "gravel", "pebblestone", "sett", "bad"], 40),
    **dict.fromkeys(["dirt", "earth", "ground", "cobblestone", "unhewn_cobblestone", "grade3"], 30),
    **dict.fromkeys(["grass", "sand", "rock", "grade4", "very_bad"], 20),
    **dict.fromkeys(["mud", "grade5", "horrible", "very_horrible"], 10),
}
# The most specific first.
ACCESS_KEYS = ("emergency", "motorcar", "motor_vehicle", "vehicle", "access")
BY_PERMISSION = {"private", "permit", "customers", "delivery", "agricultural", "forestry", "military"}
OBSTACLES = {"bollard", "block", "jersey_barrier", "debris", "log"}
TOWN_RANKS = {"city": 0, "town": 1, "village": 2, "hamlet": 3}
LONGEST_NAME = 80


class Road(NamedTuple):
    traits: int
    speed_kmh: float
    name: str


def _access(tags: Tags) -> str | None:
    return next((tags[key] for key in ACCESS_KEYS if key in tags), None)


def is_obstacle(tags: Tags) -> bool:
    """Whether a barrier stops an ambulance for good."""
    access = _access(tags)
    return access == "no" or (access is None and tags["barrier"] in OBSTACLES)


def is_shut_gate(tags: Tags) -> bool:
    """Whether a barrier stops an ambulance until someone opens it."""
    return _access(tags) in BY_PERMISSION or tags.get("locked") == "yes" or tags["barrier"] == "chain"


def _directions(tags: Tags) -> int:
    is_implied = tags["highway"] == "motorway" or tags.get("junction") in ("roundabout", "circular")
    one_way = tags.get("oneway", "yes" if is_implied else "no")
    if one_way == "reversible":
        return FORWARD | BACKWARD | LAST_RESORT
    return {"yes": FORWARD, "true": FORWARD, "1": FORWARD, "-1": BACKWARD}.get(one_way, FORWARD | BACKWARD)


def _speed_kmh(tags: Tags, usual: float) -> float:
    speed = usual
    if limit := re.fullmatch(r"([1-9]\d{0,2}) ?(mph|km/h)?", tags.get("maxspeed", "")):
        speed = min(130, int(limit[1]) * (KM_PER_MI if limit[2] == "mph" else 1)) * SHARE_OF_LIMIT
    return min(
        speed, *(ROUGH.get(tags.get(key, ""), speed) for key in ("surface", "tracktype", "smoothness"))
    )


def _name(tags: Tags) -> str:
    """As a crew says it: a numbered highway by its number, and any other road by its name."""
    number = tags.get("ref", "").split(";")[0].strip()
    if route := re.fullmatch(r"([A-Z]{1,2}) (\d+\w?)", number):
        if route[1] in ("I", "M"):
            return f"{route[1]}-{route[2]}"
        if route[1] not in ("CR", "FR", "FS", "NF"):
            return number if route[1] == "US" else f"Hwy {route[2]}"
    return (tags.get("name") or number)[:LONGEST_NAME]


def road_of(tags: Tags) -> Road | None:
    """None for a way that an ambulance cannot drive."""
    access = _access(tags)
    is_closed = access == "no" or tags.get("smoothness") == "impassable"
    if tags.get("highway") not in HIGHWAYS or is_closed or tags.get("area") == "yes":
        return None
    rank, usual = HIGHWAYS[tags["highway"]]
    is_last_resort = access in BY_PERMISSION or tags["highway"] == "track"
    traits = rank | _directions(tags) | (LAST_RESORT if is_last_resort else 0)
    return Road(traits, _speed_kmh(tags, usual), _name(tags))
