"""Merges what a crew says into a request and its incident."""

from typing import Any

from ems_field.missions.models import LIVE, Incident, Request, State
from ems_field.missions.recording import Stamp, record
from ems_field.missions.schemas import Amendable, Details
from ems_field.policy.assess import assess
from ems_field.policy.facts import lenient_facts


def without_blanks(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {name: without_blanks(part) for name, part in value.items() if part is not None}


def _merged(stored: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    merged = stored | changes
    if changes.get("checklist"):
        merged["checklist"] = stored.get("checklist", {}) | changes["checklist"]
    result: dict[str, Any] = without_blanks(merged)
    return result


def hazards_of(incident: Incident) -> list[str]:
    at_landing_zone = [
        f"{hazard['kind']} to the {hazard['direction']}" if hazard.get("direction") else hazard["kind"]
        for hazard in incident.landing_zone.get("hazards", [])
    ]
    return list(dict.fromkeys([*incident.hazards, *at_landing_zone]))


def _touchdown(incident: Incident) -> tuple[object, ...]:
    zone = incident.landing_zone
    if zone.get("latitude") is not None:
        return zone["latitude"], zone["longitude"]
    return zone.get("name"), incident.point or incident.description


def _merge_place(incident: Incident, given: dict[str, Any]) -> None:
    location = given.get("location") or {}
    if "latitude" in location:
        incident.latitude, incident.longitude = location["latitude"], location.get("longitude")
    if "description" in location:
        incident.description = location["description"] or ""
    if "incident_name" in given:
        incident.name = given["incident_name"] or ""
    if "county" in given:
        incident.county = given["county"] or ""
    if "hazards" in given:
        incident.hazards = given["hazards"] or []
    incident.landing_zone = _merged(incident.landing_zone, given.get("landing_zone") or {})


def join_incident(incident: Incident, given: dict[str, Any]) -> dict[str, Any]:
    """What a further request may add to its incident. It never moves the scene or drops a hazard."""
    added: dict[str, Any] = without_blanks(given)
    known = {"latitude": incident.point, "longitude": incident.point, "description": incident.description}
    added["location"] = {name: part for name, part in added["location"].items() if not known[name]}
    added["hazards"] = list(dict.fromkeys([*incident.hazards, *added.get("hazards", [])]))
    zone, known_zone = added.get("landing_zone", {}), incident.landing_zone
    added["landing_zone"] = zone | known_zone
    known_hazards = known_zone.get("hazards", [])
    if new_hazards := [hazard for hazard in zone.get("hazards", []) if hazard not in known_hazards]:
        added["landing_zone"]["hazards"] = known_hazards + new_hazards
    return added


def alert_dispatch(request: Request, changes: list[str]) -> bool:
    concerns_dispatch = request.state in LIVE and request.state != State.AWAITING_APPROVAL
    if concerns_dispatch:
        request.unseen_changes = list(dict.fromkeys([*request.unseen_changes, *changes]))
    return concerns_dispatch


def tell_other_requests(incident: Incident, changes: list[str], stamp: Stamp, *, through: Request) -> None:
    for other in incident.requests.exclude(pk=through.pk):
        if alert_dispatch(other, changes):
            record(other, "incident_changed", stamp, from_state=other.state, data={"changes": changes})


def amend_place(incident: Incident, given: dict[str, Any], stamp: Stamp, *, through: Request) -> list[str]:
    """Returns the changes a pilot must hear of, having raised them on the incident's other requests."""
    touchdown, hazards = _touchdown(incident), hazards_of(incident)
    _merge_place(incident, given)
    incident.save()
    changes = ["Landing zone moved"] if _touchdown(incident) != touchdown else []
    changes += [f"New hazard: {hazard}" for hazard in hazards_of(incident) if hazard not in hazards]
    if changes:
        tell_other_requests(incident, changes, stamp, through=through)
    return changes


def amend_patient(request: Request, given: dict[str, Any], stamp: Stamp) -> None:
    details = {name: value for name, value in given.items() if name in Details.model_fields}
    request.details = without_blanks(request.details | details)
    if given.get("already_radioed") is not None:
        request.already_radioed = given["already_radioed"]
    facts = given.get("facts") or {}
    if "estimated" in request.details and "estimated" not in details:
        request.details["estimated"] = [name for name in request.details["estimated"] if name not in facts]
    if "ground_eta_min" in facts and "air_eta_min" in facts:
        request.times_at = stamp.acted_at
    request.facts = without_blanks(request.facts | facts)
    usable, request.fact_problems = lenient_facts(request.facts, request.policy_version.policy)
    request.assessment = assess(request.policy_version.policy, usable)
    request.verdict = request.assessment["verdict"]


def _keep_unseen_hazards(changes: dict[str, Any], stored: list[Any], seen: list[Any] | None) -> None:
    if "hazards" in changes:
        wanted = changes["hazards"] or []
        accounted_for = [without_blanks(hazard) for hazard in (*wanted, *(seen or []))]
        changes["hazards"] = [each for each in stored if without_blanks(each) not in accounted_for] + wanted


def amend(request: Request, payload: Amendable, stamp: Stamp) -> list[str]:
    given, incident = payload.model_dump(mode="json", exclude_unset=True), request.incident
    if (seen := given.get("hazards_seen")) is not None:
        _keep_unseen_hazards(given, incident.hazards, seen.get("scene"))
        zone, at_zone = given.get("landing_zone") or {}, incident.landing_zone.get("hazards", [])
        _keep_unseen_hazards(zone, at_zone, seen.get("landing_zone"))
    amend_patient(request, given, stamp)
    changes = amend_place(incident, given, stamp, through=request)
    alert_dispatch(request, changes)
    return changes
