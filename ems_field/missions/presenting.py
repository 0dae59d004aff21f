"""Serializes a request for the API, the boards and webhooks."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple, cast

from django.utils import timezone

from ems_field.agencies.models import Person
from ems_field.missions import selectors
from ems_field.missions.alerts import crew_alerts, needs_dispatch
from ems_field.missions.answers import (
    BriefingLine,
    Cancellation,
    Decline,
    PolicyStep,
    RefusalNote,
    ToldRequest,
    Undo,
    Verdicts,
)
from ems_field.missions.briefing import Call, briefed_fields, briefing
from ems_field.missions.clocks import compare_again, running_clocks
from ems_field.missions.continuing import continued_as, first_asked, taken_over_by
from ems_field.missions.deadlines import sounding
from ems_field.missions.history import standing, undo_ends_at, undoable, undone_ids
from ems_field.missions.messages import messages_in, unread_by_crew
from ems_field.missions.models import LIVE, CancelReason, Event, Kind, Request, State
from ems_field.missions.script import script
from ems_field.missions.snapshots import snapshot_at, snapshots_of
from ems_field.missions.steps import steps_of
from ems_field.missions.timeline import describe_event, latest_correction, title_of
from ems_field.missions.tracked import aircraft_from, tracked
from ems_field.missions.transitions import available_actions, waiting_question
from ems_field.policy.assess import launch_advice

__all__ = ["Surroundings", "describe_event", "number_among", "present"]


def _cancellation(request: Request) -> Cancellation | None:
    if not request.cancel_reason:
        return None
    return {
        "reason": CancelReason(request.cancel_reason),
        "reason_label": CancelReason(request.cancel_reason).label,
        "phase": request.cancel_phase,
        "by": str(request.cancelled_by),
        "consulted": request.cancel_consulted,
    }


class Surroundings(NamedTuple):
    """Related rows needed to serialize a request. A board reads them for all its requests at once."""

    incident_events: list[Event]
    other_requests: list[Request]
    is_unwatched: bool


def surroundings_of(request: Request) -> Surroundings:
    others = selectors.incident_requests_except(request.incident_id, request.pk)
    return Surroundings(
        selectors.events_around(request, others),
        others,
        needs_dispatch(request) and not selectors.console_is_open(request.region),
    )


def number_among(request: Request, others: Sequence[Request]) -> int:
    """The same on every board and tablet, since it is said on the radio. `others` are on its incident."""
    return 1 + sum(other.received_at < request.received_at for other in others)


def _steps(request: Request) -> list[PolicyStep]:
    return [
        cast(PolicyStep, step.model_dump() | {"done": done and done._asdict()})
        for step, done, has_passed in steps_of(request)
        if done or not has_passed
    ]


def _refusal(request: Request, others: list[Request], incident_events: list[Event]) -> RefusalNote | None:
    """The patient's latest, on whichever of their requests it was recorded."""
    if not (refusals := [event for event in incident_events if event.action == "refusal"]):
        return None
    theirs = {one.pk for one in (request, *taken_over_by(request, others))}
    latest = next((event.data for event in reversed(refusals) if event.request_id in theirs), None)
    return {"refused": latest["refused"], "valid": latest["valid"]} if latest else None


def _verdicts(request: Request, others: list[Request]) -> Verdicts:
    snapshots = {snapshot.moment: snapshot for snapshot in snapshots_of(request)}
    own = {moment: snapshot.verdict for moment, snapshot in snapshots.items()}
    first = first_asked(request, others)
    earlier = None if first is request else snapshot_at(first, "request")
    at_first = earlier or snapshots.get("request")
    return {
        "at_request": own.get("request"),
        "at_first_request": at_first.verdict if at_first else None,
        "first_depended_on_extrication": at_first is not None and at_first.turns_on_extrication,
        "at_departure": own.get("departure"),
    }


def _undo(request: Request, now: datetime) -> Undo | None:
    """A step that changed the request is offered before an acknowledgement that followed it."""
    if not (steps := undoable(request, now)):
        return None
    step = steps[-1] if steps[-1].action != "acknowledge" else steps[0]
    return {"event_id": step.uuid, "words": title_of(step), "until": undo_ends_at(request, step)}


def present(
    request: Request,
    viewer: Person | None = None,
    surroundings: Surroundings | None = None,
    now: datetime | None = None,
) -> ToldRequest:
    """Three queries at most, and none with `surroundings`, given a request from `selectors.requests_in`."""
    now, incident, aircraft = now or timezone.now(), request.incident, request.aircraft
    incident_events, others, is_unwatched = surroundings or surroundings_of(request)
    request.history = events = [event for event in incident_events if event.request_id == request.pk]
    still_standing = standing(incident_events)
    declines: list[Decline] = [
        {
            "aircraft": event.data.get("aircraft"),
            "reason": event.data["reason"],
            "aborted": event.action == "abort",
        }
        for event in still_standing
        if event.action in ("decline", "abort")
    ]
    messages = messages_in(incident_events, {event.uuid for event in still_standing})
    undone = undone_ids(events)
    briefed, policy = briefed_fields(request), request.policy_version.policy
    call = Call.read(policy, briefed)
    lines, zone = briefing(call), call.place.zone
    comparison, flight = compare_again(request, now), tracked(request, now)
    return {
        **briefed,
        "id": request.pk,
        "region": request.region.slug,
        "kind": Kind(request.kind),
        "state": State(request.state),
        "state_label": State(request.state).label,
        "progress": request.progress,
        "is_live": request.state in LIVE,
        "drill": request.drill,
        "already_radioed": request.already_radioed,
        "linked_to": request.linked_to_id,
        "continued_as": continued_as(request, events),
        "policy_version": request.policy_version.number,
        "created_at": request.created_at,
        "received_at": request.received_at,
        "times_at": request.times_at,
        "state_at": request.state_at,
        "late_s": round((request.received_at - request.created_at).total_seconds()),
        "incident_id": incident.pk,
        "number": number_among(request, others),
        "incident_commander": str(incident.commander) if incident.commander else None,
        "landing_zone": zone.as_json(),
        "lz_status": call.place.lz_status,
        "lz_warnings": zone.warnings(policy),
        "frequency": call.frequency,
        "fact_problems": request.fact_problems,
        "assessment": request.assessment,
        "verdicts": _verdicts(request, others),
        "comparison": comparison,
        "commander": request.approval,
        "commander_question": request.commander_question if waiting_question(request) else None,
        "conflict": request.conflict,
        "cancellation": _cancellation(request),
        "unseen_changes": request.unseen_changes,
        "messages": messages,
        "steps": _steps(request),
        "undo": _undo(request, now),
        "undone": latest_correction(events),
        "before_arrival": launch_advice(policy, request.facts, request.kind, call.details.minutes_from_scene),
        "overdue": sounding(request, now),
        "refusal": _refusal(request, others, incident_events),
        "aircraft": aircraft.name if aircraft else None,
        "aircraft_from": aircraft_from(request, now),
        "aircraft_base": aircraft.base.name if aircraft and aircraft.base else None,
        "eta_min": request.eta_min,
        "eta_at": request.eta_at,
        **flight,
        "declines": declines,
        "other_aircraft": sorted(call.nearby.aircraft),
        "other_requests": [
            {"id": other.pk, "kind": Kind(other.kind), "state": State(other.state)} for other in others
        ],
        "briefing": [cast(BriefingLine, line._asdict()) for line in lines],
        "script": script(request, lines),
        "clocks": running_clocks(request, events, now),
        "alerts": crew_alerts(
            request,
            events,
            now,
            is_unwatched=is_unwatched,
            weather=bool(call.nearby.weather),
            ground_is_better=comparison["ground_is_better"],
            tracked_is_late=flight["tracked_is_late"],
            unread=[f"{one['from']}: “{one['note']}”" for one in unread_by_crew(messages)],
        ),
        "actions": available_actions(request, viewer) if viewer else [],
        "events": [
            {
                "id": event.uuid,
                "action": event.action,
                "actor": event.actor_name,
                "actor_id": event.actor_id,
                "at": event.at,
                "device_at": event.device_at,
                "title": title_of(event),
                "text": describe_event(event),
                "happened_at": event.took_place_at,
                "is_undone": str(event.uuid) in undone,
                "edits": event.data.get("edits", []),
                "is_late": bool(event.data.get("is_late")),
                "lz_change": event.data.get("lz_change"),
                "not_applied": sorted(event.data.get("not_applied", [])),
            }
            for event in events
        ],
    }
