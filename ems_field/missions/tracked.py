"""A request's tracked position and ETA. It only advises: no position changes a state."""

from datetime import datetime

from ems_field.agencies.models import Aircraft
from ems_field.missions.answers import Tracked
from ems_field.missions.clocks import latest_useful_at
from ems_field.missions.models import LIVE, Request, State
from ems_field.positions.arrival import arrival_at
from ems_field.positions.whereabouts import (
    fresh_sighting,
    last_sighting,
    told_position,
    whereabouts,
)


def followed_aircraft(request: Request) -> Aircraft | None:
    """None for a drill or a closed request, whose aircraft may be flying another call."""
    return request.aircraft if request.state in LIVE and not request.drill else None


def tracked(request: Request, now: datetime) -> Tracked:
    aircraft = followed_aircraft(request)
    sighting = fresh_sighting(aircraft, now) if aircraft else None
    eta_at, goal = None, request.incident.inbound_point
    if aircraft and sighting and goal and request.progress == State.EN_ROUTE:
        cruise_kt = aircraft.speed_kt or request.policy_version.policy.estimates.air_speed_kt
        eta_at = arrival_at(sighting, goal, cruise_kt)
    latest = latest_useful_at(request) if eta_at else None
    return {
        "aircraft_position": told_position(aircraft, now) if aircraft else None,
        "tracked_eta_at": eta_at,
        "tracked_is_late": bool(eta_at and latest and eta_at > latest),
        "seems_airborne": bool(sighting and sighting.is_flying and request.progress == State.ASSIGNED),
    }


def goes_stale_at(request: Request) -> datetime | None:
    aircraft = followed_aircraft(request)
    sighting = last_sighting(aircraft) if aircraft else None
    return sighting.stale_at if sighting else None


def aircraft_from(request: Request, now: datetime) -> str | None:
    """An aircraft seen away from base counts as from it only if it was there after the request was made."""
    aircraft = request.aircraft
    if aircraft is None:
        return None
    if followed_aircraft(request) and (sighting := fresh_sighting(aircraft, now)):
        has_set_out = sighting.last_at_base is not None and sighting.last_at_base >= request.received_at
        is_away, relation = whereabouts(aircraft, now).is_away and not has_set_out, "from"
    else:
        # Untracked, it may have been turned round in the air, or be coming from a hospital.
        is_away, relation = aircraft.away_latitude is not None, "based at"
    if is_away:
        return "away from its base"
    return f"{relation} {aircraft.base}" if aircraft.base else "base not known"
