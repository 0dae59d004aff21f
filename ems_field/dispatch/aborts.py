"""The reports that are owed after a pilot's abort. A cancellation owes none."""

from datetime import datetime
from typing import NamedTuple

from django.utils import timezone

from ems_field.agencies.models import Region
from ems_field.missions.deadlines import deadlines
from ems_field.missions.models import Event, Request, State
from ems_field.missions.selectors import requests_in


class AbortReport(NamedTuple):
    request: Request
    reason: str
    due_at: datetime
    filed: Event | None

    @property
    def is_late(self) -> bool:
        return (self.filed.at if self.filed else timezone.now()) > self.due_at


def abort_reports(region: Region) -> list[AbortReport]:
    """Those still owed come first."""
    reports = []
    aborted = requests_in(region).filter(state=State.ABORTED, drill=False).order_by("-state_at")
    for request in aborted.prefetch_related("events"):
        first = {event.action: event for event in reversed(request.history)}
        reports += [
            AbortReport(request, first["abort"].data["reason"], deadline.due_at, first.get("report_abort"))
            for deadline in deadlines(request, request.history)
            if deadline.code == "abort_report"
        ]
    return sorted(reports, key=lambda report: report.filed is not None)
