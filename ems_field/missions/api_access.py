"""Who is calling the API."""

import time
from collections import Counter
from datetime import datetime
from functools import lru_cache
from urllib.parse import unquote

from django.conf import settings
from django.http import HttpRequest
from ninja.security import APIKeyCookie, HttpBearer
from ninja.utils import check_csrf

from ems_field.agencies.models import Person
from ems_field.agencies.tokens import person_holding
from ems_field.errors import Problem, RefusedError

LOOKUPS_A_MINUTE = 12_000
LONGEST_USERNAME = 150


class ApiRequest(HttpRequest):
    auth: Person


class BearerToken(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> Person | None:
        return person_holding(token)


class BrowserSignIn(APIKeyCookie):
    param_name = settings.SESSION_COOKIE_NAME

    def __init__(self) -> None:
        # Checked below instead, so that someone signed out gets 401 rather than a CSRF failure.
        super().__init__(csrf=False)

    def authenticate(self, request: HttpRequest, key: str | None) -> Person | None:
        person = request.user
        if not isinstance(person, Person) or "Authorization" in request.headers:
            return None
        # A queued item must not be uploaded under the next person to sign in.
        author = request.headers.get("X-Author")
        if author and person.username not in (author, unquote(author)):
            return None
        if check_csrf(request):
            raise RefusedError(Problem.FORBIDDEN, "The CSRF token is missing or stale.", field="X-CSRFToken")
        return person


def device_clock(request: HttpRequest) -> datetime | None:
    """The device's clock at the moment of sending. A bad one is ignored, never refused."""
    try:
        return datetime.fromisoformat(request.headers.get("X-Device-Time", ""))
    except ValueError:
        return None


def first_author(request: ApiRequest) -> str:
    """Who wrote an item that the caller hands over. A header, so that a replay has the same content."""
    given = unquote(request.headers.get("X-Written-By", ""))
    username = "".join(filter(str.isprintable, given))[:LONGEST_USERNAME]
    if username in ("", request.auth.username):
        return ""
    # An account renamed since must not strand what it left behind.
    return str(Person.objects.filter(region=request.auth.region_id, username=username).first() or username)


@lru_cache(maxsize=1)
def _lookups_in(minute: int) -> Counter[int]:
    """This process's, by person."""
    return Counter()


def is_within_lookups(person: Person) -> bool:
    """Counts one read."""
    lookups = _lookups_in(int(time.time() // 60))
    lookups[person.pk] += 1
    return lookups[person.pk] <= LOOKUPS_A_MINUTE


def count_lookup(person: Person) -> None:
    """Rate-limits reads. Requests and actions are never counted."""
    if not is_within_lookups(person):
        raise RefusedError(Problem.TOO_FAST, f"Over {LOOKUPS_A_MINUTE} look-ups in a minute. Wait a minute.")
