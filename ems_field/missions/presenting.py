"""A request as the API, the live pages and webhooks tell it."""

from typing import Any, NamedTuple

from django.utils import timezone

from ems_field.agencies.models import Person
from ems_field.missions import selectors
from ems_field.missions.alerts import crew_alerts, needs_dispatch
from ems_field.missions.clocks import compare_again, running_clocks
from ems_field.missions.continuing import continued_as
from ems_field.missions.models import LIVE, CancelReason, Event, Request, State
from ems_field.missions.script import frequency_for, operator_script
from ems_field.missions.transitions import available_actions
from ems_field.policy.landing import lz_warnings

EVENT_WORDS = {
    "create": "Request received",
    "approve": "Approved",
    "deny": "Denied",
    "send_now": "Sent on to dispatch",
    "acknowledge": "Acknowledged",
    "contact": "Operator called",
    "decline": "Declined",
    "no_aircraft": "No aircraft available",
    "assign": "Aircraft named",
    "update_eta": "ETA changed",
    "upgrade": "Launch asked for",
    "lift_off": "Lifted off",
    "land": "Landed",
    "depart": "Left the scene",
    "complete": "Completed",
    "cancel": "Cancellation asked for",
    "confirm_cancel": "Cancellation confirmed",
    "continue": "Cancellation withdrawn",
    "abort": "Aborted by the pilot",
    "amend": "Amended",
    "link": "Linked to an earlier call",
    "take_command": "Took command",
    "dispute": "Objection put to the commander",
    "conflict": "Conflict put to the commander",
    "settle": "Conflict settled",
    "report_abort": "Abort report filed",
    "ask_again": "Another aircraft asked for",
    "standby_released": "Stand-by aircraft sent elsewhere",
    "incident_changed": "Incident changed",
    "refusal": "Patient refusal recorded",
}


def describe_event(event: Event) -> str:
    data, parts = event.data, []
    if event.action != "create":
        eta = data.get("eta_min")
        reason = data.get("reason")
        parts = [
            data.get("aircraft"),
            eta is not None and f"ETA {eta:g} min",
            reason and reason.replace("_", " "),
            *data.get("changes", []),
            data.get("decision"),
            data.get("valid") is False and "not valid, call the base physician",
            data.get("asks_commander") and "waits for the commander",
        ]
    detail = ", ".join(filter(None, parts))
    return EVENT_WORDS[event.action] + (f": {detail}" if detail else "")


def _cancellation(request: Request) -> dict[str, Any] | None:
    if not request.cancel_reason:
        return None
    return {
        "reason": request.cancel_reason,
        "reason_label": CancelReason(request.cancel_reason).label,
        "phase": request.cancel_phase,
        "by": str(request.cancelled_by),
        "consulted": request.cancel_consulted,
    }


class Surroundings(NamedTuple):
    """What telling a request needs beyond its own row. A board reads them for all its requests at once."""

    incident_events: list[Event]
    other_requests: list[Request]
    is_unwatched: bool


def _surroundings_of(request: Request) -> Surroundings:
    return Surroundings(
        selectors.incident_events(request.incident_id),
        selectors.incident_requests_except(request.incident_id, request.pk),
        needs_dispatch(request) and not selectors.console_is_open(request.region),
    )


def present(
    request: Request, viewer: Person | None = None, surroundings: Surroundings | None = None
) -> dict[str, Any]:
    """Three queries at most, and none with `surroundings`, given a request from `selectors.requests_in`."""
    now, incident, aircraft = timezone.now(), request.incident, request.aircraft
    incident_events, others, is_unwatched = surroundings or _surroundings_of(request)
    events = [event for event in incident_events if event.request_id == request.pk]
    declines = [
        {"aircraft": event.data.get("aircraft"), "reason": event.data["reason"], "aborted": aborted}
        for event in incident_events
        if ((aborted := event.action == "abort") and event.data["reason"] == "weather")
        or event.action == "decline"
    ]
    other_aircraft = [other.aircraft.name for other in others if other.aircraft and other.state in LIVE]
    zone = incident.landing_zone
    warnings = lz_warnings(request.policy_version.policy, zone, bool(zone.get("night")))
    comparison = compare_again(request, now)
    return {
        **request.details,
        "id": request.pk,
        "region": request.region.slug,
        "kind": request.kind,
        "state": request.state,
        "state_label": State(request.state).label,
        "progress": request.progress,
        "is_live": request.state in LIVE,
        "drill": request.drill,
        "already_radioed": request.already_radioed,
        "linked_to": request.linked_to_id,
        "continued_as": continued_as(request, events),
        "author": str(request.author),
        "policy_version": request.policy_version.number,
        "created_at": request.created_at,
        "received_at": request.received_at,
        "times_at": request.times_at,
        "state_at": request.state_at,
        "late_s": round((request.received_at - request.created_at).total_seconds()),
        "incident_id": incident.pk,
        "incident_name": incident.name,
        "incident_commander": incident.commander and str(incident.commander),
        "location": incident.location,
        "county": incident.county,
        "hazards": incident.hazards,
        "landing_zone": zone,
        "lz_warnings": warnings,
        "frequency": frequency_for(request),
        "facts": request.facts,
        "fact_problems": request.fact_problems,
        "assessment": request.assessment,
        "comparison": comparison,
        "commander": request.approval,
        "commander_question": request.commander_question,
        "conflict": request.conflict,
        "cancellation": _cancellation(request),
        "unseen_changes": request.unseen_changes,
        "aircraft": aircraft and aircraft.name,
        "aircraft_base": aircraft and aircraft.base and aircraft.base.name,
        "eta_min": request.eta_min,
        "eta_at": request.eta_at,
        "declines": declines,
        "other_aircraft": other_aircraft,
        "other_requests": [{"id": other.pk, "kind": other.kind, "state": other.state} for other in others],
        "script": operator_script(
            request, declines=declines, other_aircraft=other_aircraft, lz_warnings=warnings
        ),
        "clocks": running_clocks(request, events, now),
        "alerts": crew_alerts(
            request,
            events,
            now,
            is_unwatched=is_unwatched,
            weather=any(decline["reason"] == "weather" for decline in declines),
            ground_is_better=comparison["ground_is_better"],
        ),
        "actions": available_actions(request, viewer) if viewer else [],
        "events": [
            {
                "id": event.uuid,
                "action": event.action,
                "actor": event.actor_name,
                "at": event.at,
                "device_at": event.device_at,
                "text": describe_event(event),
            }
            for event in events
        ],
    }
