"""Everything known of one request, as sections for the case page and its PDF."""

from collections.abc import Iterator
from datetime import datetime
from itertools import zip_longest
from operator import itemgetter

from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from ems_field.agencies.models import Person
from ems_field.geo.formats import ddm
from ems_field.missions.briefing import Call, briefing, hazard_words
from ems_field.missions.consults import consultations
from ems_field.missions.edits import label_and_unit
from ems_field.missions.history import standing, undone_ids
from ems_field.missions.models import Event, Kind, Request, State
from ems_field.missions.place import POSITION, Place
from ems_field.missions.snapshots import as_it_stands, snapshot_at, snapshots_of
from ems_field.missions.steps import steps_of
from ems_field.missions.timeline import describe_event
from ems_field.missions.values import Approval, Snapshot, details_of
from ems_field.policy.answers import Times
from ems_field.policy.assess import further_cautions, scores
from ems_field.policy.facts import MET
from ems_field.refusals.models import Refusal
from ems_field.refusals.record import in_words, read_refusal
from ems_field.review.flags import flag_labels
from ems_field.review.launches import broken_arrival_rules
from ems_field.review.models import Transport
from ems_field.review.outcome_admin import outcome_rows
from ems_field.review.reopening import first_change_after, missed_clocks
from ems_field.review.same_patient import taken_over_by, taken_over_from
from ems_field.review.transport import REFUSAL_NOT_VALID
from ems_field.review.verdicts import verdict_words
from ems_field.ui.pdf import Rows, Section

TIME_CHART = "Time chart"
MOMENTS = {"request": "at the request", "departure": "at departure"}
# Less than this between a tap and its arrival is an ordinary slow link.
DELAY_WORTH_SHOWING_S = 60


def _rows(values: dict[str, object]) -> Rows:
    """Labels come from the names: `patient_weight_kg` gives “Patient weight” and “80 kg”."""
    rows: Rows = []
    for name, value in values.items():
        label, unit = label_and_unit(name)
        if value not in (None, "", [], {}):
            text = "; ".join(map(in_words, value)) if isinstance(value, list) else in_words(value)
            rows.append((label[:1].upper() + label[1:], text + unit))
    return rows


def _local(request: Request | Refusal, moment: datetime) -> str:
    return f"{moment.astimezone(request.region.zone):%Y-%m-%d %H:%M:%S}"


def _state(request: Request) -> str:
    words = request.get_state_display()
    is_completed_launch = request.state == State.COMPLETED and request.kind == Kind.LAUNCH
    if is_completed_launch and request.summary.transport != Transport.AIR:
        words += ", with no patient recorded as flown"
    return words + (" (DRILL)" if request.drill else "")


def _overview(request: Request) -> Rows:
    incident, details = request.incident, dict(request.details)
    details.pop("consults", None)
    # Each estimate is marked among the facts.
    details.pop("estimated", None)
    if "origin" in details:
        origin = "call triage" if details["origin"] == "matrix" else in_words(details["origin"])
        details["origin"] = origin.replace("_", " ").capitalize()
    return _rows(
        {
            "state": _state(request),
            "made": f"{_local(request, request.created_at)} by {request.author}",
            "agency": request.summary.agency,
            "place": incident.description,
            "position": incident.point and ddm(incident.point),
            "county": incident.county,
            "hazards": incident.hazards,
            **details,
            "already_radioed": request.already_radioed or None,
            "commander": Approval.read(request.approval).words,
            "aircraft": request.aircraft and request.aircraft.name,
            "operator": request.summary.operator,
            "policy": str(request.policy_version),
            "ID": str(request.pk),
        }
    )


def _same_patient(request: Request, *, on_paper: bool) -> Iterator[tuple[str, object]]:
    others = [("Continues", earlier) for earlier in taken_over_from(request)]
    if later := taken_over_by(request):
        others.append(("Continued as", later))
    for label, other in others:
        words = f"{str(other.pk)[:8]}, made {_local(other, other.created_at)}: {other.get_state_display()}"
        page = reverse("admin:missions_request_change", args=[other.pk])
        yield label, words if on_paper else format_html('<a href="{}">{}</a>', page, words)


def _assessments(request: Request) -> Rows:
    """Each verdict with its reasons, unless they are those of the one before."""
    taken = [(MOMENTS[one.moment], one) for one in snapshots_of(request) if one.moment in MOMENTS]
    latest, last = as_it_stands(request, timezone.now()), taken[-1][1] if taken else None
    if last is None or (last.verdict, last.reasons) != (latest.verdict, latest.reasons):
        taken.append(("as amended", latest))
    elif verdict_words(last) != verdict_words(latest):
        taken.append(("as it stands", latest))
    rows: Rows = []
    shown = None
    for moment, known in taken:
        reasons = known.reasons
        rows.append((f"Verdict {moment}", verdict_words(known)))
        if reasons != shown and known.verdict != "no_policy":
            rows += [(reason["clause"], f"{MET[reason['met']]}: {reason['text']}") for reason in reasons]
        shown = reasons
    cautions = further_cautions(request.assessment)
    return rows + [(one["clause"], f"Caution on the latest facts: {one['text']}") for one in cautions]


def _last_known(request: Request) -> Snapshot | None:
    """The estimates at departure, or else at closing, so that a late entry cannot change them."""
    return snapshot_at(request, "departure") or snapshot_at(request, "closing")


def estimated_times(request: Request) -> Times:
    known = _last_known(request)
    return known.times if known else request.assessment["times"]


def _time_chart(request: Request) -> Rows:
    estimated = estimated_times(request)
    minutes = {
        "By ground, estimated": estimated["ground_total_min"],
        "By air, estimated": estimated["air_total_min"],
        "Saving, estimated": estimated["saved_min"],
        "Latest useful ETA": estimated["latest_air_eta_min"],
        "Saving, as flown against the ground estimate": request.summary.actual_saved_min,
        "ETA given by dispatch": request.summary.predicted_eta_min,
        "Assigned to landing": request.summary.actual_eta_min,
    }
    rows: Rows = [
        (label, f"{round(value, 1):g} min") for label, value in minutes.items() if value is not None
    ]
    if any(value is not None for value in estimated.values()):
        known = _last_known(request)
        rows.append(("Estimates count from", _local(request, (known or request).times_at)))
    return rows


def _facts(request: Request) -> Iterator[tuple[str, object]]:
    known, estimated = request.policy_version.policy.vocabulary.facts, details_of(request).estimated or []
    for name in dict.fromkeys([*filter(request.facts.__contains__, known), *request.facts]):
        fact, value = known.get(name), request.facts[name]
        if fact is None or name in request.fact_problems:
            problem = request.fact_problems.get(name, "not a known fact")
            yield fact.label if fact else name, f"{in_words(value)} (read as unknown: {problem})"
        elif isinstance(value, list):
            yield fact.label, "; ".join(fact.choices[each] for each in value) or "None"
        elif name in estimated and value is not None:
            yield fact.label, f"{in_words(value)} {fact.unit}, estimated by the app"
        elif value not in (None, ""):
            yield fact.label, fact.choices.get(str(value)) or f"{in_words(value)} {fact.unit}".strip()
    if any(known[name].group == "times" for name in request.facts if name in known):
        yield "These minutes count from", _local(request, request.times_at)


def _scores(request: Request) -> Rows:
    policy = request.policy_version.policy
    return [(policy.scores[name].label, words) for name, words in scores(policy, request.facts).items()]


def _consults(request: Request) -> Iterator[tuple[str, object]]:
    for call in consultations(request.assessment, request.details.get("consults")):
        said = f"“{call.advice}”" if call.advice else "advice not recorded"
        record = (
            f"{call.physician or 'A physician not named'}: {said}" if call.is_recorded else "Not recorded"
        )
        yield call.clause, f"{record}. {call.prompt}".strip()


def _landing_zone(request: Request) -> Rows:
    policy, zone = request.policy_version.policy, Place.of(request.incident).zone
    labels = {item.id: item.label for item in policy.landing_zone.checklist}
    told_apart = ("name", "hazards", "checklist", "checked_at", *POSITION)
    return _rows(
        {
            "name": zone.name,
            "warnings": zone.warnings(policy),
            "position": zone.point and ddm(zone.point),
            "hazards": list(map(hazard_words, zone.own_hazards)),
            **{name: value for name, value in zone.as_json().items() if name not in told_apart},
            "checked": [labels.get(item, item) for item, is_met in (zone.checklist or {}).items() if is_met],
        }
    )


def _tenths(minutes: float | None) -> float | None:
    return minutes and round(minutes, 1)


def _cancellation(request: Request) -> Rows:
    caveat = ", but the refusal was not valid" if request.summary.cancel_reason == REFUSAL_NOT_VALID else ""
    return _rows(
        {
            "reason": request.get_cancel_reason_display() + caveat,
            "phase": request.get_cancel_phase_display(),
            "asked_for_by": request.cancelled_by,
            "consulted": request.cancel_consulted,
            "their_agency": request.summary.cancel_agency,
            "flight_spent_min": _tenths(request.summary.cancelled_flight_min),
            "confirmed_in_min": _tenths(request.summary.confirm_cancel_min),
        }
    )


def _steps(request: Request) -> Rows:
    rows: Rows = []
    for step, done, has_passed in steps_of(request):
        outcome = "Skipped" if has_passed else "Not done yet"
        if done:
            outcome = f"{done.note or 'Done'} ({done.by}, {_local(request, done.at)})"
        rows.append((step.clause, f"{step.text}: {outcome}"))
    return rows


def _told(event: Event) -> str:
    text = f"{describe_event(event)} ({event.actor_name})"
    # A message's description is its note.
    if event.action != "message" and (note := event.data.get("note")):
        text += f": “{note}”"
    if event.device_at:
        delay_s = (event.at - event.device_at).total_seconds() + (event.clock_skew_s or 0)
        if delay_s >= DELAY_WORTH_SHOWING_S:
            text += f". Made {delay_s / 60:.0f} min earlier, by the device's clock"
    return text


def _timeline(request: Request) -> Rows:
    undone = undone_ids(request.history)
    lines = [
        (event.at, _told(event) + (". Later taken back" if str(event.uuid) in undone else ""))
        for event in request.history
    ]
    lines += [(reading.at, str(reading)) for reading in request.outside_readings.all()]
    lines += [(missed.at, missed.words) for missed in missed_clocks(request, timezone.now())]
    return [(_local(request, at), text) for at, text in sorted(lines, key=itemgetter(0))]


def review_rows(request: Request | Refusal) -> Rows:
    """Each entry, and whatever took a sign-off back."""
    entries = list(request.review_entries.select_related("author", "assignee"))
    rows: Rows = []
    is_signed_off = False
    for entry, following in zip_longest(entries, entries[1:]):
        words = f"Reopened. {entry}" if is_signed_off and not entry.signs_off else str(entry)
        rows.append((f"{_local(request, entry.at)}, {entry.author}", words))
        is_signed_off = entry.signs_off
        if not is_signed_off or isinstance(request, Refusal):
            continue
        change = first_change_after(request, entry.at, timezone.now())
        if change and (following is None or change.at < following.at):
            when = ", ".join(filter(None, [_local(request, change.at), change.by]))
            rows.append((when, f"Reopened by a change to the case. {change.words}"))
            is_signed_off = False
    return rows


def case_sections(request: Request, *, reader: Person, on_paper: bool) -> list[Section]:
    """Flags and the review are sections only on paper, because the page lays them out itself."""
    refusals = request.refusals.filter(region=request.region).select_related("region", "author")
    return [
        (
            "Request",
            [
                *_rows({"flags": flag_labels(request.summary.flags) if on_paper else None}),
                *_overview(request),
            ],
        ),
        ("Other requests for this patient", list(_same_patient(request, on_paper=on_paper))),
        ("Assessment", _assessments(request)),
        (
            "Rules against a launch before arrival",
            [*broken_arrival_rules(request, standing(request.history))],
        ),
        ("Patient's outcome", outcome_rows(request.region, request.pk)),
        ("Timeline", _timeline(request)),
        (TIME_CHART, _time_chart(request)),
        ("Facts", [*_facts(request), *_scores(request)]),
        ("Physician's consults", list(_consults(request))),
        ("Landing zone", _landing_zone(request)),
        ("Briefing, as it stands", [(line.label, line.words) for line in briefing(Call.of(request))]),
        ("Cancellation", _cancellation(request)),
        ("The policy's steps", _steps(request)),
        *(("Refusal", read_refusal(refusal, reader=reader, on_paper=on_paper)) for refusal in refusals),
        ("Review", review_rows(request) if on_paper else []),
    ]
