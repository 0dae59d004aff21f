"""Granian ends a thread that has been idle, and Django closes a connection only during a request."""

import threading
from contextlib import suppress
from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper

_this_thread = threading.local()


class _Closer:
    def __init__(self, driver: Any) -> None:
        self.driver = driver

    def __del__(self) -> None:
        with suppress(Exception):
            self.driver.close()


def close_with_its_thread(*, connection: BaseDatabaseWrapper, **kwargs: Any) -> None:
    """Django's wrapper is in a reference cycle, so it would stay open until the next full collection."""
    _this_thread.closer = _Closer(connection.connection)
