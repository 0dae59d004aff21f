"""Merges what a crew says into a request and its incident."""

from collections.abc import Collection, Mapping
from datetime import datetime, timedelta

from ems_field.errors import Problem, RefusedError
from ems_field.missions.alarms import alert_dispatch, changes_due, withdraw_notices
from ems_field.missions.amendment import Amendment, as_amendment
from ems_field.missions.briefing import hazard_words
from ems_field.missions.deadlines import INBOUND
from ems_field.missions.models import LIVE, Incident, Request
from ems_field.missions.place import Place
from ems_field.missions.recording import Stamp, record
from ems_field.missions.schemas import MOST_LISTED, MOST_NAMED, Amendable, Details
from ems_field.missions.selectors import other_live_requests
from ems_field.missions.values import details_of, without_blanks
from ems_field.policy.assess import assess
from ems_field.policy.facts import EnteredFacts, lenient_facts, numbers_in
from ems_field.policy.procedures import LandingZone

__all__ = [
    "alert_dispatch", "amend", "amend_patient", "amend_place", "hazards_of", "join_incident",
    "tell_other_requests", "without_blanks",
]  # fmt: skip

MINUTE = timedelta(minutes=1)
# Facts that run down as time passes. An aircraft's ETA does so only once one is coming.
COUNTDOWNS = ("ground_eta_min", "ready_min")
# Besides its place.
OF_THE_INCIDENT = ("incident_name", "mci", "county")


def hazards_of(incident: Incident) -> list[str]:
    place = Place.of(incident)
    return list(dict.fromkeys([*place.hazards, *map(hazard_words, place.zone.hazards or [])]))


def join_incident(incident: Incident, given: Amendment, rules: LandingZone | None = None) -> Amendment:
    """What a further request may add to its incident. It never moves the scene or drops a hazard."""
    known, offered = Place.of(incident), Place.read(given)
    if known.scene and offered.scene and not incident.requests.filter(state__in=LIVE).exists():
        # The earlier answer on a safe landing came from a request that has closed.
        known = known._replace(scene="")
    added = known.additions_from(offered, rules or LandingZone())
    if (name := given.get("incident_name")) is not None:
        added["incident_name"] = name
    if (county := given.get("county")) is not None:
        added["county"] = county
    if given.get("mci"):
        added["mci"] = True
    return added


def _judge(request: Request) -> None:
    policy = request.policy_version.policy
    usable, request.fact_problems = lenient_facts(request.facts, policy)
    request.assessment = assess(policy, usable)
    request.verdict = request.assessment["verdict"]


def share_scene(request: Request, incident: Incident) -> bool:
    """Copies the incident's answer on a safe landing to a request. Returns whether it differed."""
    if (lenient_facts(request.facts)[0].get("scene") or "") == incident.scene:
        return False
    request.facts = without_blanks(request.facts | {"scene": incident.scene or None})
    _judge(request)
    return True


def tell_other_requests(
    incident: Incident, changes: list[str], stamp: Stamp, *, through: Request, replacing: Collection[str] = ()
) -> None:
    """Alarms the incident's other live requests with their briefing's changes, and with `changes`."""
    for other in other_live_requests(incident.pk, through.pk):
        other.incident = incident
        withdraw_notices(other, replacing)
        alert_dispatch(other, changes)
        if share_scene(other, incident) or changes or changes_due(other):
            record(other, "incident_changed", stamp, from_state=other.state, data={"changes": changes})


def _merge_place(incident: Incident, place: Place, given: Amendment) -> None:
    (place.with_hazards_cut_short() if place.has_too_many_hazards else place).store_in(incident)
    if "incident_name" in given:
        incident.name = given["incident_name"] or ""
    if "mci" in given:
        incident.is_mci = bool(given["mci"])
    if "county" in given:
        incident.county = given["county"] or ""
    incident.save()


def amend_place(incident: Incident, given: Amendment, stamp: Stamp, *, through: Request) -> list[str]:
    """Returns the changes a pilot must hear of, having raised them on the incident's other requests."""
    _merge_place(
        incident, Place.of(incident).amended(given, through.policy_version.policy.landing_zone), given
    )
    if through.state in ("", *LIVE):
        share_scene(through, incident)
    tell_other_requests(incident, [], stamp, through=through)
    return changes_due(through) if through.watch else []


def counted_down(request: Request, moment: datetime) -> dict[str, float]:
    """The ETAs and the extrication time, restated to count from `moment`."""
    facts, elapsed = numbers_in(lenient_facts(request.facts)[0]), (moment - request.times_at) // MINUTE
    restated = {name: max(0, facts[name] - elapsed) for name in COUNTDOWNS if facts.get(name)}
    if request.eta_at and request.progress in INBOUND:
        restated["air_eta_min"] = max(0, round((request.eta_at - moment) / MINUTE))
    return restated


def _count_from(request: Request, facts: EnteredFacts, moment: datetime) -> dict[str, float]:
    """Moves `times_at` up to when these minutes were given, and returns the other facts restated."""
    if others := {name for name in COUNTDOWNS if name not in facts} & counted_down(request, moment).keys():
        # By whole minutes, so that the others still end when they did.
        moment = request.times_at + (moment - request.times_at) // MINUTE * MINUTE
    restated = {
        name: left for name, left in counted_down(request, moment).items() if name in (*others, "air_eta_min")
    }
    request.times_at = moment
    return restated


def merge_patient(
    request: Request,
    details: Mapping[str, object],
    facts: EnteredFacts,
    stamp: Stamp,
    *,
    times_at: datetime | None = None,
) -> None:
    """Null clears a detail or a fact. The minutes in `facts` count from `times_at`, or from the stamp."""
    estimated = details_of(request).estimated
    if estimated and "estimated" not in details:
        details = {**details, "estimated": [name for name in estimated if name not in facts]}
    request.details = without_blanks({**request.details, **details})
    if request.state in ("", *LIVE) and any(
        facts.get(name) is not None for name in (*COUNTDOWNS, "air_eta_min")
    ):
        facts = {**_count_from(request, facts, stamp.by_our_clock(times_at or stamp.device_at)), **facts}
    request.facts = without_blanks({**request.facts, **facts})
    _judge(request)


def amend_patient(request: Request, given: Amendment, stamp: Stamp) -> None:
    if (already_radioed := given.get("already_radioed")) is not None:
        request.already_radioed = already_radioed
    details = {name: value for name, value in given.items() if name in Details.model_fields}
    times_at = datetime.fromisoformat(said_at) if (said_at := given.get("times_at")) else None
    merge_patient(request, details, given.get("facts") or {}, stamp, times_at=times_at)


def _refuse_a_pile(request: Request, given: Amendment, place: Place, after: Place) -> None:
    if after.has_too_many_hazards and after.scene == place.scene and after.touchdown == place.touchdown:
        message = f"At most {MOST_LISTED} hazards can be listed. Remove some, or use the radio."
        raise RefusedError(Problem.INVALID, message, field="hazards")
    for field, before, merged in (
        ("facts", request.facts, without_blanks({**request.facts, **(given.get("facts") or {})})),
        ("landing_zone.checklist", place.zone.checklist or {}, after.zone.checklist or {}),
    ):
        # One more than a request may start with, so that "scene" can always be given.
        if len(merged) > max(len(before), MOST_NAMED + 1):
            raise RefusedError(Problem.INVALID, f"At most {MOST_NAMED} can be stored.", field=field)


def amend(request: Request, payload: Amendable, stamp: Stamp) -> list[str]:
    given = as_amendment(payload)
    place = Place.of(request.incident)
    after = place.amended(given, request.policy_version.policy.landing_zone)
    _refuse_a_pile(request, given, place, after)
    amend_patient(request, given, stamp)
    if (
        after == place
        and given.keys().isdisjoint(OF_THE_INCIDENT)
        and "scene" not in (given.get("facts") or {})
    ):
        return []
    return amend_place(request.incident, given, stamp, through=request)
