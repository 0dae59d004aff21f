"""Keeps what was known when a request was made, when the patient left, and when it closed."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from ems_field.missions.briefing import asks_for_rescue
from ems_field.missions.columns import StoredJson
from ems_field.missions.consults import lacks_consult
from ems_field.missions.models import LIVE, Event, Request, State
from ems_field.missions.place import LandingZone
from ems_field.missions.values import Moment, Snapshot, details_of, without_blanks
from ems_field.policy.answers import Assessment
from ems_field.policy.assess import assess, turns_on_extrication
from ems_field.policy.facts import EnteredFacts, lenient_facts


def _judged_with_eta(request: Request, facts: EnteredFacts) -> tuple[str, bool]:
    """The verdict with dispatch's ETA, blank if still incomplete, and whether extrication could turn it."""
    if request.eta_at is None:
        return "", False
    policy, minutes = (
        request.policy_version.policy,
        (request.eta_at - request.times_at) // timedelta(minutes=1),
    )
    known = lenient_facts({**facts, "air_eta_min": max(0, minutes)}, policy)[0]
    verdict = assess(policy, known)["verdict"]
    return "" if verdict == "incomplete" else verdict, turns_on_extrication(policy, known, verdict)


def _snapshot(
    request: Request, moment: Moment, at: datetime, assessment: Assessment, facts: EnteredFacts
) -> Snapshot:
    policy, zone = request.policy_version.policy, LandingZone.read(request.incident.landing_zone)
    missing = assessment["missing"] if assessment["verdict"] == "incomplete" else []
    with_eta, is_open = "", False
    if "air_eta_min" in missing and moment != "request":
        with_eta, is_open = _judged_with_eta(request, facts)
    return Snapshot(
        moment=moment,
        at=at,
        verdict=assessment["verdict"],
        reasons=assessment["reasons"],
        times=assessment["times"],
        times_at=request.times_at,
        failed_landing_checks=zone.warnings(policy),
        is_override=details_of(request).override_reason is not None,
        turns_on_extrication=turns_on_extrication(policy, facts, assessment["verdict"]),
        lacks_consult=lacks_consult(assessment, request.details.get("consults")),
        is_rescue=facts.get("scene") == "unsafe" and asks_for_rescue(details_of(request)),
        lacks_only_eta=missing == ["air_eta_min"],
        verdict_with_eta=with_eta,
        eta_turns_on_extrication=is_open,
    )


def as_it_stands(request: Request, now: datetime) -> Snapshot:
    return _snapshot(request, "late", now, request.assessment, request.facts)


def facts_after_each(events: list[Event]) -> Iterator[tuple[Event, EnteredFacts]]:
    """Each event, with the facts as the crew had given them by then."""
    facts: StoredJson = {}
    for event in events:
        if event.action in ("create", "amend"):
            facts = without_blanks(facts | (event.data.get("facts") or {}))
        yield event, facts


def _replayed(request: Request) -> list[Snapshot]:
    """Release 1.0.0 kept no snapshots, but its events hold every fact as it was given."""
    taken: dict[Moment, Snapshot] = {}
    is_amended = any(event.action == "amend" and event.data.get("facts") for event in request.history)
    for event, facts in facts_after_each(request.history):
        reached: dict[Moment, bool] = {
            "request": True,
            "departure": event.action == "depart",
            "closing": event.to_state not in LIVE,
        }
        for moment in (
            moment for moment, is_reached in reached.items() if is_reached and moment not in taken
        ):
            assessment = assess(request.policy_version.policy, facts) if is_amended else request.assessment
            taken[moment] = _snapshot(request, moment, event.at, assessment, facts)
    return list(taken.values())


def snapshots_of(request: Request) -> list[Snapshot]:
    return _replayed(request) if request.snapshots is None else list(map(Snapshot.read, request.snapshots))


def snapshot_at(request: Request, moment: Moment) -> Snapshot | None:
    return next((snapshot for snapshot in snapshots_of(request) if snapshot.moment == moment), None)


def aborted_with_the_patient(request: Request) -> bool:
    return request.state == State.ABORTED and snapshot_at(request, "departure") is not None


def _flagged_for(snapshot: Snapshot) -> tuple[object, ...]:
    return (
        snapshot.verdict,
        bool(snapshot.failed_landing_checks),
        snapshot.is_override,
        snapshot.lacks_consult,
    )


def take_snapshots(request: Request, now: datetime) -> None:
    """Adds a snapshot for each moment newly reached, and for a late entry that could raise a new flag."""
    taken = snapshots_of(request)
    reached: dict[Moment, bool] = {
        "request": True,
        "departure": request.progress == State.TRANSPORTING,
        "closing": request.state not in LIVE,
    }
    had = {snapshot.moment for snapshot in taken}
    due = [moment for moment, is_reached in reached.items() if is_reached and moment not in had]
    taken += [_snapshot(request, moment, now, request.assessment, request.facts) for moment in due]
    if "closing" in had:
        late = as_it_stands(request, now)
        if all(_flagged_for(late) != _flagged_for(one) for one in taken if one.moment in ("closing", "late")):
            taken.append(late)
    request.snapshots = [snapshot.as_json() for snapshot in taken]
