"""One row a request, with NEMSIS 3.5 codes. These are coded fields, not a patient care report."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import islice
from uuid import UUID

from ems_field.missions.columns import StoredDetails
from ems_field.missions.consults import consultations
from ems_field.missions.history import undone_ids
from ems_field.missions.models import Event
from ems_field.policy.answers import Assessment
from ems_field.policy.assess import scores
from ems_field.policy.facts import EnteredFacts, findings_in, lenient_facts
from ems_field.policy.schema import Policy
from ems_field.refusals.models import Refusal
from ems_field.review import patients
from ems_field.review.nemsis import Ending, dispositions
from ems_field.review.periods import Period
from ems_field.review.refreshing import refresh_summaries
from ems_field.review.reports import INTERVALS

PLAIN = ["agency", "operator", "kind", "state", "cancel_reason", "cancel_phase", *INTERVALS]
PLAIN += ["predicted_eta_min", "actual_eta_min", "predicted_saved_min", "actual_saved_min"]
NEMSIS_TIMES = {
    "eTimes.03": "assign",
    "eTimes.05": "lift_off",
    "eTimes.06": "land",
    "eTimes.09": "depart",
    "eTimes.11": "complete",
    "eTimes.14": "confirm_cancel",
}
HEADER = ["id", "received_at", "verdict", "flags", *PLAIN, *NEMSIS_TIMES]
HEADER += ["eScene.11", "eDisposition.16", "eDisposition.27", "eDisposition.30"]
HEADER += ["destination", "findings", "facts", "scores", "consults"]
# Column: where it comes from.
ENDING = {
    "aircraft": "request__aircraft__name",
    **{name: name for name in ("transport", "met_criteria", "ground_cause", "refused")},
    **{name: name for name in ("patient_outcome", "iss", "severity", "necessity")},
    **{name: name for name in ("cancelled_by", "cancel_role", "cancel_agency", "cancelled_flight_min")},
    "skipped_steps": "skipped_steps",
}
HEADER += ENDING
JUDGED = ("request__policy_version", "request__facts", "request__details", "request__assessment")
BATCH = 500


def cell(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return round(value, 2) if isinstance(value, float) else value.strip() if isinstance(value, str) else value


def criteria_met(verdict: str, *, was_indicated: bool) -> bool | None:
    """Unknown where the policy had too few answers to judge."""
    return None if verdict == "incomplete" and not was_indicated else was_indicated


def patient_cells(
    policy: Policy, stored: EnteredFacts, details: StoredDetails, assessment: Assessment
) -> list[object]:
    """Uses ids, so that rewording a label splits no count. Leaves out advice, which may name someone."""
    facts = lenient_facts(stored, policy)[0]
    calls = consultations(assessment, details.get("consults"))
    return [
        details.get("destination"),
        (" ".join(findings_in(facts)) or "none") if "findings" in facts else None,
        "; ".join(f"{name}={value}" for name, value in facts.items() if name != "findings"),
        "; ".join(f"{name}={words}" for name, words in scores(policy, facts).items()),
        "; ".join(f"{call.clause}={'recorded' if call.is_recorded else 'missing'}" for call in calls),
    ]


def _moments(request_ids: list[UUID]) -> dict[tuple[UUID, str], datetime]:
    """When each request's NEMSIS steps took place. Columns, since making events was most of an export."""
    events = Event.objects.filter(request__in=request_ids)
    undone = undone_ids(list(events.filter(action="undo")))
    steps = events.filter(action__in=NEMSIS_TIMES.values()).exclude(uuid__in=undone)
    return {
        (request, action): Event(action=action, at=at, data={"happened_at": said}).took_place_at
        if said
        else at
        for request, action, at, said in steps.values_list("request", "action", "at", "data__happened_at")
    }


def export_rows(
    period: Period, *, with_identifiers: bool, times_as_text: bool = True
) -> Iterator[list[object]]:
    """With identifiers, each row ends with the names of the patients who refused."""
    refresh_summaries(region=period.region)
    place = ("request__incident__latitude", "request__incident__longitude")
    wanted = (
        period.summaries()
        .order_by("received_at")
        .annotate(severity=patients.SEVERITY)
        .values("pk", "received_at", "flags", "verdict", *place, *PLAIN, *JUDGED, *ENDING.values())
    )
    rows, zone = wanted.iterator(BATCH), period.region.zone
    policies = {
        version.pk: version.policy for version in period.region.policy_versions.exclude(published_at=None)
    }

    def local(at: datetime) -> datetime | str:
        moment = at.astimezone(zone).replace(microsecond=0)
        return moment.isoformat() if times_as_text else moment

    while batch := list(islice(rows, BATCH)):
        ids = [row["pk"] for row in batch]
        moments = _moments(ids)
        refusals = defaultdict(list)
        for refusal in Refusal.objects.filter(request__in=ids, region=period.region):
            refusals[refusal.request_id].append(refusal)
        for row in batch:
            request, (latitude, longitude) = row["pk"], (row[name] for name in place)
            flew = (request, "depart") in moments
            times = [
                moments.get((request, action)) if flew or action != "complete" else None
                for action in NEMSIS_TIMES.values()
            ]
            row["met_criteria"] = criteria_met(row["verdict"], was_indicated=row["met_criteria"])
            names = "; ".join(refusal.identifiers.get("patient_name", "") for refusal in refusals[request])
            yield [
                str(request),
                local(row["received_at"]),
                row["verdict"],
                row["flags"].strip(),
                *(cell(row[name]) for name in PLAIN),
                *(at and local(at) for at in times),
                None if latitude is None else f"{latitude:.6f},{longitude:.6f}",
                *dispositions(
                    Ending(*(row[name] for name in Ending._fields)),
                    [action for action in ("land", "depart") if (request, action) in moments],
                ),
                *patient_cells(policies[row[JUDGED[0]]], *(row[name] for name in JUDGED[1:])),
                *(cell(row[name]) for name in ENDING.values()),
                *([names] if with_identifiers else []),
            ]
