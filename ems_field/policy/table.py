"""The base of every table in a policy file, and the kinds of value they share."""

import tomllib
from importlib.resources import files
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StrictFloat, StrictInt, StringConstraints

Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=2000)]
Number = StrictInt | StrictFloat
Minutes = Annotated[Number, Field(ge=0, le=1440)]
Positive = Annotated[Number, Field(gt=0, le=100_000)]
Kind = Literal["launch", "standby", "status_check"]


class Table(BaseModel):
    # A misspelt key must be an error: ignoring it would silently keep the default.
    model_config = ConfigDict(frozen=True, extra="forbid")


class Note(Table):
    clause: str = ""
    text: Text


def packaged_toml(name: str) -> dict[str, Any]:
    return tomllib.loads((files("ems_field.policy") / name).read_text(encoding="utf-8"))


DEFAULTS = packaged_toml("defaults.toml")
