"""Reading requests, within one region."""

from datetime import timedelta
from uuid import UUID

from django.db.models import Q, QuerySet
from django.utils import timezone

from ems_field.agencies.models import Person, Region
from ems_field.errors import Problem, RefusedError
from ems_field.missions.models import LIVE, Activity, Request

CONSOLE_NOTED_EVERY = timedelta(seconds=10)
# A hidden browser tab may be allowed to poll only once a minute.
CONSOLE_GONE_AFTER = timedelta(seconds=75)


def requests_in(region: Region | None) -> QuerySet[Request]:
    return Request.objects.filter(region=region).select_related(
        "region", "incident__commander", "policy_version", "author__agency", "aircraft__base", "cancelled_by"
    )


def live_requests(region: Region) -> QuerySet[Request]:
    return requests_in(region).filter(state__in=LIVE)


def request_for(person: Person, request_id: UUID) -> Request:
    request = requests_in(person.region).filter(pk=request_id).first()
    if request is None:
        raise RefusedError(Problem.NOT_FOUND, "There is no such request in your region.")
    return request


def region_revision(region: Region) -> int:
    return Activity.objects.filter(region=region).values_list("revision", flat=True).first() or 0


def note_console_open(region: Region) -> None:
    now = timezone.now()
    activity = Activity.objects.filter(region=region)
    # Reading first keeps most polls from queueing for the write lock.
    if not activity.filter(Q(console_seen_at__gt=now - CONSOLE_NOTED_EVERY)).exists():
        Activity.objects.update_or_create(region=region, defaults={"console_seen_at": now})


def console_is_open(region: Region) -> bool:
    return Activity.objects.filter(
        region=region, console_seen_at__gt=timezone.now() - CONSOLE_GONE_AFTER
    ).exists()
