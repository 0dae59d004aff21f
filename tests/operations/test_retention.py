from datetime import timedelta
from uuid import uuid4

from django.core.management import call_command
from django.utils import timezone

from ems_field.refusals.models import Refusal

NAMED = {"patient_name": "Jane Doe"}


def refusal_of(cast, *, days_ago):
    then = timezone.now() - timedelta(days=days_ago)
    content = {"refused": "care", "circumstances": {"age": 40}, "identifiers": NAMED}
    return Refusal.objects.create(
        id=uuid4(), region=cast.region, author=cast.medic, created_at=then, received_at=then, **content
    ).pk


def test_retention_removes_only_old_identifiers_and_keeps_the_statistics(kern):
    rows = [refusal_of(kern, days_ago=31), refusal_of(kern, days_ago=29)]
    call_command("apply_retention", "--days=30", "--dry-run")
    assert Refusal.objects.get(pk=rows[0]).identifiers == NAMED
    call_command("apply_retention", "--days=30")
    assert [Refusal.objects.get(pk=pk).identifiers for pk in rows] == [{}, NAMED]
    assert Refusal.objects.get(pk=rows[0]).circumstances == {"age": 40}
