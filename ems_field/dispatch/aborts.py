"""A region's abort reports, owed and filed."""

from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import Q
from django.utils import timezone

from ems_field.agencies.models import Region
from ems_field.missions.abort_reports import reports_owed
from ems_field.missions.models import Event, Request, State
from ems_field.missions.selectors import requests_in


class AbortReport(NamedTuple):
    request: Request
    reason: str
    due_at: datetime
    filed: Event | None
    dropped_out: Event | None = None
    # A report answers the earliest that its request owes.
    is_next: bool = False

    @property
    def is_late(self) -> bool:
        return (self.filed.at if self.filed else timezone.now()) > self.due_at


def abort_reports(region: Region) -> list[AbortReport]:
    """Reports that are still owed come first."""
    reports = []
    endings = Event.objects.filter(Q(action="abort") | Q(action="decline", from_state=State.ASSIGNED))
    requests = requests_in(region).filter(pk__in=endings.values("request"), drill=False).order_by("-state_at")
    for request in requests.prefetch_related("events"):
        owed = reports_owed(request, request.history)
        allowed = timedelta(hours=request.policy_version.policy.dispatch.abort_report_hours or 0)
        first = next((event for event, filed in owed if not filed), None)
        reports += [
            AbortReport(request, event.data["reason"], event.at + allowed, filed, event, event is first)
            for event, filed in owed
        ]
    return sorted(reports, key=lambda report: report.filed is not None)
