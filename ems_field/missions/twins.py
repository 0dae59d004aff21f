"""Matches an aircraft that several regions list. A region learns only that another has committed it."""

from collections.abc import Iterable
from functools import partial

from django.db import transaction
from django.db.models import CharField, Expression, Q, QuerySet
from django.db.models.functions import Lower

from ems_field.agencies.models import Aircraft
from ems_field.geo.point import distance_mi
from ems_field.missions.models import Request
from ems_field.missions.recording import touch_region
from ems_field.prepared import prepared

SAME_BASE_MI = 10


def is_twin(one: Aircraft, other: Aircraft) -> bool:
    """By transponder, or else by name. Two regions may each have an "Air 1", so known bases must agree."""
    if one.region_id == other.region_id:
        return False
    if one.icao_hex and other.icao_hex:
        return one.icao_hex.lower() == other.icao_hex.lower()
    if one.name.casefold() != other.name.casefold():
        return False
    bases = [each.base.point for each in (one, other) if each.base]
    return len(bases) < 2 or distance_mi(*bases) <= SAME_BASE_MI


@prepared()
def _flying() -> QuerySet[Aircraft]:
    flights = Request.objects.filter(holds_aircraft=True).values("aircraft")
    return Aircraft.with_unlisted.filter(pk__in=flights).select_related("base")


def committed_elsewhere(fleet: Iterable[Aircraft]) -> set[int]:
    flying = _flying()
    return {aircraft.pk for aircraft in fleet if any(is_twin(aircraft, other) for other in flying)}


@prepared(CharField, CharField)
def _alike(name: Expression, icao_hex: Expression) -> QuerySet[Aircraft]:
    listed = Aircraft.objects.alias(called=Lower("name"), address=Lower("icao_hex")).select_related("base")
    return listed.filter(Q(called=Lower(name)) | (Q(address=Lower(icao_hex)) & ~Q(icao_hex="")))


def refresh_twins_regions(aircraft: Aircraft) -> None:
    """After the commit, since two regions that each waited for the other's lock would never finish."""
    for twin in _alike(aircraft.name, aircraft.icao_hex):
        if is_twin(aircraft, twin):
            transaction.on_commit(partial(touch_region, twin.region_id))
