import gc
import os
from collections.abc import Iterable
from typing import Any

from django.core.wsgi import get_wsgi_application
from django.db.backends.signals import connection_created
from django.http import HttpResponse
from django.urls import reverse

from ems_field.operations.chunked import state_body_length
from ems_field.operations.connections import close_with_its_thread

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ems_field.settings")
_django = get_wsgi_application()
connection_created.connect(close_with_its_thread)


def application(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
    if not state_body_length(environ):
        start_response("413 Content Too Large", [("Content-Type", "application/json")])
        return [b'{"code": "too_large", "detail": "The body is too large.", "field": "body"}']
    response = _django(environ, start_response)
    if not isinstance(response, HttpResponse):
        return response
    # Granian sends a list in one step. Anything else it streams, waiting for the interpreter at each turn.
    response.close()
    return [response.content]


# Loads every view now, or the first caller after a restart would wait for it.
reverse("admin:index")
# Start-up's objects live as long as the process. Scanning them in each garbage collection would pause calls.
gc.freeze()
# A board makes thousands of objects, nearly all freed without a collection.
gc.set_threshold(20_000)
