"""Keeps each aircraft's newest position. It is no event, so it neither locks nor revises the region."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from django.utils import timezone

from ems_field.agencies.models import Aircraft
from ems_field.geo.point import Point
from ems_field.positions.models import CLOCK_SLACK, Sighting
from ems_field.positions.whereabouts import is_at_base, last_sighting

FASTEST_KT = 1000
REPLACED = [field.name for field in Sighting._meta.fields if not field.primary_key]


class Fix(NamedTuple):
    point: Point
    at: datetime
    speed_kt: float | None = None
    track_deg: float | None = None
    is_on_ground: bool = False
    icao_hex: str = ""


def is_on_earth(latitude: float, longitude: float) -> bool:
    """A device with no fix reports 0, 0."""
    return abs(latitude) <= 90 and abs(longitude) <= 180 and (latitude, longitude) != (0, 0)


def _within(value: float | None, most: float) -> float | None:
    """Phones send -1 for what they do not know."""
    return round(value, 1) if value is not None and 0 <= value <= most else None


def store_fixes(fixes: Iterable[tuple[Aircraft, Fix]]) -> int:
    """Returns how many aircraft got a newer position. Select each aircraft with its `base` and `sighting`."""
    now, news = timezone.now(), dict[int, Sighting]()
    for aircraft, fix in fixes:
        at, last = min(fix.at, now), news.get(aircraft.pk) or last_sighting(aircraft)
        # One stored before our clock was set back would otherwise shut out every later one.
        if last and at <= last.at <= now + CLOCK_SLACK:
            continue
        news[aircraft.pk] = Sighting(
            aircraft_id=aircraft.pk,
            latitude=fix.point.latitude,
            longitude=fix.point.longitude,
            at=at,
            speed_kt=_within(fix.speed_kt, FASTEST_KT),
            track_deg=_within(fix.track_deg, 360),
            is_on_ground=fix.is_on_ground,
            icao_hex=fix.icao_hex,
            last_at_base=at if is_at_base(aircraft, fix.point) else last.last_at_base if last else None,
        )
    # One statement, so that SQLite's lock is held briefly, in one order, so that feeds cannot deadlock.
    Sighting.objects.bulk_create(
        [news[key] for key in sorted(news)],
        update_conflicts=True,
        unique_fields=["aircraft"],
        update_fields=REPLACED,
    )
    return len(news)
