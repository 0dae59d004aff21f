"""What an import did, or would do."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.db import models

from ems_field.tabular.reading import Header


@dataclass(frozen=True)
class Difference:
    field: "models.Field[Any, Any]"
    stored: object
    read: object
    zone: ZoneInfo

    def _in_words(self, value: object) -> str:
        if value is None or value == "":
            return "unknown"
        if isinstance(value, datetime):
            return f"{value.astimezone(self.zone):%Y-%m-%d %H:%M:%S}"
        if isinstance(value, bool):
            return "yes" if value else "no"
        return str(dict(self.field.flatchoices).get(value, value) if self.field.choices else value)

    @property
    def old(self) -> str:
        return self._in_words(self.stored)

    @property
    def new(self) -> str:
        return self._in_words(self.read)


@dataclass(frozen=True)
class Change:
    row: int
    name: str
    is_new: bool
    fields: list[Difference]


@dataclass(frozen=True)
class Skipped:
    place: str
    name: str
    reason: str

    def __str__(self) -> str:
        return f"{self.name} ({self.place.lower()})" if self.name else self.place


@dataclass(frozen=True)
class Word:
    """A value whose meaning a person may pick. `meaning` is one of `options`, or empty while it has none."""

    column: str
    text: str
    meaning: str
    options: Mapping[str, str]


@dataclass
class Outcome:
    changes: list[Change] = field(default_factory=list)
    unchanged: int = 0
    warnings: list[str] = field(default_factory=list)
    ignored_columns: list[str] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    header: Header = field(default_factory=Header)
    is_table_read: bool = False
    words: dict[tuple[str, str], Word] = field(default_factory=dict)
    # For an import that replaces every record, how many stored ones go.
    replaced: int | None = None

    @property
    def added(self) -> int:
        return sum(change.is_new for change in self.changes)

    @property
    def updated(self) -> int:
        return len(self.changes) - self.added

    @property
    def skipped_by_reason(self) -> list[tuple[str, list[Skipped]]]:
        """The rarest reason comes first, since it is the likeliest to be a surprise."""
        groups = defaultdict(list)
        for each in self.skipped:
            groups[each.reason].append(each)
        return sorted(groups.items(), key=lambda group: len(group[1]))

    def __str__(self) -> str:
        counts = f"{self.updated} updated, {self.unchanged} unchanged"
        counts = counts if self.replaced is None else f"{self.replaced} removed"
        return f"{self.added} added, {counts}{f', {len(self.skipped)} skipped' if self.skipped else ''}."
