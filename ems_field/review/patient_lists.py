"""Two exports: patients with no outcome yet, and decisions to go by ground."""

from collections.abc import Iterator
from datetime import datetime
from heapq import merge
from operator import itemgetter
from typing import NamedTuple
from uuid import UUID

from ems_field.missions.columns import StoredDetails
from ems_field.policy.facts import EnteredFacts, lenient_facts
from ems_field.review import patients
from ems_field.review.exports import BATCH, cell, criteria_met, patient_cells
from ems_field.review.ground_decisions import with_outcomes
from ems_field.review.models import Transport
from ems_field.review.periods import Period

WORKSHEET = ["id", "time", "transport", "aircraft", "destination", "age_years", "sex"]
WORKSHEET += ["patient_outcome", "iss"]
OUTCOME = ["patient_outcome", "iss", "severity", "necessity"]
DECISIONS = ["id", "decided_at", "agency", "verdict", "met_criteria", "reason", "predicted_saved_min"]
DECISIONS += ["destination", "findings", "facts", "scores", "consults", *OUTCOME]


class Missing(NamedTuple):
    """A patient with no outcome. `cells` are what a hospital needs to find them."""

    at: datetime
    case_id: UUID
    iss: int | None
    cells: list[object]


def _to_find(
    transport: str, aircraft: str | None, details: StoredDetails, facts: EnteredFacts
) -> list[object]:
    age, sex = lenient_facts(facts)[0].get("age_years"), details.get("sex")
    if transport == Transport.AIR:
        return [transport, aircraft, details.get("destination"), age, sex]
    return [transport, None, details.get("ground_destination"), age, sex]


def _requests_missing(period: Period) -> Iterator[Missing]:
    missing = period.summaries().filter(patients.NO_OUTCOME).order_by("received_at")
    columns = ("transport", "request__aircraft__name", "request__details", "request__facts")
    for at, pk, iss, *known in missing.values_list("received_at", "pk", "iss", *columns).iterator(BATCH):
        yield Missing(at, pk, iss, _to_find(*known))


def _decisions_missing(period: Period) -> Iterator[Missing]:
    missing = patients.measured(patients.groups(period)[patients.NO_REQUEST], patients.MISSING)
    for at, pk, iss, known in missing.order_by("decided_at").values_list("decided_at", "pk", "iss", "known"):
        yield Missing(at, pk, iss, _to_find(Transport.GROUND.value, None, known, known.get("facts", {})))


def _refusals_missing(period: Period) -> Iterator[Missing]:
    missing = patients.measured(patients.groups(period)[patients.REFUSED_ALONE], patients.MISSING)
    columns = ("received_at", "pk", "iss", "circumstances")
    for at, pk, iss, known in missing.order_by("received_at").values_list(*columns):
        yield Missing(at, pk, iss, _to_find("", None, {}, known.get("facts", {})))


def worksheet_rows(period: Period) -> Iterator[list[object]]:
    """Patients whose outcome is missing, with enough for a hospital to find them. It imports as it is."""
    sources = (_requests_missing(period), _decisions_missing(period), _refusals_missing(period))
    for at, pk, iss, known in merge(*sources, key=itemgetter(0)):
        yield [str(pk), at.astimezone(period.region.zone).isoformat(timespec="minutes"), *known, None, iss]


def decision_rows(period: Period) -> Iterator[list[object]]:
    decisions = with_outcomes(period.decisions()).annotate(severity=patients.SEVERITY)
    related = decisions.select_related("author__agency").prefetch_related("policy_version")
    for each in related.order_by("decided_at").iterator(BATCH):
        details = each.known | {"destination": each.known.get("ground_destination")}
        yield [
            *(str(each.pk), each.decided_at.astimezone(period.region.zone).isoformat(timespec="seconds")),
            *(
                each.author.agency and each.author.agency.name,
                each.verdict,
                cell(criteria_met(each.verdict, was_indicated=each.verdict == "indicated")),
            ),
            *(each.reason, cell(each.assessment["times"]["saved_min"])),
            *patient_cells(each.policy_version.policy, details.get("facts", {}), details, each.assessment),
            *(getattr(each, name) for name in OUTCOME),
        ]
