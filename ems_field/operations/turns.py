"""Runs a process's calls one after another, so that they do not slow each other down."""

import time
from threading import Lock

from django.db import connection
from django.http import HttpRequest, HttpResponse

from ems_field.agencies.middleware import View

# Longer than a poll or a write takes. An export, or a stuck call, then goes on beside the rest.
LONGEST_TURN_S = 0.1


def _in_turn(get_response: View) -> View:
    line, running, ends_at = Lock(), Lock(), 0.0

    def serve(request: HttpRequest) -> HttpResponse:
        nonlocal running, ends_at
        with line:
            running.acquire(timeout=max(0, ends_at - time.monotonic()))
            running = own = Lock()
            ends_at = time.monotonic() + LONGEST_TURN_S
            own.acquire()
        try:
            return get_response(request)
        finally:
            own.release()

    return serve


def polls_take_turns(get_response: View) -> View:
    """Threads pass the interpreter's lock around at every query, so many at once do less than one does.

    Above all, a write would wait for it again and again while it held SQLite's lock.
    """
    polls = _in_turn(get_response)
    if connection.vendor == "sqlite":
        # A board or a write takes as long as fifty polls, so those join the polls' line one by one.
        pages = writes = _in_turn(polls)
    else:
        # Much of each call is spent waiting for PostgreSQL, and a write holds up only its own region.
        pages, writes = _in_turn(get_response), get_response

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.method != "GET":
            return writes(request)
        return (polls if request.path.startswith("/api/") else pages)(request)

    return middleware
