import gc
import os
from collections.abc import Iterable
from typing import Any

from django.core.wsgi import get_wsgi_application
from django.http import HttpResponse
from django.urls import reverse

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ems_field.settings")
_django = get_wsgi_application()


def application(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
    response = _django(environ, start_response)
    if not isinstance(response, HttpResponse):
        return response
    # Granian sends a list in one step. Anything else it streams, waiting for the interpreter at each turn.
    response.close()
    return [response.content]


# Loads every view now, or the first caller after a restart would wait for it.
reverse("admin:index")
# What start-up made lives as long as the process, and walking it would pause every call for each collection.
gc.freeze()
