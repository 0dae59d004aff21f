"""Adds an entry to the review of a case or a refusal."""

from typing import TypedDict, Unpack

from django.db import transaction

from ems_field.agencies.models import Person
from ems_field.missions.models import Request
from ems_field.refusals.models import Refusal
from ems_field.review.models import ReviewEntry, Summary
from ems_field.review.refreshing import refresh_summaries


class Review(TypedDict, total=False):
    assignee: Person | None
    note: str
    outcome: str
    signs_off: bool


def add_review_entry(*, case: Request | Refusal, author: Person, **values: Unpack[Review]) -> ReviewEntry:
    if isinstance(case, Refusal):
        return ReviewEntry.objects.create(refusal=case, author=author, **values)
    refresh_summaries(region=case.region)
    entry = ReviewEntry(request=case, author=author, **values)
    with transaction.atomic():
        # Updated first: the row's lock orders two racing entries, so the queue shows the later one.
        Summary.objects.filter(request=case).update(signed_off=entry.signs_off, reviewer=entry.assignee)
        entry.save()
    return entry
