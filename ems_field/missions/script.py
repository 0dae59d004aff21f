"""The words a dispatcher reads to an aircraft operator. They hold no patient's name."""

from typing import Any

from ems_field.geo.formats import spoken
from ems_field.geo.point import Point
from ems_field.missions.amending import hazards_of
from ems_field.missions.models import Kind, Request, State
from ems_field.policy.facts import FINDINGS, lenient_facts

OPENINGS = {
    Kind.LAUNCH: "Requesting a launch.",
    Kind.STANDBY: "Requesting a stand-by only. Do not launch.",
    Kind.STATUS_CHECK: "Status check only. Do not launch.",
}
VITALS = {"age_years": "age {:g}", "gcs": "GCS {:g}", "sbp": "SBP {:g}", "hr": "HR {:g}", "rr": "RR {:g}"}
SURFACE = {"surface": "{}", "slope_deg": "slope {:g} degrees", "elevation_ft": "elevation {:g} ft"}
WEATHER = {
    "weather": "{}",
    "wind_from": "wind from {}",
    "wind_mph": "wind {:g} mph",
    "visibility_mi": "visibility {:g} mi",
    "ceiling_ft": "ceiling {:g} ft",
    "temperature_f": "{:g} °F",
}


def _phrases(values: dict[str, Any], patterns: dict[str, str]) -> list[str]:
    return [pattern.format(values[name]) for name, pattern in patterns.items() if name in values]


def frequency_for(request: Request) -> str:
    shipped = request.policy_version.policy.dispatch.frequencies
    return (
        request.incident.landing_zone.get("frequency") or request.region.frequency or next(iter(shipped), "")
    )


def _opening(request: Request) -> str:
    if request.state == State.CANCEL_REQUESTED and request.conflict:
        return "A cancellation is disputed. Continue until the commander decides."
    if request.state in (State.CANCEL_REQUESTED, State.CANCELLED):
        return f"Cancel {request.aircraft or 'the aircraft'}: {request.get_cancel_reason_display().lower()}."
    if request.already_radioed:
        return "Already radioed: match this to the call you have. Launch nothing new."
    return OPENINGS[Kind(request.kind)]


def operator_script(
    request: Request, *, declines: list[dict[str, Any]], other_aircraft: list[str], lz_warnings: list[str]
) -> list[str]:
    incident, details, author = request.incident, request.details, request.author
    zone = incident.landing_zone
    facts: dict[str, Any] = lenient_facts(request.facts)[0]
    named = zone.get("name") or incident.name
    size = "length_ft" in zone and "width_ft" in zone and f"{zone['length_ft']:g} by {zone['width_ft']:g} ft"
    lines: dict[str, list[Any]] = {
        "From": [details.get("caller") or str(author), author.agency and author.agency.name],
        "Call back": [details.get("callback") or author.phone],
        "Nature": [details.get("nature"), facts.get("category")],
        "Scene": [incident.description, incident.point and spoken(incident.point)],
        "County": [incident.county],
        "Rendezvous" if zone.get("rendezvous") else "Landing zone": [
            named and f"{named.removesuffix(' LZ')} LZ",
            "latitude" in zone and spoken(Point(zone["latitude"], zone["longitude"])),
            size,
            *_phrases(zone, SURFACE),
        ],
        "LZ contact": [zone.get("contact")],
        "Frequency": [frequency_for(request)],
        "Hazards": hazards_of(incident) or ["none reported"],
        "LZ warnings": [warning.rstrip(".") for warning in lz_warnings],
        "Weather": _phrases(zone, WEATHER),
        "To fly": _phrases(
            details,
            {"patients": "{} patient(s)", "rescuers": "{} rescuer(s)", "patient_weight_kg": "{:g} kg"},
        ),
        "Patient": [*_phrases(facts, VITALS), *(FINDINGS[name] for name in facts.get("findings", []))],
        "Needs": [*details.get("equipment", []), details.get("resources")],
        "Destination": [details.get("destination")],
        "Aircraft asked for": [details.get("preferred_aircraft")],
        "Turned down for weather": [
            f"{decline['aircraft']} ({'aborted' if decline['aborted'] else 'declined'})"
            for decline in declines
            if decline["reason"] == "weather"
        ],
        "Also responding": other_aircraft,
    }
    said = [f"{label}: {', '.join(filter(None, parts))}." for label, parts in lines.items() if any(parts)]
    return [*(["DRILL. This is not a real call."] if request.drill else []), _opening(request), *said]
