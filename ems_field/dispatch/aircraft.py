"""Which aircraft to ask, in the region's order."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from math import inf

from django.db.models import BigIntegerField, Expression, Q, QuerySet
from django.utils import timezone

from ems_field.agencies.models import Aircraft, AircraftClass, Region
from ems_field.dispatch.lately import Lately
from ems_field.geo.point import Point, contains, distance_mi, round_half_up
from ems_field.missions.answers import Decline
from ems_field.missions.flights import bare_name
from ems_field.missions.models import LIVE, SEEKING, Kind, Request, State
from ems_field.missions.twins import committed_elsewhere
from ems_field.missions.values import details_of
from ems_field.policy.schema import Policy
from ems_field.positions.whereabouts import (
    Whereabouts,
    base_point,
    fresh_sighting,
    is_at_base,
    last_sighting,
    whereabouts,
)
from ems_field.prepared import prepared
from ems_field.travel.times import MPH_PER_KNOT

# Longer ago than this, a position says nothing against an aircraft being home.
STILL_OUT_FOR = timedelta(hours=2)
FAULT = "Aborted for a fault"


@dataclass
class Offer:
    aircraft: Aircraft
    miles: float | None
    eta_min: int | None
    call: str
    cautions: list[str]
    can_assign: bool
    rank: tuple[float, ...]
    # Where `miles` counts from, in words.
    start: str = ""
    is_free: bool = True


@prepared(BigIntegerField)
def _duties(region_id: Expression) -> QuerySet[Request]:
    live = Request.objects.filter(region=region_id, state__in=LIVE, drill=False)
    standing_by = Q(state=State.STANDING_BY) | Q(state=State.CANCEL_REQUESTED, flight_state=State.STANDING_BY)
    upgraded = Q(state__in=SEEKING, details__has_key="stood_by")
    return live.filter(standing_by | upgraded | Q(holds_aircraft=True)).select_related("incident")


@prepared(BigIntegerField)
def _aircraft_of(region_id: Expression) -> QuerySet[Aircraft]:
    named = Request.objects.filter(region=region_id, state__in=LIVE, drill=False).values("aircraft")
    shown = Aircraft.with_unlisted.filter(Q(is_listed=True) | Q(pk__in=named), region=region_id)
    return shown.select_related("base", "sighting")


def fleet(region: Region) -> list[tuple[Aircraft, Request | None]]:
    """Each aircraft, with the request that it flies or stands by for. An upgraded stand-by still counts.

    An unlisted aircraft is among them only while it has a request.
    """
    shown = _aircraft_of(region.pk)
    # The strongest claim comes last, and replaces the others on its aircraft.
    claims = sorted(_duties(region.pk), key=lambda one: (one.holds_aircraft, one.state in SEEKING))
    stood_by = {one.details["stood_by"] for one in claims if not one.aircraft_id}
    if unlisted := stood_by - {aircraft.name for aircraft in shown}:
        shown = [*shown, *Aircraft.with_unlisted.filter(region=region, name__in=unlisted)]
    ids = {aircraft.name: aircraft.pk for aircraft in shown}
    duties = {duty.aircraft_id or ids.get(duty.details["stood_by"]): duty for duty in claims}
    return [(one, duties.get(one.pk)) for one in shown if one.is_listed or one.pk in duties]


def _miles(start: Point | None, scene: Point | None) -> float | None:
    return distance_mi(start, scene) if start and scene else None


def _start_words(
    aircraft: Aircraft, where: Whereabouts, ended_at: datetime | None, *, is_elsewhere: bool
) -> str:
    if where.is_flying:
        return "in the air"
    if where.is_away:
        return "away from base"
    if not aircraft.base:
        return "base not known"
    if is_elsewhere:
        return f"on another region's call; if back at {aircraft.base}"
    seen = last_sighting(aircraft)
    if seen and not is_at_base(aircraft, seen.point) and timezone.now() - seen.at < STILL_OUT_FOR:
        return f"last seen away from base at {timezone.localtime(seen.at):%H:%M}; if back at {aircraft.base}"
    if ended_at and not fresh_sighting(aircraft, timezone.now()):
        return f"last flight ended at {timezone.localtime(ended_at):%H:%M}; if back at {aircraft.base}"
    return f"at {aircraft.base}"


def who_to_call(policy: Policy, county: str) -> str:
    centers = policy.dispatch.centers
    center = centers[0] if len(centers) == 1 else policy.dispatch.center_for(county)
    return f"{center.name} {center.phone}".strip() if center else ""


def how_to_reach(request: Request, aircraft: Aircraft) -> str:
    policy = request.policy_version.policy
    if policy.dispatch.rescue_called_directly and aircraft.aircraft_class == AircraftClass.AIR_AMBULANCE:
        return who_to_call(policy, request.incident.county) or "the county's center"
    return f"{aircraft.operator} {aircraft.operator_phone}".strip()


def _offer(
    request: Request,
    aircraft: Aircraft,
    duty: Request | None,
    declined: str | None,
    *,
    is_elsewhere: bool,
    owners: list[Aircraft],
    lately: Lately,
) -> Offer:
    """`owners` are the aircraft whose district holds the scene."""
    policy, scene = request.policy_version.policy, request.incident.landing_point
    details = details_of(request)
    after_decline, estimates = policy.dispatch.after_decline, policy.estimates
    where = whereabouts(aircraft, timezone.now())
    from_base, miles = _miles(base_point(aircraft), scene), _miles(where.point, scene)
    # An operator's ETA counts from when they accept, so the time to find them is no part of it.
    fixed_min = (0 if where.is_flying else estimates.startup_min) + estimates.landing_min
    mph = (aircraft.speed_kt or estimates.air_speed_kt) * MPH_PER_KNOT
    tier = next(
        (n for n, classes in enumerate(after_decline.order) if aircraft.aircraft_class in classes), inf
    )
    is_flying = duty is not None and duty.holds_aircraft and not request.drill
    limit = aircraft.range_limit_mi
    too_far = limit is not None and from_base is not None and from_base > limit
    is_asked_for = bare_name(aircraft.name) == bare_name(details.preferred_aircraft or "")
    stood_by = aircraft.name == details.stood_by
    is_free = aircraft.is_available and not (is_flying or is_elsewhere or declined or aircraft.fault_at)
    is_out_of_bounds = bool(scene and aircraft.boundary and not contains(aircraft.boundary, scene))
    is_in_anothers_district = bool(owners) and aircraft not in owners
    held_back = aircraft.is_secondary and after_decline.secondary_only_on_request
    turndown = lately.turndowns.get(aircraft.name, "")
    cautions = {
        "Asked for by the crew": is_asked_for,
        f"This is {owners and owners[0]}'s district: tell the crew. Their choice stands": is_asked_for
        and is_in_anothers_district,
        "In its district": aircraft in owners,
        "Committed in another region": is_elsewhere,
        "Outside its boundary": is_out_of_bounds,
        "Stood by for this request": stood_by,
        FAULT: aircraft.fault_at,
        str(declined): declined,
        turndown: turndown and not declined,
        f"Assigned to {duty and duty.incident}": duty and duty.holds_aircraft,
        f"Standing by for {duty and duty.incident}": duty and duty.kind == Kind.STANDBY,
        f"Stood by for {duty and duty.incident}, which now wants it launched": duty
        and duty.state in SEEKING
        and duty != request,
        "Out of service": not aircraft.is_available,
        "Away from base": where.is_away,
        f"Beyond its {limit} mi limit": too_far,
        "Secondary: only if the crew asks" if held_back else "Secondary": aircraft.is_secondary,
        "Outside the region's usual order" if aircraft.is_listed else "Not listed": tier == inf,
    }
    return Offer(
        aircraft=aircraft,
        miles=miles,
        # When another will be free is not known, and a number would be read out as if it were.
        eta_min=round_half_up(fixed_min + miles / mph * 60) if is_free and miles is not None else None,
        call=how_to_reach(request, aircraft),
        cautions=[words for words, applies in cautions.items() if applies],
        can_assign=not is_flying,
        start=_start_words(aircraft, where, lately.ended_at.get(aircraft.name), is_elsewhere=is_elsewhere),
        is_free=is_free,
        rank=(
            bool(aircraft.fault_at),
            is_flying or is_elsewhere,
            bool(declined),
            not aircraft.is_available,
            not is_asked_for,
            not stood_by,
            too_far or is_out_of_bounds,
            is_in_anothers_district,
            aircraft.is_secondary,
            tier,
            inf if miles is None else miles,
        ),
    )


def offers_for(
    request: Request,
    declines: list[Decline],
    duties: list[tuple[Aircraft, Request | None]],
    elsewhere: set[int] | None = None,
    lately: Lately | None = None,
) -> list[Offer]:
    """Every listed aircraft, and any other that stood by for this request, best first.

    None is left out: the dispatcher may know better than the list.
    `elsewhere` is `committed_elsewhere` of the fleet, from a caller that has several requests to rank.
    """
    reasons = {
        decline["aircraft"]: f"{'Aborted' if decline.get('aborted') else 'Declined'}: {decline['reason']}"
        for decline in declines
        # A fault is marked on the aircraft itself, until it is mended.
        if decline["reason"] != "mechanical"
    }
    scene, listed = request.incident.landing_point, [aircraft for aircraft, _ in duties]
    owners = [one for one in listed if scene and one.district and contains(one.district, scene)]
    if elsewhere is None:
        elsewhere = committed_elsewhere(listed)
    offers = [
        _offer(
            request,
            aircraft,
            duty,
            reasons.get(aircraft.name),
            is_elsewhere=aircraft.pk in elsewhere,
            owners=owners,
            lately=lately or Lately({}, {}),
        )
        for aircraft, duty in duties
        if aircraft.is_listed or duty == request
    ]
    return sorted(offers, key=lambda offer: offer.rank)
