"""Reads what one action needs from its payload."""

from collections.abc import Collection
from typing import TypeVar

from ems_field.errors import Problem, RefusedError
from ems_field.missions.schemas import Action

T = TypeVar("T")


def required(value: T | None, field: str) -> T:
    if value is None or value == "":
        raise RefusedError(Problem.INVALID, f"{field} is required.", field=field)
    return value


def reason_among(payload: Action, allowed: Collection[str]) -> str:
    if payload.reason is None or payload.reason not in allowed:
        raise RefusedError(Problem.INVALID, f"reason must be one of: {', '.join(allowed)}.", field="reason")
    return payload.reason
