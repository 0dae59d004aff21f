"""Whether an aircraft can fly, and from where."""

from django.db import transaction

from ems_field.agencies.models import Aircraft
from ems_field.geo.point import Point
from ems_field.missions.recording import touch_region


@transaction.atomic
def set_aircraft_status(
    *, aircraft: Aircraft, is_available: bool, away_at: Point | None, is_mended: bool = False
) -> None:
    """Taking it out of service, or back in, also answers a fault that it aborted for."""
    touch_region(aircraft.region_id)
    if is_mended or is_available != aircraft.is_available:
        aircraft.fault_at = None
    aircraft.is_available = is_available
    aircraft.away_latitude, aircraft.away_longitude = away_at or (None, None)
    aircraft.save(update_fields=["is_available", "away_latitude", "away_longitude", "fault_at"])
