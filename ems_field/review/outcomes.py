"""Records a patient's outcome, and copies it to the case's summary."""

from collections.abc import Collection
from uuid import UUID

from django.db import transaction
from django.db.models import OuterRef, Subquery
from django.utils import timezone

from ems_field.agencies.models import Person, Region
from ems_field.review.models import PatientOutcome, Summary

RECORDED = ("patient_outcome", "iss", "necessity")
BATCH = 500


def outcome_columns() -> dict[str, Subquery]:
    """For rows whose primary key is a case's id."""
    outcome = PatientOutcome.objects.filter(case_id=OuterRef("pk"), region=OuterRef("region"))
    return {name: Subquery(outcome.values(name)) for name in RECORDED}


def copy_to_summaries(region: Region, case_ids: Collection[UUID]) -> None:
    ids = list(case_ids)
    for start in range(0, len(ids), BATCH):
        recorded = PatientOutcome.objects.filter(region=region, case_id__in=ids[start : start + BATCH])
        Summary.objects.filter(pk__in=recorded.values("case_id"), region=region).update(**outcome_columns())


def note_entry(outcome: PatientOutcome, source: str) -> None:
    """Appends the outcome's present values to its history, so that a correction hides nothing."""
    outcome.history = [*outcome.history, [timezone.now().isoformat(), source, outcome.words]]


@transaction.atomic
def record_outcome(*, region: Region, case_id: UUID, by: Person, **values: object) -> None:
    outcome, _ = PatientOutcome.objects.select_for_update().get_or_create(region=region, case_id=case_id)
    for name, value in values.items():
        setattr(outcome, name, value)
    note_entry(outcome, str(by))
    outcome.save()
    copy_to_summaries(region, [case_id])
