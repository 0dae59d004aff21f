"""The lists that go to the authority with a performance report, as rows for export."""

from collections.abc import Iterator
from datetime import date, datetime

from django.db.models import F, Q

from ems_field.agencies.models import Region
from ems_field.ground.report import calls_between

Listing = tuple[list[str], Iterator[list[object]]]


def _local(values: tuple[object, ...], region: Region) -> list[object]:
    return [value.astimezone(region.zone) if isinstance(value, datetime) else value for value in values]


def responses(region: Region, first: date, last: date) -> Listing:
    """By priority, then from fastest to slowest."""
    columns = [
        "call_id",
        "priority",
        "zone",
        "municipality",
        "psap_notified",
        "emd_notified",
        "unit_notified",
        "on_scene",
    ]
    calls = (
        calls_between(region, first, last)
        .filter(on_scene__isnull=False)
        .order_by("priority", F("on_scene") - F("unit_notified"), "call_id")
    )
    rows = (
        [*_local(call, region), (call[-1] - call[-2]).total_seconds()]
        for call in calls.values_list(*columns).iterator()
    )
    return [*columns, "response_s"], rows


def mutual_aid(region: Region, first: date, last: date) -> Listing:
    columns = [
        *("call_id", "priority", "prioritized", "mutual_aid_agency", "mutual_aid_requested"),
        *("mutual_aid_unit_notified", "on_scene"),
    ]
    calls = calls_between(region, first, last).exclude(Q(mutual_aid_agency="") & Q(mutual_aid_requested=None))
    return columns, (
        _local(call, region) for call in calls.order_by("unit_notified").values_list(*columns).iterator()
    )


LISTINGS = {"responses": responses, "mutual-aid": mutual_aid}
