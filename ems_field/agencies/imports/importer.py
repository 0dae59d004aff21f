"""What every import shares: all rows or none, nothing added twice, and a preview that writes nothing."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, ClassVar, Generic, TypeVar
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.db import IntegrityError, models

from ems_field.agencies.imports.saving import save_together
from ems_field.agencies.models import Person, Region
from ems_field.errors import Problem, RefusedError
from ems_field.tabular.grids import tidy
from ems_field.tabular.reading import Layout, Row, RowError, name_key, read_table

M = TypeVar("M", bound=models.Model)
Values = dict[str, Any]
FAULTS_SHOWN = 20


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


@dataclass
class Outcome:
    changes: list[Change] = field(default_factory=list)
    unchanged: int = 0
    warnings: list[str] = field(default_factory=list)
    ignored_columns: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        added = sum(change.is_new for change in self.changes)
        return f"{added} added, {len(self.changes) - added} updated, {self.unchanged} unchanged."


def _record_name(text: str) -> str:
    if name_key(text) in ("", "total", "totals", "grandtotal"):
        raise ValueError("does not name a record; remove the row")
    return text


def _differs(stored: object, read: object) -> bool:
    return (tidy(stored) if isinstance(stored, str) else stored) != read


class Importer(ABC, Generic[M]):
    """One run over one file. A blank cell is unknown, so it leaves a stored value as it is."""

    layout: ClassVar[Layout]  # Its first column names the record.

    def __init__(self, region: Region, file_name: str, by: Person | None = None) -> None:
        """`by` is whoever uploaded the file in admin. A command, run by the operator, has none."""
        self.by = by
        self._routine: list[str] = []
        self.region, self.file_name, self.outcome = region, file_name, Outcome()

    @abstractmethod
    def stored_records(self) -> dict[Hashable, M]: ...

    @abstractmethod
    def read(self, row: Row) -> tuple[Hashable, Values]:
        """The key of the row's record, and the values that the row gives it."""

    @abstractmethod
    def new_record(self) -> M: ...

    def finish(self, record: M, row: Row, values: Values) -> None:
        """Completes and checks a record that the row adds or changes."""

    def warn(self, row: Row, text: str, *, is_routine: bool = False) -> None:
        """Routine warnings come last, so that a long run of them hides no other."""
        (self._routine if is_routine else self.outcome.warnings).append(f"Row {row.number}: {text}")

    def _apply(self, record: M, row: Row, values: Values) -> bool:
        is_new, fields = record.pk is None, {each.name: each for each in record._meta.fields}
        differences = [
            Difference(fields[name], None if is_new else getattr(record, name), value, self.region.zone)
            for name, value in values.items()
            if is_new or _differs(getattr(record, name), value)
        ]
        if not differences:
            return False
        for difference in differences:
            setattr(record, difference.field.name, difference.read)
        self.finish(record, row, values)
        try:
            record.clean_fields(
                [each.name for each in record._meta.fields if each.is_relation or each.name not in values]
            )
        except ValidationError as error:
            name, messages = next(iter(error.message_dict.items()))
            raise row.fault(name, messages[0]) from error
        self.outcome.changes.append(Change(row.number, str(record), is_new, differences))
        return True

    def _changed_records(self, rows: list[Row]) -> list[M]:
        changed, faults = [], []
        seen: dict[Hashable, tuple[int, Values]] = {}
        for row in rows:
            try:
                column = next(iter(self.layout.columns))
                row.need(column, _record_name)
                key, read = self.read(row)
                values = {name: value for name, value in read.items() if value is not None}
                first_row, first_values = seen.setdefault(key, (row.number, values))
                if first_values != values:
                    raise row.fault(column, f"row {first_row} has the same one, with other values.")
                record = self.stored.get(key) or self.new_record()
                if first_row == row.number and self._apply(record, row, values):
                    changed.append(record)
                else:
                    self.outcome.unchanged += 1
            except RowError as fault:
                faults.append(str(fault))
        if faults:
            more = [f"And {len(faults) - FAULTS_SHOWN} more."] if len(faults) > FAULTS_SHOWN else []
            message = "\n".join(["Nothing was imported.", *faults[:FAULTS_SHOWN], *more])
            raise RefusedError(Problem.INVALID, message, field="file")
        return changed

    def run(self, *, content: bytes, preview: bool = False) -> Outcome:
        table = read_table(content, self.layout)
        self.outcome.ignored_columns = table.ignored_columns
        # Rows are checked before the write lock is taken, so that a long file does not hold up a request.
        self.stored = self.stored_records()
        changed = self._changed_records(table.rows)
        self.outcome.warnings += self._routine
        if not preview:
            try:
                self.save(changed)
            except IntegrityError as error:
                message = (
                    "Nothing was imported: one of these records was added or changed meanwhile. Try again."
                )
                raise RefusedError(Problem.CONFLICT, message) from error
        return self.outcome

    def save(self, records: list[M]) -> None:
        # Only what the file changed is written, so an edit made meanwhile to another field survives.
        save_together(
            (record, self.fields_to_save([each.field.name for each in change.fields]))
            for record, change in zip(records, self.outcome.changes, strict=True)
        )

    def fields_to_save(self, changed: list[str]) -> list[str]:
        """The changed fields, and those that `finish` derives from them."""
        return changed
