"""When an aircraft will land, from one position."""

from datetime import datetime, timedelta

from ems_field.geo.point import Point, bearing_deg, distance_mi
from ems_field.positions.models import Sighting
from ems_field.travel.times import MPH_PER_KNOT

# To slow down, look at the site and land.
APPROACH = timedelta(minutes=1)
ON_COURSE_DEG = 30
# Ground speeds that a wind can explain, as shares of the cruising speed.
CRUISING = (0.7, 1.4)


def _speed_kt(sighting: Sighting, goal: Point, cruise_kt: float) -> float:
    """Its own speed only while it cruises toward the goal: a climb or a turn says little of the rest."""
    speed, track = sighting.speed_kt, sighting.track_deg
    if speed is None or track is None:
        return cruise_kt
    off_course = abs((bearing_deg(sighting.point, goal) - track + 180) % 360 - 180)
    is_cruising = CRUISING[0] <= speed / cruise_kt <= CRUISING[1]
    return speed if is_cruising and off_course <= ON_COURSE_DEG else cruise_kt


def arrival_at(sighting: Sighting, goal: Point, cruise_kt: float) -> datetime:
    hours = distance_mi(sighting.point, goal) / (_speed_kt(sighting, goal, cruise_kt) * MPH_PER_KNOT)
    return (sighting.at + timedelta(hours=hours) + APPROACH).replace(microsecond=0)
