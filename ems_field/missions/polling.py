"""Answers a screen that asks after one request every second.

The ETag holds all that an answer depends on: the incident's latest event, the span of time in which no
deadline passes, whether a console was open, if that matters, and the time of the aircraft's position. So any
process can answer 304 cheaply.
"""

import json
from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple, Self
from uuid import UUID

from django.core.serializers.json import DjangoJSONEncoder
from django.http import HttpResponse, HttpResponseNotModified
from django.utils import timezone

from ems_field.agencies.models import Person
from ems_field.missions.alerts import needs_dispatch
from ems_field.missions.clocks import next_comparison_at
from ems_field.missions.deadlines import deadline_moments, steady_span
from ems_field.missions.history import undo_ends_at, undoable
from ems_field.missions.models import Request
from ems_field.missions.presenting import present
from ems_field.missions.readings import note_readings
from ems_field.missions.selectors import Pulse, pulse_of, request_in
from ems_field.missions.tracked import goes_stale_at
from ems_field.missions.transitions import available_actions


class Version(NamedTuple):
    revision: int
    # In seconds since 1970.
    since: float
    until: float
    # "open" or "closed", while the request waits for dispatch.
    console: str
    sighted: float = 0

    def etag(self, viewer: Person) -> str:
        return f'"{"_".join(map(str, (*self, viewer.pk)))}"'

    @classmethod
    def in_etag(cls, etag: str | None, viewer: Person) -> Self | None:
        try:
            parts = (etag or "").removeprefix("W/").strip('"').split("_")
            revision, since, until, console, sighted, owner = parts
            held = cls(int(revision), float(since), float(until), console, float(sighted))
            return held if int(owner) == viewer.pk else None
        except ValueError:
            return None

    def holds(self, pulse: Pulse) -> bool:
        return (
            pulse.revision == self.revision
            and pulse.sighted == self.sighted
            and self.since <= timezone.now().timestamp() < self.until
            and self.console in ("", "open" if pulse.console_is_open else "closed")
        )


def _turning_points(request: Request, now: datetime) -> Iterator[datetime | None]:
    yield next_comparison_at(request, now)
    yield goes_stale_at(request)
    yield from (undo_ends_at(request, event) for event in undoable(request, now))
    yield from deadline_moments(request)


class Told(NamedTuple):
    request: Request
    # All that is the same for every viewer, as JSON.
    shared: str
    version: Version


def _tell(viewer: Person, request_id: UUID, pulse: Pulse) -> Told:
    stored, now = request_in(viewer.region_id, request_id), timezone.now()
    told = present(stored, now=now)
    shared = {name: value for name, value in told.items() if name != "actions"}
    is_unwatched = any(alert["code"] == "no_console" for alert in told["alerts"])
    version = Version(
        pulse.revision or 0,
        *steady_span(_turning_points(stored, now), now),
        ("closed" if is_unwatched else "open") if needs_dispatch(stored) else "",
        float(pulse.sighted),
    )
    return Told(stored, json.dumps(shared, cls=DjangoJSONEncoder), version)


@lru_cache(maxsize=64)
def _latest_told(region_id: int | None, request_id: UUID) -> list[Told]:
    """Holds one answer, so that the screens on a request share the work of each change."""
    return []


def answer_if_unchanged(viewer: Person, pulse: Pulse, etag_held: str | None) -> HttpResponse | None:
    held = Version.in_etag(etag_held, viewer)
    if held and held.holds(pulse):
        return HttpResponseNotModified(headers={"ETag": held.etag(viewer), "Cache-Control": "no-store"})
    return None


def answer_poll(viewer: Person, request_id: UUID, etag_held: str | None) -> HttpResponse:
    pulse = pulse_of(viewer, request_id)
    if unchanged := answer_if_unchanged(viewer, pulse, etag_held):
        return unchanged
    latest = _latest_told(viewer.region_id, request_id)
    told = next((one for one in latest if etag_held and one.version.holds(pulse)), None)
    told = told or _tell(viewer, request_id, pulse)
    latest[:] = [told]
    note_readings(viewer, [told.request])
    body = (
        f'{told.shared.removesuffix("}")}, "actions": {json.dumps(available_actions(told.request, viewer))}}}'
    )
    headers = {"ETag": told.version.etag(viewer), "Cache-Control": "no-store"}
    return HttpResponse(body, content_type="application/json", headers=headers)
