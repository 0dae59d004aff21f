"""Answers a screen that asks after one request every second."""

import json
import time
from functools import lru_cache
from uuid import UUID

from django.core.serializers.json import DjangoJSONEncoder
from django.http import HttpResponse, HttpResponseNotModified

from ems_field.agencies.models import Person
from ems_field.missions.models import Request
from ems_field.missions.presenting import present
from ems_field.missions.selectors import incident_revision, request_in
from ems_field.missions.transitions import available_actions

# Deadlines pass without any event, so an unchanged request is still told afresh this often.
FRESH_FOR_S = 5


def _told(region_id: int | None, request_id: UUID, version: str) -> tuple[Request, str]:
    """The request, and as JSON all that is the same for every viewer."""
    stored = request_in(region_id, request_id)
    shared = {name: value for name, value in present(stored).items() if name != "actions"}
    return stored, json.dumps(shared, cls=DjangoJSONEncoder)


# Every screen on a request learns of a change within the same second. The version is read from the database
# on each call, so what they share is never older than a 304 would leave them.
_told_once = lru_cache(maxsize=64)(_told)


def answer_poll(viewer: Person, request_id: UUID, etag_held: str | None) -> HttpResponse:
    # Offset by the request, so that screens do not all fall due in the same second.
    period = (int(time.time()) + request_id.int % FRESH_FOR_S) // FRESH_FOR_S
    revision = incident_revision(viewer, request_id)
    version = f"{revision}-{period}"
    headers = {"ETag": f'"{version}-{viewer.pk}"', "Cache-Control": "no-store"}
    if revision and etag_held and etag_held.removeprefix("W/") == headers["ETag"]:
        return HttpResponseNotModified(headers=headers)
    stored, told = (_told_once if etag_held else _told)(viewer.region_id, request_id, version)
    body = f'{told.removesuffix("}")}, "actions": {json.dumps(available_actions(stored, viewer))}}}'
    return HttpResponse(body, content_type="application/json", headers=headers)
