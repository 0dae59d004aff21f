"""Works out a request's intervals and flags from its events."""

import unicodedata
from collections.abc import Sequence
from datetime import datetime

from ems_field.missions.history import standing
from ems_field.missions.models import Event, Request, State
from ems_field.missions.snapshots import as_it_stands, snapshot_at
from ems_field.missions.steps import steps_of
from ems_field.missions.values import details_of
from ems_field.review.flags import flags_for, met_criteria, missed_deadlines
from ems_field.review.models import Summary, Transport
from ems_field.review.reopening import first_change_after
from ems_field.review.transport import (
    cancel_reason,
    cancelled_flight_min,
    ground_cause,
    refusals_of,
    what_was_refused,
)
from ems_field.review.verdicts import verdict_words


def _minutes(start: datetime | None, end: datetime | None) -> float | None:
    return (end - start).total_seconds() / 60 if start and end and end >= start else None


def searchable(text: str) -> str:
    """Without case or accents, which SQLite cannot ignore by itself."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _search_text(request: Request) -> str:
    incident = request.incident
    parts = [
        incident.name,
        incident.description,
        details_of(request).nature,
        request.aircraft,
        request.author,
    ]
    return searchable(" ".join(str(part) for part in parts if part))


def _spaced(keys: list[str]) -> str:
    return f" {' '.join(keys)} " if keys else ""


def _eta_promised(events: list[Event]) -> Event | None:
    """The naming of the aircraft that landed. A correction after the landing promises no ETA."""
    landing = next((place for place, event in enumerate(events) if event.action == "land"), 0)
    return next((one for one in reversed(events[:landing]) if one.action in ("assign", "reassign")), None)


def operator_of(aircraft: str, operator: str) -> str:
    """An aircraft with none, as any unlisted one, is counted under its own name."""
    return operator or f"{aircraft} (operator not known)"


def summarize(
    request: Request, operators: dict[str, str], now: datetime, earlier: Sequence[Request] = ()
) -> Summary:
    """`operators` gives each aircraft's operator by its name. `earlier` requests had the patient before."""
    events = standing(request.history)
    at = {event.action: event.took_place_at for event in events}
    promised = _eta_promised(events)
    seen = [
        event.at
        for event in events
        if event.from_state == State.SUBMITTED
        and event.to_state not in (State.SUBMITTED, State.CANCEL_REQUESTED)
    ]
    # When dispatch skips to naming an aircraft, nothing says how long the operator took.
    calling = [
        event.at
        for event in events
        if event.action in ("decline", "contact")
        or (event.action == "acknowledge" and event.from_state == State.SUBMITTED)
    ]
    asked = [event.at for event in events if event.to_state == State.CANCEL_REQUESTED != event.from_state]
    departure = snapshot_at(request, "departure")
    judged = departure or snapshot_at(request, "closing") or as_it_stands(request, now)
    flown_min = _minutes(departure.times_at, at.get("complete")) if departure else None
    predicted_saved = actual_saved = None
    if (
        departure
        and flown_min is not None
        and (ground_min := departure.times.get("ground_total_min")) is not None
    ):
        predicted_saved = departure.times["saved_min"]
        # The drive never happened, so the ground side stays the crew's own estimate.
        actual_saved = ground_min - flown_min - request.policy_version.policy.times.air_offload_min
    deadlines = [] if request.drill else [due for _, due in missed_deadlines(request, request.history)]
    is_late = any(due < now for due in deadlines)
    flags = (
        []
        if request.drill
        else flags_for(request, events, actual_saved, missed_clock=is_late, earlier=earlier)
    )
    review = next(reversed(request.review_entries.all()), None)
    turndowns = [
        [event.action, event.data["reason"], operators.get(event.data.get("aircraft", ""), "")]
        for event in events
        if event.action in ("decline", "abort")
    ]
    refusals, canceller = refusals_of(request), request.cancelled_by
    refused = what_was_refused(refusals)
    cause = ground_cause(request, at, refused)
    # After an abort with the patient aboard, the request that is asked again counts the patient.
    is_flown = "depart" in at and "ask_again" not in at
    skipped = [due.step.id for due in steps_of(request) if due.is_skipped]
    return Summary(
        request=request,
        region_id=request.region_id,
        received_at=request.received_at,
        drill=request.drill,
        agency=request.author.agency.name if request.author.agency else "",
        operator=operator_of(request.aircraft.name, request.aircraft.operator) if request.aircraft else "",
        kind=request.kind,
        state=request.state,
        verdict=judged.verdict,
        verdict_words=verdict_words(judged),
        cancel_reason=cancel_reason(request, refusals),
        cancel_phase=request.cancel_phase,
        cancelled_by=str(canceller or ""),
        cancel_role=canceller.role if canceller else "",
        cancel_agency=canceller.agency.name if canceller and canceller.agency else "",
        cancelled_flight_min=cancelled_flight_min(request, at),
        met_criteria=met_criteria(request, *earlier),
        transport=Transport.AIR if is_flown else Transport.GROUND if cause else "",
        ground_cause=cause,
        refused=refused,
        refusals_read=len(refusals),
        skipped_steps=_spaced([] if request.drill else skipped),
        turndowns=turndowns or None,
        flags=_spaced(flags),
        recheck_at=min((due for due in deadlines if due >= now), default=None),
        search_text=_search_text(request),
        signed_off=bool(review and review.signs_off and not first_change_after(request, review.at, now)),
        reviewer_id=review.assignee_id if review else None,
        approval_min=next(
            (
                _minutes(request.received_at, event.at)
                for event in events
                if event.from_state == State.AWAITING_APPROVAL and event.action in ("approve", "deny")
            ),
            None,
        ),
        acknowledge_min=_minutes(request.submitted_at, seen[-1] if seen else None),
        assign_min=_minutes(calling[-1] if calling and calling[-1] >= seen[-1] else None, at.get("assign")),
        lift_off_min=_minutes(at.get("assign"), at.get("lift_off")),
        flight_in_min=_minutes(at.get("lift_off"), at.get("land")),
        scene_min=_minutes(at.get("land"), at.get("depart")),
        confirm_cancel_min=_minutes(asked[-1] if asked else None, at.get("confirm_cancel")),
        predicted_eta_min=promised.data.get("eta_min") if promised else None,
        actual_eta_min=_minutes(promised.at, at["land"]) if promised else None,
        predicted_saved_min=predicted_saved,
        actual_saved_min=actual_saved,
    )
