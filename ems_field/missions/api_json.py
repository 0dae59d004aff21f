"""Reads JSON bodies within limits, and words every refusal as JSON."""

import json
import math
import re
from typing import Any

from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse, JsonResponse
from ninja import NinjaAPI
from ninja.errors import HttpError, ValidationError
from ninja.parser import Parser

from ems_field.errors import Problem, RefusedError

LARGEST_BODY = 1_000_000
DEEPEST_NESTING = 16
TOO_BIG = RefusedError(Problem.TOO_LARGE, f"The body is over {LARGEST_BODY:,} bytes.", field="body")
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def _too_deep() -> RefusedError:
    return RefusedError(Problem.INVALID, f"The body is nested over {DEEPEST_NESTING} deep.", field="body")


def _storable(value: Any, depth: int = 0) -> Any:
    """Replaces what a database cannot hold, since a stray character must not stop a request."""
    if depth > DEEPEST_NESTING:
        raise _too_deep()
    match value:
        case str():
            return UNSTORABLE.sub("\ufffd", value)
        case float() if not math.isfinite(value) or abs(value) > 2**53:
            return str(value)
        case int() if abs(value) > 2**53:
            return f"{value:,}"
        case list():
            return [_storable(item, depth + 1) for item in value]
        case dict():
            return {_storable(name): _storable(item, depth + 1) for name, item in value.items()}
    return value


class LimitedParser(Parser):
    """Leaves what it read on the request, for api_ignored.py."""

    def parse_body(self, request: HttpRequest) -> dict[str, Any]:
        if len(request.body) > LARGEST_BODY:
            raise RequestDataTooBig
        try:
            body = _storable(json.loads(request.body))
        except RecursionError as error:
            raise _too_deep() from error
        if not isinstance(body, dict):
            raise RefusedError(Problem.INVALID, "The body must be a JSON object.", field="body")
        request.parsed_body = body  # type: ignore[attr-defined]
        return body


def error_answer(status: int, code: str, message: str, field: str | None = None) -> HttpResponse:
    return JsonResponse({"code": code, "detail": message, "field": field}, status=status)


def _refusal(request: HttpRequest, error: Any) -> HttpResponse:
    cause = error.__cause__ if isinstance(error, HttpError) and error.status_code == 400 else error
    match cause:
        case RequestDataTooBig():
            return _refusal(request, TOO_BIG)
        case RefusedError():
            return error_answer(cause.problem.value, cause.problem.name.lower(), cause.message, cause.field)
        case ValidationError():
            faults = {
                ".".join(str(part) for part in fault["loc"][1:] if part != "payload") or "body": fault["msg"]
                for fault in cause.errors
            }
            detail = "; ".join(
                f"{name}: {text.removeprefix('Value error, ')}" for name, text in faults.items()
            )
            return error_answer(422, "invalid", detail, next(iter(faults)))
        case HttpError():
            if cause.status_code == 401:
                return error_answer(401, "not_signed_in", "No valid token or sign-in came with this call.")
            return error_answer(cause.status_code, "refused", cause.message)
    return error_answer(422, "invalid", f"The body is not JSON: {cause}", "body")


def _reraise(request: HttpRequest, error: Any) -> HttpResponse:
    raise error


def answer_errors_as_json(api: NinjaAPI) -> None:
    for kind in (RefusedError, RequestDataTooBig, ValidationError, HttpError):
        api.add_exception_handler(kind, _refusal)
    # Left to the middleware, which turns a database fault into a 503.
    api.add_exception_handler(Exception, _reraise)
