"""Answers a tablet's poll with 304 before the other middleware runs, which is most of what a poll costs.

Nobody is signed in here. The full path does that, and this remembers whom it found and the stored values that
it relied on. One query then shows whether those values, and the request, are still the same. Anything else
takes the full path, so no content is ever served from here, and a sign-out takes effect at once.
"""

import random
import re
import time
from typing import Any, NamedTuple
from uuid import UUID

from django.conf import settings
from django.db.models import CharField, DateTimeField, Expression, OuterRef, QuerySet, Subquery, UUIDField
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from ems_field.accounts.models import SignIn
from ems_field.agencies.middleware import View
from ems_field.agencies.models import Person
from ems_field.missions.api_access import is_within_lookups
from ems_field.missions.models import Activity, Event, Request
from ems_field.missions.polling import answer_if_unchanged
from ems_field.missions.selectors import Pulse, sighted_at
from ems_field.prepared import prepared

POLL = re.compile(r"/api/v1/requests/([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})")
# The full path also renews a sign-in. A range, so that tablets do not all take it in the same second.
REMEMBERED_S = (60, 120)
MOST_REMEMBERED = 10_000


class Remembered(NamedTuple):
    person: Person
    relied_on: list[Any]
    until: float


@prepared(CharField, DateTimeField, UUIDField)
def _pulse_and_sign_in(
    session_key: Expression, now: Expression, request_id: Expression
) -> QuerySet[SignIn, tuple[Any, ...]]:
    theirs = Request.objects.filter(pk=request_id, region=OuterRef(OuterRef("person__region")))
    events = Event.objects.filter(request__incident__in=theirs.values("incident"))
    return SignIn.objects.filter(
        session_key=session_key, expire_date__gt=now, person__is_active=True
    ).values_list(
        Subquery(events.order_by("-id").values("id")[:1]),
        Subquery(Activity.objects.filter(region=OuterRef("person__region")).values("console_seen_at")),
        sighted_at(request_id),
        "session_data",
        *(f"person__{name}" for name in ("username", "password", "region", "role", "agency")),
    )


def answer_unchanged_polls(get_response: View) -> View:
    known: dict[tuple[str, str | None], Remembered] = {}

    def middleware(request: HttpRequest) -> HttpResponse:
        sent = request.META
        poll = request.method == "GET" and "HTTP_AUTHORIZATION" not in sent and POLL.fullmatch(request.path)
        if not poll or not (session_key := request.COOKIES.get(settings.SESSION_COOKIE_NAME, "")).isalnum():
            return get_response(request)
        found = _pulse_and_sign_in(session_key, timezone.now(), UUID(poll[1]))
        if not found:
            return get_response(request)
        caller = (session_key, sent.get("HTTP_X_AUTHOR"))
        revision, console_seen_at, sighted, *relied_on = found[0]
        earlier = known.get(caller)
        if earlier and earlier.relied_on == relied_on and time.monotonic() < earlier.until:
            pulse = Pulse.read(revision, console_seen_at, sighted)
            unchanged = answer_if_unchanged(earlier.person, pulse, sent.get("HTTP_IF_NONE_MATCH"))
            return unchanged if unchanged and is_within_lookups(earlier.person) else get_response(request)
        response = get_response(request)
        if response.status_code in (200, 304) and isinstance(request.user, Person):
            if len(known) >= MOST_REMEMBERED:
                known.clear()
            known[caller] = Remembered(
                request.user, relied_on, time.monotonic() + random.uniform(*REMEMBERED_S)
            )
        return response

    return middleware
