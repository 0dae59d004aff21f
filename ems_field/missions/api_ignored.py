"""Names the fields of a body that nothing read.

They are not refused, so that neither a newer tablet nor one misspelling stops a launch.
"""

import json
from collections.abc import Callable, Iterator
from functools import wraps

from django.http import HttpRequest, HttpResponse, JsonResponse
from pydantic import BaseModel

from ems_field.missions.schemas import MOST_LISTED, Action
from ems_field.positions.adsb import AdsbReport

LONGEST_PATH = 200
Route = Callable[..., HttpResponse]


def _unread(sent: object, read: object, prefix: str = "") -> Iterator[str]:
    if isinstance(sent, dict) and isinstance(read, BaseModel):
        for name, value in sent.items():
            if name in type(read).model_fields:
                yield from _unread(value, getattr(read, name), f"{prefix}{name}.")
            elif value not in (None, "", [], {}):
                yield f"{prefix}{name}"[:LONGEST_PATH]
    elif isinstance(sent, list) and isinstance(read, list):
        for position, (value, entry) in enumerate(zip(sent, read, strict=False)):
            yield from _unread(value, entry, f"{prefix}{position}.")


def name_ignored_fields(route: Route) -> Route:
    @wraps(route)
    def naming(request: HttpRequest, **arguments: object) -> HttpResponse:
        answer, payload = route(request, **arguments), arguments.get("payload")
        # A receiver's file comes as it is, with many keys that are of no use here.
        if payload is None or isinstance(payload, AdsbReport) or not isinstance(answer, JsonResponse):
            return answer
        unused = payload.unused if isinstance(payload, Action) else []
        if ignored := [*unused, *_unread(getattr(request, "parsed_body", None), payload)][:MOST_LISTED]:
            answer.content = json.dumps(json.loads(answer.content) | {"ignored": ignored})
        return answer

    return naming
