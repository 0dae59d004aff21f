"""Types for the JSON columns, so that a read by key is checked. `values.py` reads them whole, leniently."""

from collections.abc import Mapping
from typing import NotRequired, TypedDict, TypeVar

from django.db import models

T = TypeVar("T")
# An object that is stored, merged or passed on whole. To use its values, read it as a `values.Stored`.
StoredJson = dict[str, object]
JsonColumn = models.JSONField[T, T]
# Takes any object that a schema has accepted, and is read as a `T`.
ObjectColumn = models.JSONField[Mapping[str, object], T]


class StoredConsult(TypedDict):
    clause: str
    physician: NotRequired[str | None]
    advice: NotRequired[str | None]


class StoredDetails(TypedDict, total=False):
    """The `values.Details` that polls and exports read singly, since validating them all would be slow."""

    destination: str | None
    ground_destination: str | None
    sex: str
    stood_by: str
    consults: list[StoredConsult]


class StoredZone(TypedDict, total=False):
    """The same, for a `place.LandingZone`."""

    name: str
    latitude: float
    longitude: float
    rendezvous: bool
