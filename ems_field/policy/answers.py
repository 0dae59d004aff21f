"""The evaluator's results. They are dicts, since they are stored and sent as they are."""

from typing import Annotated, Literal, NotRequired

from pydantic import Field
from typing_extensions import TypedDict

Verdict = Literal["indicated", "consider", "not_indicated", "excluded", "incomplete", "no_policy"]


class Note(TypedDict):
    clause: str
    text: str


class Reason(Note):
    met: Annotated[bool | None, Field(description="Null while it is unknown.")]


class Advice(Note):
    suggest: Annotated[str | None, Field(description="A better kind of request, if there is one.")]


class Need(Note):
    need: str


class Times(TypedDict):
    ground_total_min: float | None
    air_total_min: float | None
    saved_min: float | None
    latest_air_eta_min: float | None


class Assessment(TypedDict):
    verdict: Verdict
    times: Times
    reasons: list[Reason]
    missing: list[str]
    warnings: list[Note]
    # Release 1.0.0 stored none.
    consults: NotRequired[
        Annotated[list[Note], Field(description="Where the policy wants a physician's word.")]
    ]
