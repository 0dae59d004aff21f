"""The answer to an exception, raised in a view or in middleware. It never touches the database."""

import errno
import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

STORAGE_AWAY = "The server's database is unavailable or its disk is full. Nothing is confirmed as saved."
FAULT = "The server met a fault. Nothing is confirmed as saved."
JSON_PATHS = ("/api/", "/healthz", "/readyz", "/metrics")


def _is_storage_failure(error: BaseException | None) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    return isinstance(error, OperationalError | InterfaceError)


def server_error(request: HttpRequest) -> HttpResponse:
    status, detail = (503, STORAGE_AWAY) if _is_storage_failure(sys.exception()) else (500, FAULT)
    headers = {"Cache-Control": "no-store", "Retry-After": "2"}
    if request.path.startswith(JSON_PATHS):
        return JsonResponse({"detail": detail}, status=status, headers=headers)
    return HttpResponse(render_to_string("500.html", {"detail": detail}), status=status, headers=headers)
