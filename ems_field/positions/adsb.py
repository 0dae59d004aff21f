"""Reads a receiver's aircraft.json (readsb, dump1090) or a v2 service's answer. Both give speeds in knots."""

from datetime import UTC, datetime, timedelta
from typing import Annotated, Any, NamedTuple, Self

from django.db.models import BigIntegerField, Expression, QuerySet
from django.utils import timezone
from pydantic import BaseModel, Field, model_validator

from ems_field.agencies.models import Aircraft
from ems_field.errors import Problem, RefusedError
from ems_field.geo.point import Point
from ems_field.positions.models import CLOCK_SLACK
from ems_field.positions.storing import Fix, is_on_earth, store_fixes
from ems_field.prepared import prepared

# As seconds this is the year 5138, and as milliseconds 1973.
MILLISECONDS_FROM = 10**11
OLDEST_FIX_S = 24 * 60 * 60


class AdsbReport(BaseModel):
    """Other keys are ignored, as is an entry that cannot be read."""

    now: Annotated[float, Field(ge=0, lt=10**14, description="Since 1970, in seconds or milliseconds.")]
    aircraft: list[Any] | None = Field(None, description="From a receiver.")
    ac: list[Any] | None = Field(None, description="From a v2 service.")

    @model_validator(mode="after")
    def _lists_aircraft(self) -> Self:
        if not self.model_fields_set & {"aircraft", "ac"}:
            raise ValueError("give the list as `aircraft` or `ac`")
        return self

    @property
    def made_at(self) -> datetime:
        return datetime.fromtimestamp(self.now / 1000 if self.now >= MILLISECONDS_FROM else self.now, UTC)


class Taken(NamedTuple):
    matched: int
    updated: int


def _number(entry: dict[str, Any], *names: str) -> float | None:
    return next((entry[name] for name in names if type(entry.get(name)) in (int, float)), None)


def _fix(entry: dict[str, Any], made_at: datetime) -> Fix | None:
    # After a minute, readsb moves a position into `lastPosition`.
    place = entry if "lat" in entry else entry.get("lastPosition")
    if not isinstance(place, dict):
        return None
    # Not `seen`, which is the age of any message, with or without a position.
    latitude, longitude, age_s = (
        _number(place, "lat"),
        _number(place, "lon"),
        _number(place, "seen_pos", "age"),
    )
    if latitude is None or longitude is None or age_s is None:
        return None
    if not is_on_earth(latitude, longitude) or not 0 <= age_s <= OLDEST_FIX_S:
        return None
    return Fix(
        Point(latitude, longitude),
        made_at - timedelta(seconds=age_s),
        speed_kt=_number(entry, "gs", "speed"),
        track_deg=_number(entry, "track"),
        is_on_ground="ground" in (entry.get("alt_baro"), entry.get("altitude")),
        icao_hex=entry["hex"].lower(),
    )


@prepared(BigIntegerField)
def with_transponders(region_id: Expression) -> QuerySet[Aircraft]:
    return Aircraft.objects.filter(region=region_id).exclude(icao_hex="").select_related("base", "sighting")


def take_adsb(region_id: int, report: AdsbReport) -> Taken:
    """Matches by address alone. One marked `~` is not an ICAO address, and so matches nothing."""
    now, made_at = timezone.now(), report.made_at
    if made_at > now + CLOCK_SLACK:
        raise RefusedError(
            Problem.INVALID,
            f"`now` is {(made_at - now).total_seconds():,.0f} s ahead. Set the sender's clock.",
            field="now",
        )
    fleet = {aircraft.icao_hex.lower(): aircraft for aircraft in with_transponders(region_id)}
    ours = [
        (aircraft, entry)
        for entry in report.aircraft or report.ac or []
        if isinstance(entry, dict)
        and isinstance(entry.get("hex"), str)
        and (aircraft := fleet.get(entry["hex"].lower()))
    ]
    fixes = [(aircraft, fix) for aircraft, entry in ours if (fix := _fix(entry, min(made_at, now)))]
    return Taken(matched=len(ours), updated=store_fixes(fixes))
