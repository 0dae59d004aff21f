"""What requests mean for each other: aircraft that share the sky, weather declines, rolling requests."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import timedelta
from functools import cached_property
from uuid import UUID

from django.db.models import BigIntegerField, DateTimeField, Expression, Q, QuerySet, UUIDField

from ems_field.agencies.models import Role
from ems_field.geo.point import Point, bearing_deg, compass, distance_mi, round_half_up
from ems_field.missions.continuing import again_id
from ems_field.missions.models import LIVE, OPEN, CancelReason, Kind, Request, State
from ems_field.missions.place import Place
from ems_field.missions.schemas import compass_word
from ems_field.missions.selectors import requests_in
from ems_field.missions.snapshots import aborted_with_the_patient
from ems_field.missions.values import Nearby, Turndown, details_of
from ems_field.prepared import prepared

NEAR_MI = 2
NEAR_IN_TIME = timedelta(minutes=30)
CLOSED = [state for state in State if state not in LIVE]


def is_near(request: Request, other: Request) -> bool:
    """Close enough in place and time to be one scene, reported twice."""
    if abs(request.created_at - other.created_at) > NEAR_IN_TIME:
        return False
    here, there = request.incident, other.incident
    if here.point and there.point:
        return distance_mi(here.point, there.point) <= NEAR_MI
    words = {here.name.casefold(), here.description.casefold()} - {""}
    return bool(words & {there.name.casefold(), there.description.casefold()})


def turndown_words(aircraft: str, aborted: bool, where: str = "") -> str:
    return f"{aircraft} ({'aborted' if aborted else 'declined'}{where})"


class Neighbour:
    """One request, as the others see it."""

    def __init__(self, request: Request) -> None:
        self.request = request
        is_live = request.state in LIVE
        self.aircraft = request.aircraft.name if is_live and request.aircraft else ""
        self.is_standing_by = is_live and request.progress == State.STANDING_BY
        self.turndowns = [Turndown.read(each) for each in request.turndowns or []]
        self.is_rolling = request.state in (State.AWAITING_APPROVAL, *OPEN) and details_of(request).is_rolling
        self.has_a_patient = request.kind != Kind.STATUS_CHECK and (
            is_live or request.state == State.COMPLETED
        )
        self.is_called_off = request.cancel_reason == CancelReason.SCENE_UNSAFE

    @cached_property
    def point(self) -> Point | None:
        place = Place.of(self.request.incident)
        return place.touchdown or place.location.best_point

    @property
    def carrier(self) -> str:
        """Its aircraft, if that aborted with the patient aboard."""
        return f"{self.request.aircraft}, which aborted" if aborted_with_the_patient(self.request) else ""

    @property
    def is_heard_afar(self) -> bool:
        return bool(self.aircraft or self.turndowns or self.is_rolling)

    def footprint(self) -> tuple[object, ...]:
        """The values that `Neighbourhood.around` reads. While they are unchanged, so is every `nearby`."""
        request, incident = self.request, self.request.incident
        return (
            *(self.aircraft, self.is_standing_by, self.turndowns, self.is_rolling, self.has_a_patient),
            *(self.is_called_off, self.point, request.kind, incident.pk, incident.point),
            *(incident.name, incident.description, details_of(request).is_rolling),
        )


def _from(here: Neighbour, there: Neighbour, within_mi: float) -> str:
    if not here.point or not there.point or (miles := distance_mi(here.point, there.point)) > within_mi:
        return ""
    if miles < 1:
        return "under a mile away"
    return f"{round_half_up(miles)} mi {compass_word(compass(bearing_deg(here.point, there.point)))}"


class Neighbourhood:
    def __init__(self, requests: Iterable[Request]) -> None:
        self.members = {request.pk: Neighbour(request) for request in requests}
        members = sorted(self.members.values(), key=lambda member: member.request.received_at)
        self.heard_afar = [member for member in members if member.is_heard_afar]
        self.on_incident: dict[UUID, list[Neighbour]] = defaultdict(list)
        for member in members:
            self.on_incident[member.request.incident_id].append(member)

    def around(self, request: Request) -> Nearby:
        here, rules = self.members[request.pk], request.policy_version.policy.dispatch
        on_scene = [
            one for one in self.on_incident[request.incident_id] if one.request.drill == request.drill
        ]
        siblings = [one for one in on_scene if one is not here]
        afar = [one for one in self.heard_afar if one.request.drill == request.drill and one not in on_scene]
        aircraft = {
            one.aircraft: one.aircraft + " (on stand-by)" * one.is_standing_by
            for one in siblings
            if one.aircraft
        }
        weather = [turndown_words(each.aircraft, each.aborted) for one in on_scene for each in one.turndowns]
        since = request.received_at - timedelta(hours=rules.weather_decline_hours)
        for other in afar:
            if (
                other.aircraft
                and not other.is_standing_by
                and (where := _from(here, other, rules.nearby_aircraft_mi))
            ):
                aircraft[other.aircraft] = f"{other.aircraft} (to another incident {where})"
            if other.turndowns and (where := _from(here, other, rules.weather_decline_mi)):
                weather += [
                    turndown_words(
                        each.aircraft,
                        each.aborted,
                        f" at {each.at.astimezone(request.region.zone):%H:%M}, {where}",
                    )
                    for each in other.turndowns
                    if each.at > since
                ]
        is_on_scene = request.author.role != Role.DISPATCHER and not details_of(request).is_rolling
        rolling = [
            f"{one.request.author}, not yet on scene, asked for a {one.request.get_kind_display().lower()}."
            for one in (*siblings, *afar)
            if is_on_scene and one.is_rolling and (one in siblings or is_near(request, one.request))
        ]
        return Nearby(
            aircraft=aircraft,
            weather=list(dict.fromkeys(weather)),
            called_off=[
                str(one.request.aircraft or "another request here") for one in siblings if one.is_called_off
            ],
            carried_by=next((one.carrier for one in siblings if again_id(one.request.pk) == request.pk), ""),
            rolling=rolling,
            other_requests=sum(one.has_a_patient for one in siblings),
        )


@prepared(BigIntegerField)
def _on_live_incidents(region_id: Expression) -> QuerySet[Request]:
    live = Request.objects.filter(region=region_id, state__in=LIVE)
    return requests_in(region_id).filter(incident__in=live.values("incident"))


@prepared(BigIntegerField)
def _heard_afar(region_id: Expression) -> QuerySet[Request]:
    is_rolling = Q(details__has_key="minutes_from_scene")
    is_heard = Q(aircraft__isnull=False) | Q(turndowns__isnull=False) | is_rolling
    return requests_in(region_id).filter(is_heard, state__in=LIVE)


@prepared(BigIntegerField, UUIDField)
def _on_incident(region_id: Expression, incident_id: Expression) -> QuerySet[Request]:
    return requests_in(region_id).filter(incident=incident_id)


@prepared(BigIntegerField, DateTimeField)
def _closed_after_turndowns(region_id: Expression, since: Expression) -> QuerySet[Request]:
    return requests_in(region_id).filter(state__in=CLOSED, state_at__gt=since, turndowns__isnull=False)


def neighbourhood_of(request: Request, incidents: Collection[UUID], *, whole_region: bool) -> Neighbourhood:
    """Loads what `nearby` needs, for `incidents` or the whole region. `request` replaces its stored row."""
    region_id = request.region_id
    found = _on_live_incidents(region_id) if whole_region else _heard_afar(region_id)
    found += [one for incident_id in incidents for one in _on_incident(region_id, incident_id)]
    found.append(request)
    hours = max(one.policy_version.policy.dispatch.weather_decline_hours for one in found)
    earliest = min(one.received_at for one in found if one.state in LIVE or one is request)
    return Neighbourhood([*_closed_after_turndowns(region_id, earliest - timedelta(hours=hours)), *found])
