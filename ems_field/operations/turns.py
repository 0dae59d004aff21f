"""Runs a process's calls one after another, so that they do not slow each other down."""

import time
from threading import Lock

from django.http import HttpRequest, HttpResponse

from ems_field.agencies.middleware import View

# Longer than a poll or a write takes. An export, or a stuck call, then goes on beside the rest.
LONGEST_TURN_S = 0.1


class Turns:
    def __init__(self) -> None:
        self._line, self._running, self._ends_at = Lock(), Lock(), 0.0

    def take(self) -> Lock:
        """Waits until the last turn is over. Release the answer to end this one."""
        with self._line:
            self._running.acquire(timeout=max(0, self._ends_at - time.monotonic()))
            self._running, self._ends_at = Lock(), time.monotonic() + LONGEST_TURN_S
            self._running.acquire()
            return self._running


def polls_take_turns(get_response: View) -> View:
    """Threads pass the interpreter's lock around at every query, so many at once do less than one does.

    Above all, a write would wait for it again and again while it held the database's lock.
    """
    turns = Turns()

    def middleware(request: HttpRequest) -> HttpResponse:
        turn = turns.take()
        try:
            return get_response(request)
        finally:
            turn.release()

    return middleware
