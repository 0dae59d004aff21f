"""Where an aircraft is: its fresh position, or else what dispatch said, or else its base."""

from datetime import datetime
from typing import Annotated, NamedTuple

from pydantic import Field
from typing_extensions import TypedDict

from ems_field.agencies.models import Aircraft
from ems_field.geo.point import Point, distance_mi
from ems_field.positions.models import Sighting

# A receiver seldom hears a helicopter until it has climbed clear of its pad.
AT_BASE_MI = 2


class AircraftPosition(TypedDict):
    latitude: float
    longitude: float
    at: datetime
    is_stale: Annotated[bool, Field(description="A stale position is only to be shown, with its age.")]
    stale_at: datetime
    speed_kt: float | None
    track_deg: Annotated[float | None, Field(description="Over the ground, in degrees true.")]
    is_on_ground: Annotated[bool, Field(description="False also where the source does not say.")]


class Whereabouts(NamedTuple):
    point: Point | None
    is_away: bool
    is_flying: bool = False


def last_sighting(aircraft: Aircraft) -> Sighting | None:
    """Ignores a sighting from a former transponder. Costs a query unless `sighting` was selected."""
    sighting: Sighting | None = getattr(aircraft, "sighting", None)
    return sighting if sighting and sighting.icao_hex in ("", aircraft.icao_hex.lower()) else None


def fresh_sighting(aircraft: Aircraft, now: datetime) -> Sighting | None:
    sighting = last_sighting(aircraft)
    return sighting if sighting and sighting.is_fresh(now) else None


def told_position(aircraft: Aircraft, now: datetime) -> AircraftPosition | None:
    sighting = last_sighting(aircraft)
    if sighting is None:
        return None
    return {
        "latitude": sighting.latitude,
        "longitude": sighting.longitude,
        "at": sighting.at,
        "is_stale": not sighting.is_fresh(now),
        "stale_at": sighting.stale_at,
        "speed_kt": sighting.speed_kt,
        "track_deg": sighting.track_deg,
        "is_on_ground": sighting.is_on_ground,
    }


def base_point(aircraft: Aircraft) -> Point | None:
    return aircraft.base.point if aircraft.base else None


def is_at_base(aircraft: Aircraft, point: Point) -> bool:
    base = base_point(aircraft)
    return base is not None and distance_mi(base, point) <= AT_BASE_MI


def reported_whereabouts(aircraft: Aircraft) -> Whereabouts:
    """Where dispatch said it is, or else its base."""
    if aircraft.away_latitude is None or aircraft.away_longitude is None:
        return Whereabouts(base_point(aircraft), is_away=False)
    return Whereabouts(Point(aircraft.away_latitude, aircraft.away_longitude), is_away=True)


def whereabouts(aircraft: Aircraft, now: datetime) -> Whereabouts:
    if sighting := fresh_sighting(aircraft, now):
        return Whereabouts(sighting.point, not is_at_base(aircraft, sighting.point), sighting.is_flying)
    return reported_whereabouts(aircraft)
