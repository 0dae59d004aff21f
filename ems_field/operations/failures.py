"""The answers to an exception, raised in a view or in middleware, and to an unknown address."""

import errno
import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.http import escape_leading_slashes
from django.views import defaults

from ems_field.missions.api_json import error_answer

STORAGE_AWAY = "The server's database is unavailable or its disk is full. Nothing is confirmed as saved."
FAULT = "The server met a fault. Nothing is confirmed as saved."
JSON_PATHS = ("/api/", "/healthz", "/readyz", "/metrics")


def _is_storage_failure(error: BaseException | None) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    # PostgreSQL's `undefined_table`: the database is empty, as it is until a restore ends.
    if error and getattr(error.__cause__, "sqlstate", None) == "42P01":
        return True
    return isinstance(error, OperationalError | InterfaceError)


def server_error(request: HttpRequest) -> HttpResponse:
    """Never touches the database."""
    is_away = _is_storage_failure(sys.exception())
    status, code, detail = (503, "unavailable", STORAGE_AWAY) if is_away else (500, "fault", FAULT)
    if request.path.startswith(JSON_PATHS):
        response = error_answer(status, code, detail)
    else:
        retry = escape_leading_slashes(request.get_full_path()) if request.method == "GET" else None
        response = HttpResponse(
            render_to_string("500.html", {"detail": detail, "retry": retry}), status=status
        )
    response["Cache-Control"], response["Retry-After"] = "no-store", "2"
    return response


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith(JSON_PATHS):
        return error_answer(404, "not_found", "There is no such route. /api/v1/docs lists them.")
    return defaults.page_not_found(request, exception)
