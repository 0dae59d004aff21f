"""How far the policy's estimates run from a region's own completed flights, and what would fit them."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import median
from typing import NamedTuple

from django.utils import timezone

from ems_field.agencies.models import PolicyVersion, Region, SiteKind
from ems_field.agencies.policy_versions import draft_policy
from ems_field.errors import Problem, RefusedError
from ems_field.geo.point import Point, distance_mi, round_half_up
from ems_field.missions.history import standing
from ems_field.missions.models import Kind, Request, State
from ems_field.missions.values import details_of
from ems_field.policy.editing import edited
from ems_field.policy.schema import Estimates
from ems_field.positions.whereabouts import base_point
from ems_field.travel.times import MPH_PER_KNOT

LOOK_BACK = timedelta(days=2 * 365)
MOST_FLIGHTS = 200
ENOUGH_FLIGHTS = 20
# A shorter hop is mostly climb and approach, and says little of speed.
SHORTEST_LEG_MI = 10
# Steps this close together were clicked through afterwards, and time nothing.
CATCHING_UP = timedelta(seconds=30)
# A median outside these comes from steps recorded late, and no helicopter flew it.
PLAUSIBLE_KT = (50, 180)


class Leg(NamedTuple):
    minutes: float
    miles: float

    def __str__(self) -> str:
        return f"{self.minutes:.1f} for {self.miles:.0f} mi"

    def at(self, knots: float) -> float:
        return 60 * self.miles / (knots * MPH_PER_KNOT)


@dataclass(frozen=True)
class Flight:
    """A part is None where the record does not show it."""

    request: Request
    finding_min: float | None
    startup_min: float | None
    inbound: Leg | None
    scene_min: float | None
    outbound: Leg | None
    own_speed_kt: float | None

    def landing_min(self, rates: Estimates) -> float | None:
        """The minutes by which the inbound flight exceeded the time of its straight line."""
        inbound = self.inbound
        return inbound.minutes - inbound.at(self.own_speed_kt or rates.air_speed_kt) if inbound else None

    def late_by_min(self, rates: Estimates) -> float | None:
        """How long after the form's prefilled ETA it landed."""
        landing_min = self.landing_min(rates)
        if self.finding_min is None or self.startup_min is None or landing_min is None:
            return None
        allowed = rates.find_aircraft_min + rates.startup_min + rates.landing_min
        return self.finding_min + self.startup_min + landing_min - allowed


class Spread(NamedTuple):
    """The spread of the minutes by which flights took longer than the estimate."""

    flights: int
    median: float
    tenth: float
    ninetieth: float

    @property
    def usual(self) -> str:
        return _late_or_early(self.median)

    @property
    def most(self) -> str:
        return f"{_late_or_early(self.tenth)} to {_late_or_early(self.ninetieth)}"


def _late_or_early(minutes: float) -> str:
    whole = round_half_up(abs(minutes))
    return f"{whole} min {'late' if minutes > 0 else 'early'}" if whole else "on time"


class Comparison(NamedTuple):
    key: str
    label: str
    unit: str
    in_force: float
    spread: Spread | None
    # None until there are enough flights.
    fitted: int | None

    @property
    def would_change(self) -> bool:
        return self.fitted not in (None, self.in_force)


@dataclass(frozen=True)
class Calibration:
    flights: list[Flight]
    comparisons: list[Comparison]
    eta_now: Spread | None
    eta_corrected: Spread | None

    @property
    def corrections(self) -> dict[str, int]:
        return {
            row.key: row.fitted for row in self.comparisons if row.would_change and row.fitted is not None
        }


def _minutes(start: datetime | None, end: datetime | None) -> float | None:
    return (end - start).total_seconds() / 60 if start and end and end - start >= CATCHING_UP else None


def _leg(minutes: float | None, start: Point | None, end: Point | None) -> Leg | None:
    return Leg(minutes, distance_mi(start, end)) if minutes and start and end else None


def _flight(request: Request, hospitals: dict[str, Point]) -> Flight:
    at = {event.action: event.took_place_at for event in standing(request.history)}
    aircraft, zone = request.aircraft, request.incident.landing_point
    # A stand-by has found and readied its aircraft before the launch, and a radioed call is entered late.
    began_cold = not (request.already_radioed or at.keys() & {"upgrade", "reassign"})
    base = base_point(aircraft) if aircraft else None
    hospital = hospitals.get((details_of(request).destination or "").casefold())
    outbound = _leg(_minutes(at.get("depart"), at.get("complete")), zone, hospital)
    return Flight(
        request,
        finding_min=_minutes(request.created_at, at.get("assign")) if began_cold else None,
        startup_min=_minutes(at.get("assign"), at.get("lift_off")) if began_cold else None,
        inbound=_leg(_minutes(at.get("lift_off"), at.get("land")), base, zone),
        scene_min=_minutes(at.get("land"), at.get("depart")),
        outbound=outbound if outbound and outbound.miles >= SHORTEST_LEG_MI else None,
        own_speed_kt=aircraft.speed_kt if aircraft else None,
    )


def _recent_flights(region: Region) -> list[Flight]:
    sites = region.sites.filter(kind=SiteKind.HOSPITAL)
    hospitals = {site.name.casefold(): site.point for site in sites}
    completed = (
        region.requests.filter(state=State.COMPLETED, kind=Kind.LAUNCH, drill=False)
        .filter(received_at__gte=timezone.now() - LOOK_BACK)
        .select_related("incident", "aircraft__base", "policy_version")
        .prefetch_related("events")
        .order_by("-received_at")
    )
    return [_flight(request, hospitals) for request in completed[:MOST_FLIGHTS]]


def _spread(errors: list[float]) -> Spread | None:
    if not errors:
        return None
    ordered, tail = sorted(errors), len(errors) // 10
    return Spread(len(errors), median(errors), ordered[tail], ordered[-1 - tail])


def _known(flights: list[Flight], part: Callable[[Flight], float | None]) -> list[float]:
    return [minutes for flight in flights if (minutes := part(flight)) is not None]


def _fit(minutes: list[float]) -> int | None:
    return max(0, round_half_up(median(minutes))) if len(minutes) >= ENOUGH_FLIGHTS else None


def _compare_speed(flights: list[Flight], rates: Estimates) -> Comparison:
    legs = [flight.outbound for flight in flights if flight.outbound]
    knots = _fit([leg.at(1) / leg.minutes for leg in legs])
    return Comparison(
        "air_speed_kt",
        "Speed to the hospital",
        "kt",
        rates.air_speed_kt,
        _spread([leg.minutes - leg.at(rates.air_speed_kt) for leg in legs]),
        knots if knots and PLAUSIBLE_KT[0] <= knots <= PLAUSIBLE_KT[1] else None,
    )


def calibrate(region: Region) -> Calibration:
    rates, flights = region.policy.estimates, _recent_flights(region)

    def compare(key: str, label: str, minutes: list[float]) -> Comparison:
        in_force = getattr(rates, key)
        return Comparison(
            key, label, "min", in_force, _spread([m - in_force for m in minutes]), _fit(minutes)
        )

    speed = _compare_speed(flights, rates)
    landing = compare("landing_min", "Circling and landing", _known(flights, lambda f: f.landing_min(rates)))
    # A corrected speed explains part of the flight in, which must not be corrected twice.
    at_speed = rates.model_copy(update={"air_speed_kt": speed.fitted or rates.air_speed_kt})
    comparisons = [
        compare("find_aircraft_min", "Finding an aircraft", _known(flights, lambda f: f.finding_min)),
        compare("startup_min", "Start-up", _known(flights, lambda f: f.startup_min)),
        landing._replace(fitted=_fit(_known(flights, lambda f: f.landing_min(at_speed)))),
        compare("air_scene_min", "Time on scene", _known(flights, lambda f: f.scene_min)),
        speed,
    ]
    fitted = rates.model_copy(update={row.key: row.fitted for row in comparisons if row.fitted is not None})
    return Calibration(
        flights,
        comparisons,
        eta_now=_spread(_known(flights, lambda f: f.late_by_min(rates))),
        eta_corrected=_spread(_known(flights, lambda f: f.late_by_min(fitted))),
    )


def draft_corrections(*, region: Region) -> PolicyVersion:
    """Drafts a policy with the fitted estimates. Asking twice gives the same draft."""
    found, in_force = calibrate(region), region.version_in_force
    if not found.corrections:
        raise RefusedError(Problem.CONFLICT, "These flights give nothing to correct.")
    source = edited(in_force.source, {("estimates", key): value for key, value in found.corrections.items()})
    waiting = region.policy_versions.filter(number__gt=in_force.number, source=source).first()
    note = f"Estimates fitted to {len(found.flights)} completed flights."
    return waiting or draft_policy(region=region, source=source, note=note)
