"""Granian ends a thread that has been idle, and Django closes a connection only during a request."""

import os
import threading
from contextlib import suppress
from functools import cache
from queue import SimpleQueue
from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper

_this_thread = threading.local()
_orphans: SimpleQueue[Any] = SimpleQueue()


class _Owner:
    def __init__(self, driver: Any) -> None:
        self.driver = driver

    def __del__(self) -> None:
        # Closing it here would crash CPython 3.11: SQLite takes the interpreter's lock again, and giving
        # that back frees the ending thread's state while this frame still runs on it.
        _orphans.put(vars(self).pop("driver"))


def _close_orphans() -> None:
    while True:
        with suppress(Exception):
            _orphans.get().close()


@cache
def _start_closer(process_id: int) -> None:
    """Once in each process, since a fork takes no thread with it."""
    threading.Thread(target=_close_orphans, name=f"closer-{process_id}", daemon=True).start()


def close_with_its_thread(*, connection: BaseDatabaseWrapper, **kwargs: Any) -> None:
    """Django's wrapper is in a reference cycle, so it would stay open until the next full collection."""
    _start_closer(os.getpid())
    _this_thread.owner = _Owner(connection.connection)
