"""Whether a dispatcher's console is open in a region. Each poll notes that one is."""

from datetime import datetime, timedelta

from django.db.models import BigIntegerField, Expression, QuerySet
from django.utils import timezone

from ems_field.agencies.models import Region
from ems_field.missions.models import Activity
from ems_field.prepared import prepared

CONSOLE_NOTED_EVERY = timedelta(seconds=10)
# A hidden browser tab may be allowed to poll only once a minute.
CONSOLE_GONE_AFTER = timedelta(seconds=75)


@prepared(BigIntegerField)
def _seen_at(region_id: Expression) -> QuerySet[Activity, datetime | None]:
    return Activity.objects.filter(region=region_id).values_list("console_seen_at", flat=True)


def is_recent(seen_at: datetime | None, period: timedelta = CONSOLE_GONE_AFTER) -> bool:
    # A time far ahead was stored before the clock was set back, and shows nothing.
    return seen_at is not None and abs(timezone.now() - seen_at) < period


def console_is_open(region: Region) -> bool:
    return any(map(is_recent, _seen_at(region.pk)))


def note_console_open(region: Region) -> None:
    # Reading first keeps most polls from queueing for the write lock.
    if not any(is_recent(seen_at, CONSOLE_NOTED_EVERY) for seen_at in _seen_at(region.pk)):
        Activity.objects.update_or_create(region=region, defaults={"console_seen_at": timezone.now()})
