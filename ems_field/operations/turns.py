"""Keeps a burst of polls from slowing each other down."""

from threading import BoundedSemaphore

from django.http import HttpRequest, HttpResponse

from ems_field.agencies.middleware import View

POLLS_AT_ONCE = 2
# Drawing a board takes a hundred times what a tablet's poll does, so boards queue apart.
BOARDS_AT_ONCE = 1
# A poll that is stuck on the database holds the others up for no longer than this.
LONGEST_WAIT_S = 0.25


def polls_take_turns(get_response: View) -> View:
    """Threads pass the interpreter's lock around at every query, so many at once do less than two do.

    Writes never wait here. The remaining threads stay free for them, and for slow pages and exports.
    """
    polls, boards = BoundedSemaphore(POLLS_AT_ONCE), BoundedSemaphore(BOARDS_AT_ONCE)

    def middleware(request: HttpRequest) -> HttpResponse:
        turns = polls if request.path.startswith("/api/") else "HTTP_HX_REQUEST" in request.META and boards
        if not (request.method == "GET" and turns and turns.acquire(timeout=LONGEST_WAIT_S)):
            return get_response(request)
        try:
            return get_response(request)
        finally:
            turns.release()

    return middleware
