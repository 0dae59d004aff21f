"""The models behind the OpenAPI document. Most are made from the TypedDicts in `answers.py`.

Routes send JSON without passing it through these, so a slip here can never withhold a receipt.
The generated tests hold the two together.
"""

from functools import cache, reduce
from operator import or_
from types import GenericAlias, UnionType
from typing import Annotated, Any, Literal, NotRequired, Union, get_args, get_origin

from pydantic import BaseModel, Field, create_model
from typing_extensions import is_typeddict

from ems_field.errors import Problem
from ems_field.missions import answers as told
from ems_field.missions.schemas import Details
from ems_field.policy import answers as judged


class Error(BaseModel):
    code: str
    detail: str = Field(description="Fit to show to a person.")
    field: str | None


BAD_BODY = (Problem.TOO_LARGE, Problem.INVALID)


def answers(successes: dict[int, Any], *problems: Problem) -> dict[int, Any]:
    """A route's `response`. Any route may find the caller signed out or barred, or the database away."""
    statuses = sorted({401, 403, 503, *(problem.value for problem in problems)})
    return successes | dict.fromkeys(statuses, Error)


def _with_models(hint: Any) -> Any:
    origin, parts = get_origin(hint), get_args(hint)
    if origin is NotRequired:
        return _with_models(parts[0]), None
    if origin is Annotated:
        documented = next((part.hint for part in parts if isinstance(part, told.DocumentedAs)), parts[0])
        return Annotated[_with_models(documented), *parts[1:]]
    if origin in (Union, UnionType):
        return reduce(or_, map(_with_models, parts))
    if origin is list:
        return GenericAlias(list, _with_models(parts[0]))
    return _model_of(hint) if is_typeddict(hint) else hint


@cache
def _model_of(shape: Any) -> Any:
    """A pydantic model with the fields of a TypedDict."""
    fields = {name: _with_models(hint) for name, hint in shape.__annotations__.items()}
    return create_model(shape.__name__, __doc__=shape.__doc__, __module__=__name__, **fields)


# Release 1.0.0 had a model under each of these names.
Times, Note, Reason, Assessment = map(
    _model_of, (judged.Times, judged.Note, judged.Reason, judged.Assessment)
)
Place, Comparison, Conflict = map(_model_of, (told.Place, told.Comparison, told.Conflict))
Cancellation, Decline, Deadline = map(_model_of, (told.Cancellation, told.Decline, told.Deadline))
Alert, Step, RequestEvent = map(_model_of, (told.Alert, told.Step, told.RequestEvent))
RequestSummary, Change = map(_model_of, (told.RequestSummary, told.Change))


class StoredRequest(_model_of(told.ToldRequest), Details):  # type: ignore[misc]
    pass


class LiveRequests(BaseModel):
    requests: list[StoredRequest]


class Changes(BaseModel):
    changes: list[Change]  # type: ignore[valid-type]
    cursor: int
    more: bool


class CoordinatesReading(BaseModel):
    status: Literal["ok", "confirm", "error"]
    latitude: float | None = Field(ge=-90, le=90)
    longitude: float | None = Field(ge=-180, le=180)
    message: str
