"""The shape of an amendment, once its schema has accepted it. An absent key changes nothing; null clears."""

from collections.abc import Mapping
from typing import NotRequired, cast

from typing_extensions import ReadOnly, TypedDict

from ems_field.missions.schemas import Amendable
from ems_field.policy.facts import EnteredFacts


class PlaceFields(TypedDict):
    """What a request, as the API takes or gives it, says of its place."""

    location: NotRequired[ReadOnly[Mapping[str, object] | None]]
    hazards: NotRequired[ReadOnly[list[str] | None]]
    landing_zone: NotRequired[ReadOnly[Mapping[str, object] | None]]
    facts: NotRequired[ReadOnly[EnteredFacts | None]]


class HazardsSeen(TypedDict, total=False):
    scene: list[str] | None
    landing_zone: list[Mapping[str, object]] | None


class Amendment(PlaceFields, total=False):
    """Any of the request's `schemas.Details` may stand beside these keys."""

    hazards_seen: HazardsSeen | None
    incident_name: str | None
    county: str | None
    mci: bool | None
    already_radioed: bool | None
    times_at: str | None


def as_amendment(payload: Amendable) -> Amendment:
    return cast(Amendment, payload.model_dump(mode="json", exclude_unset=True))
