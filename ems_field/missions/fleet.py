"""Whether an aircraft can fly, and from where."""

from django.db import IntegrityError, transaction

from ems_field.agencies.models import Aircraft
from ems_field.errors import Problem, RefusedError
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


def set_transponder(*, aircraft: Aircraft, icao_hex: str) -> None:
    aircraft.icao_hex = icao_hex.lower()
    try:
        with transaction.atomic():
            aircraft.save(update_fields=["icao_hex"])
    except IntegrityError as error:
        message = "Another aircraft in this region has that ICAO address."
        raise RefusedError(Problem.INVALID, message, field="icao_hex") from error
