"""Updates summaries from the events, off the write path, so that review never slows or fails a request.

A view calls `refresh_summaries` before it reads any, as do `flight_report` and `export_rows` for other
programs. The worker calls it too, only to keep that short.
"""

import logging
import threading
from uuid import UUID

from django.db import connection, transaction
from django.db.models import Count, Exists, F, OuterRef, Subquery
from django.utils.timezone import now

from ems_field.agencies.models import Aircraft, Person, Region
from ems_field.agencies.regional_admin import visible_regions
from ems_field.missions.models import Event, Request
from ems_field.missions.selectors import region_revision
from ems_field.refusals.models import Refusal
from ems_field.review.models import Bookmark, ReviewEntry, Summary
from ems_field.review.outcomes import RECORDED, copy_to_summaries
from ems_field.review.reopening import case_changes
from ems_field.review.same_patient import earlier_requests, first_incident_id
from ems_field.review.summaries import operator_of, summarize

logger = logging.getLogger(__name__)

BATCH = 500
REFRESH_EVERY_S = 30
# Once a summary exists, `add_review_entry` keeps its reviewer and sign-off, until the case changes.
REFRESHED = [
    each.name
    for each in Summary._meta.fields
    if each.name not in ("request", "signed_off", "reviewer", *RECORDED)
]


def _events_after(bookmark: Bookmark) -> list[tuple[int, UUID]]:
    # With a join in place of this subquery, SQLite starts from every request of the region.
    region = Subquery(Request.objects.filter(pk=OuterRef("request")).values("region"))
    unread = Event.objects.alias(region=region).filter(pk__gt=bookmark.event_id, region=bookmark.region_id)
    return list(unread.values_list("pk", "request__incident")[:BATCH])


def _changed_without_an_event(region: Region, *, was_written_to: bool) -> list[UUID]:
    """Incidents where a deadline has passed, or a refusal has arrived."""
    due = Summary.objects.filter(region=region, recheck_at__lt=now())
    incidents = list(due.values_list("request__incident", flat=True)[:BATCH])
    if was_written_to:
        of_cases = Refusal.objects.filter(region=region, drill=False, request__summary__region=region)
        counted = of_cases.values("request", "request__summary__refusals_read").annotate(arrived=Count("*"))
        unread = [
            row["request"] for row in counted.filter(arrived__gt=F("request__summary__refusals_read"))[:BATCH]
        ]
        incidents += Request.objects.filter(pk__in=unread).values_list("incident", flat=True)
    return incidents


def _requests_at(incidents: set[UUID]) -> list[Request]:
    """With those of any incident that one of them was moved from."""
    requests = list(
        Request.objects.filter(incident__in=incidents)
        .select_related("incident")
        .prefetch_related(
            "events",
            "refusals",
            "review_entries",
            "policy_version",
            "author__agency",
            "cancelled_by__agency",
            "aircraft",
        )
    )
    if left := set(map(first_incident_id, requests)) - incidents:
        return _requests_at(incidents | left)
    return requests


def _summaries(region: Region, incidents: set[UUID]) -> list[Summary]:
    """Summarizes whole incidents, because their requests share a name, a place and a landing zone."""
    fleet = Aircraft.with_unlisted.filter(region=region).values_list("name", "operator")
    moment, operators = now(), {name: operator_of(name, operator) for name, operator in fleet}
    requests = _requests_at(incidents)
    earlier = earlier_requests(requests)
    return [summarize(each, operators, moment, earlier.get(each.pk, ())) for each in requests]


def current_summary(request: Request) -> Summary:
    """Worked out afresh and not stored. It lacks the patient's outcome."""
    return next(each for each in _summaries(request.region, {request.incident_id}) if each.pk == request.pk)


def _reopen_changed(summaries: list[Summary]) -> None:
    """Asks the database again, so that a sign-off made since `summaries` were worked out stands."""
    cases = {summary.pk: summary.request for summary in summaries if not summary.signed_off}
    for pk in list(Summary.objects.filter(pk__in=cases, signed_off=True).values_list("pk", flat=True)):
        if changes := case_changes(cases[pk], now()):
            since = ReviewEntry.objects.filter(request=pk, at__gte=changes[-1].at)
            Summary.objects.filter(~Exists(since), pk=pk).update(signed_off=False)


def refresh_summaries(*, region: Region) -> None:
    while True:
        bookmark, _ = Bookmark.objects.get_or_create(region=region)
        # Read before the events, so that a write between the two is found by the next call.
        revision = region_revision(region)
        was_written_to = revision != bookmark.revision
        events = _events_after(bookmark) if was_written_to else []
        others = _changed_without_an_event(region, was_written_to=was_written_to)
        if not was_written_to and not others:
            return
        is_last_batch = len(events) < BATCH and len(others) < BATCH
        # Worked out before the transaction, which on SQLite makes every request wait.
        summaries = _summaries(region, {*others, *(incident for _, incident in events)})
        with transaction.atomic():
            is_first = Bookmark.objects.filter(region=region, turn=bookmark.turn).update(
                turn=F("turn") + 1,
                event_id=events[-1][0] if events else bookmark.event_id,
                revision=revision if is_last_batch else None,
            )
            if is_first:
                Summary.objects.bulk_create(
                    summaries, update_conflicts=True, unique_fields=["request"], update_fields=REFRESHED
                )
                copy_to_summaries(region, [summary.pk for summary in summaries])
                _reopen_changed(summaries)
        if is_first and is_last_batch:
            return


def refresh_visible_summaries(person: Person) -> None:
    for region in visible_regions(person).only("pk"):
        refresh_summaries(region=region)


def keep_refreshing(stop: threading.Event) -> None:
    while not stop.wait(REFRESH_EVERY_S):
        try:
            for region in Region.objects.all():
                refresh_summaries(region=region)
        except Exception:
            logger.exception("Review's summaries will be refreshed again later")
        finally:
            connection.close()
