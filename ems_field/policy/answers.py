"""What the evaluator answers. They are dicts, since they are stored and sent as they are."""

from typing_extensions import TypedDict


class Note(TypedDict):
    clause: str
    text: str


class Reason(Note):
    # None while it is unknown.
    met: bool | None


class Advice(Note):
    # A better kind of request, if there is one.
    suggest: str | None


class Need(Note):
    need: str


class Assessment(TypedDict):
    verdict: str
    times: dict[str, float | None]
    reasons: list[Reason]
    missing: list[str]
    warnings: list[Note]
    consults: list[Note]
