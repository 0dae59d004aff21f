"""Whether an aircraft can fly, and from where."""

from django.db import transaction

from ems_field.agencies.models import Aircraft
from ems_field.geo.point import Point
from ems_field.missions.recording import touch_region


@transaction.atomic
def set_aircraft_status(*, aircraft: Aircraft, is_available: bool, away_at: Point | None) -> None:
    touch_region(aircraft.region_id)
    aircraft.is_available = is_available
    aircraft.away_latitude, aircraft.away_longitude = away_at or (None, None)
    aircraft.save(update_fields=["is_available", "away_latitude", "away_longitude"])
