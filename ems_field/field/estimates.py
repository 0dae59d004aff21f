"""The form's hospitals, times and verdict, worked out on the server."""

from collections.abc import Collection
from dataclasses import dataclass, fields

from django.utils import timezone

from ems_field.agencies.models import Region, SiteKind
from ems_field.field.boot import first_choice_aircraft
from ems_field.missions.models import Request
from ems_field.missions.twins import committed_elsewhere
from ems_field.policy.answers import Assessment
from ems_field.policy.assess import assess
from ems_field.policy.facts import Facts, findings_in, lenient_facts, numbers_in
from ems_field.policy.schema import Policy
from ems_field.positions.whereabouts import base_point, whereabouts
from ems_field.roads.selectors import roads_of
from ems_field.travel.hospitals import Hospital, Trip, trips_from
from ems_field.travel.plan import Alternative, Chosen, Plan, alternatives, plan_transport
from ems_field.travel.times import MODES, ReadyAircraft, Scene, times_before_leaving


@dataclass(frozen=True)
class Estimate:
    trips: list[Trip]
    plan: Plan
    # The times that were not given, by fact.
    times: dict[str, float]
    assessment: Assessment
    alternatives: list[Alternative]


def estimate(
    region: Region,
    scene: Scene,
    facts: Facts,
    chosen: Chosen | None = None,
    *,
    sees_fleet: bool = True,
    policy: Policy | None = None,
    left_blank: Collection[str] = (),
) -> Estimate:
    """Without `sees_fleet`, every aircraft counts from its base, as on a tablet with no signal.

    The ambulance's ETA, and the times in `left_blank`, stay unknown unless `facts` give them.
    """
    policy = policy or region.policy
    sites = region.sites.filter(is_active=True, kind=SiteKind.HOSPITAL)
    hospitals = [Hospital(**site) for site in sites.values(*(field.name for field in fields(Hospital)))]
    roads = roads_of(region) if scene.start("ground") else None
    trips = trips_from(policy.estimates, scene, hospitals, roads)
    plan = plan_transport(policy, trips, facts, chosen)
    aircraft = _ready_aircraft(region, sees_fleet)
    guesses = times_before_leaving(policy.estimates, scene, aircraft, findings_in(facts))
    # A tablet has the ambulance where its medic is. Whoever asks the server may have none on the way.
    del guesses["ground_eta_min"]
    for mode in MODES:
        leg = None if plan.is_provisional else plan.leg(mode)
        guesses[f"{mode}_transport_min"] = leg.minutes if leg else None
    times = {
        name: minutes
        for name, minutes in numbers_in(lenient_facts(guesses)[0]).items()
        if name not in facts and name not in left_blank
    }
    known: Facts = {**facts, **times}
    return Estimate(trips, plan, times, assess(policy, known), alternatives(policy, plan, known))


def _ready_aircraft(region: Region, sees_fleet: bool) -> list[ReadyAircraft]:
    fleet = first_choice_aircraft(region)
    if sees_fleet:
        flights = Request.objects.filter(aircraft__region=region, holds_aircraft=True)
        fleet = fleet.filter(is_available=True, fault_at=None).exclude(pk__in=flights.values("aircraft"))
        fleet = fleet.exclude(pk__in=committed_elsewhere(fleet))
    now = timezone.now()
    return [
        ReadyAircraft(point, aircraft.speed_kt)
        for aircraft in fleet.select_related("sighting")
        if (point := whereabouts(aircraft, now).point if sees_fleet else base_point(aircraft))
    ]
