"""Judges how a launch came about. It reads events, so that no later entry changes the answer."""

from ems_field.agencies.models import Role
from ems_field.missions.models import Event, Kind, Request
from ems_field.missions.snapshots import facts_after_each
from ems_field.policy.assess import launch_advice
from ems_field.policy.procedures import Advice


def _launching(request: Request, events: list[Event]) -> Event | None:
    if request.kind != Kind.LAUNCH or request.submitted_at is None:
        return None
    return next((event for event in reversed(events) if event.action in ("create", "upgrade")), None)


def dispatcher_upgraded_matrix_standby(request: Request, events: list[Event]) -> bool:
    launch = _launching(request, events)
    if launch is None or launch.action != "upgrade":
        return False
    asked = events[0].data
    is_from_matrix = asked.get("origin") == "matrix" or asked.get("triage_level")
    return bool(is_from_matrix) and launch.actor.role == Role.DISPATCHER


def started_against_matrix(request: Request, events: list[Event]) -> bool:
    """A CAD names the level and the zone, and need not say that it overrode them."""
    triage, asked = request.policy_version.policy.dispatch.triage, events[0].data
    advised = {
        cell.kind
        for cell in (triage.matrix if triage else ())
        if cell.level == asked.get("triage_level") and cell.zone == (asked.get("zone") or cell.zone)
    }
    return bool(advised) and asked.get("kind") not in advised


def _limits_a_launch(advice: Advice) -> bool:
    """False for advice that only permits or offers something, or whose grounds no fact records."""
    has_condition = "when" in advice.model_fields_set
    return has_condition and (advice.suggest not in (None, Kind.LAUNCH) or Kind.STANDBY in advice.kinds)


def broken_arrival_rules(request: Request, events: list[Event]) -> list[tuple[str, str]]:
    """The clause and text of each rule against this launch by a crew still on its way."""
    launch, policy = _launching(request, events), request.policy_version.policy
    limits = {
        advice.clause
        for advice in policy.requests.before_arrival
        if Kind.LAUNCH in advice.kinds and _limits_a_launch(advice)
    }
    if launch is None or not limits:
        return []
    until_launch = events[: events.index(launch) + 1]
    *_, (_, facts) = facts_after_each(until_launch)
    minutes_out = None
    for event in until_launch:
        if event.action in ("create", "amend", "upgrade") and "minutes_from_scene" in event.data:
            given = event.data["minutes_from_scene"]
            minutes_out = given and given - (launch.at - event.at).total_seconds() / 60
    advised = launch_advice(policy, facts, Kind.LAUNCH, minutes_out)
    return [(row["clause"], row["text"]) for row in advised if row["clause"] in limits]
