"""The base of every import. It saves all rows or none, adds nothing twice, and can preview."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import ClassVar, Generic, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.db import IntegrityError, models

from ems_field.agencies.imports.choices import SKIP, Choices, Options, OptionsForm, remember, remembered
from ems_field.agencies.imports.outcome import Change, Difference, Outcome, Skipped, Word
from ems_field.agencies.imports.saving import save_together
from ems_field.agencies.models import Person, Region
from ems_field.errors import Problem, RefusedError
from ems_field.tabular.grids import tidy
from ems_field.tabular.reading import HeaderError, Layout, Row, RowError, Table, name_key, read_table
from ems_field.tabular.values import DayFirstError, day, doubtful_date

# Release 1.0.0 had `Change`, `Difference` and `Outcome` here.
__all__ = ["Change", "Difference", "Importer", "Outcome", "SkipRowError", "Values"]

M = TypeVar("M", bound=models.Model)
# By the name of a model's field.
Values = dict[str, object]
FAULTS_SHOWN = 20
MOST_WORDS = 60


class SkipRowError(Exception):
    """A valid row that is not to be imported. The message is the reason, under which it is counted."""


class FaultyRowsError(RefusedError):
    def __init__(self, faults: list[str], *, may_be_skipped: bool) -> None:
        more = [f"And {len(faults) - FAULTS_SHOWN} more."] if len(faults) > FAULTS_SHOWN else []
        self.faults = [*faults[:FAULTS_SHOWN], *more]
        super().__init__(Problem.INVALID, "\n".join(["Nothing was imported.", *self.faults]), field="file")
        self.may_be_skipped = may_be_skipped


def _record_name(text: str) -> str:
    if name_key(text) in ("", "total", "totals", "grandtotal"):
        raise ValueError("does not name a record; remove the row")
    return text


def _differs(stored: object, read: object) -> bool:
    return (tidy(stored) if isinstance(stored, str) else stored) != read


class Importer(ABC, Generic[M]):
    """One run over one file. A blank cell is unknown, so it leaves a stored value as it is."""

    layout: ClassVar[Layout]  # Its first column names the record.
    date_columns: ClassVar[tuple[str, ...]] = ()
    formats: ClassVar[str] = "CSV, TSV or XLSX"
    guidance: ClassVar[str] = "A blank cell leaves a stored value as it is."
    options_form: ClassVar[type[forms.Form]] = OptionsForm

    def __init__(self, region: Region, file_name: str, by: Person | None = None) -> None:
        """`by` is whoever uploaded the file in admin. A command, run by the operator, has none."""
        self.by = by
        self._routine: list[str] = []
        self._faults: list[tuple[int, RowError]] = []
        self.marks: Mapping[int, str] = {}
        self.choices = Choices()
        self.options: Options = {}
        self.region, self.file_name, self.outcome = region, file_name, Outcome()

    @abstractmethod
    def stored_records(self) -> dict[Hashable, M]: ...

    @abstractmethod
    def read(self, row: Row) -> tuple[Hashable, Values]:
        """The key of the row's record, and the values that the row gives it."""

    @abstractmethod
    def new_record(self) -> M: ...

    def table(self, content: bytes, layout: Layout) -> Table:
        return read_table(content, layout)

    def prepare(self, rows: list[Row]) -> None:
        """Called with every row before any is read, for decisions that depend on other rows."""

    def combine(self, first_row: Row, earlier: Values, row: Row, values: Values) -> Values:
        """Merges the values of two rows that name one record. By default they must agree."""
        if earlier != values:
            cause = f"{first_row.place.lower()} has the same one, with other values."
            raise row.fault(self._naming_column, cause)
        self.outcome.unchanged += 1
        return earlier

    def finish(self, record: M, row: Row, values: Values) -> None:
        """Completes and checks a record that the row adds or changes."""

    def drawing(self) -> str | None:
        """A picture for the preview, as safe HTML."""
        return None

    def warn(self, row: Row, text: str, *, is_routine: bool = False) -> None:
        """Routine warnings come last, so that a long run of them hides no other."""
        (self._routine if is_routine else self.outcome.warnings).append(f"{row.place}: {text}")

    def meaning(
        self,
        row: Row,
        column: str,
        parse: Callable[[str], str],
        options: Mapping[str, str],
        *,
        always_ask: bool = False,
    ) -> str | None:
        """Like `Row.get`, but a person may pick a value's meaning from `options`, or skip its rows."""
        text = row.get(column, str)
        if text is None:
            return None
        key, picked, meaning = (column, text.casefold()), self.choices.meaning(column, text), None
        picked = picked if picked == SKIP or picked in options else None
        try:
            meaning = picked or row.get(column, parse)
        finally:
            is_new = key not in self.outcome.words
            if is_new and (picked or always_ask or not meaning) and len(self.outcome.words) < MOST_WORDS:
                self.outcome.words[key] = Word(column, text, meaning or "", options)
                if picked and picked != SKIP:
                    self.warn(row, f"“{text}” is read as {options[picked]} throughout, as was picked.")
        if meaning == SKIP:
            raise SkipRowError(f"“{row.titles[column]}” is “{text}”")
        return meaning

    @property
    def _naming_column(self) -> str:
        return next(iter(self.layout.columns))

    def name_of(self, row: Row) -> str:
        return row.cells.get(self._naming_column, "")

    @contextmanager
    def judging(self, row: Row) -> Iterator[None]:
        """Notes a row that is skipped or at fault, and carries on."""
        try:
            yield
        except SkipRowError as reason:
            self.outcome.skipped.append(Skipped(row.place, self.name_of(row)[:160], str(reason)))
        except RowError as fault:
            self._faults.append((row.number, fault))

    def settle_faults(self) -> None:
        faults = [fault for _, fault in sorted(self._faults, key=lambda each: each[0])]
        may_be_skipped = not any(isinstance(fault.__cause__, DayFirstError) for fault in faults)
        if faults and not (may_be_skipped and self.options.get("skip_faulty")):
            raise FaultyRowsError([*map(str, faults)], may_be_skipped=may_be_skipped)
        self.outcome.skipped += [Skipped(str(fault), "", "At fault") for fault in faults]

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

    def changed_records(self, rows: list[Row]) -> list[M]:
        """Fills in the outcome, with one change for each record returned."""
        self.prepare(rows)
        given: dict[Hashable, tuple[Row, Values]] = {}
        for row in rows:
            with self.judging(row):
                row.get(self._naming_column, _record_name)
                key, read = self.read(row)
                row.need(self._naming_column, str)
                values = {name: value for name, value in read.items() if value is not None}
                if key in given:
                    given[key] = given[key][0], self.combine(*given[key], row, values)
                else:
                    given[key] = row, values
        changed = []
        for key, (row, values) in given.items():
            with self.judging(row):
                record = self.stored.get(key) or self.new_record()
                if self._apply(record, row, values):
                    changed.append(record)
                else:
                    self.outcome.unchanged += 1
        self.settle_faults()
        return changed

    def _rows(self, content: bytes) -> list[Row]:
        try:
            table = self.table(content, replace(self.layout, picked=self.choices.columns))
        except HeaderError as refusal:
            self.outcome.header = refusal.header
            raise
        self.outcome.header, self.outcome.ignored_columns = table.header, table.ignored_columns
        self.outcome.is_table_read, self.marks = True, table.marks
        for mark in sorted(set(table.marks.values())):
            numbers = [str(number) for number, each in table.marks.items() if each == mark]
            more = f" and {len(numbers) - FAULTS_SHOWN} more" if len(numbers) > FAULTS_SHOWN else ""
            self.outcome.warnings.append(
                f"Rows that are {mark} are read too: {', '.join(numbers[:FAULTS_SHOWN])}{more}. "
                "Delete any that should not be."
            )
        for title in table.header.examples:
            if (column := self.choices.columns.get(name_key(title))) is not None:
                use = f"read as {column}" if column else "not read"
                self.outcome.warnings.append(f"Column “{title}” is {use}, as was picked.")
        dates = (row.cells.get(column, "") for row in table.rows for column in self.date_columns)
        if written := doubtful_date(dates):
            with suppress(ValueError):  # A date that cannot be read is its row's fault.
                read = f"{written} is {day(written):%d %B %Y}"
                self.outcome.warnings.append(f"Dates are read with the month first, so {read}.")
        return table.rows

    def run(self, *, content: bytes, preview: bool = False, choices: Choices | None = None) -> Outcome:
        """`choices` adds to those remembered from the region's earlier imports, and is remembered in turn."""
        subject = type(self).__name__
        earlier = remembered(self.region, subject)
        self.choices = earlier.updated_by(choices or Choices())
        self.options = self.choices.cleaned_options(self.options_form)
        rows = self._rows(content)
        # Rows are checked before the write lock is taken, so that a long file does not hold up a request.
        self.stored = self.stored_records()
        changed = self.changed_records(rows)
        self.outcome.warnings += self._routine
        if not preview:
            try:
                self.save(changed)
            except IntegrityError as error:
                message = (
                    "Nothing was imported: one of these records was added or changed meanwhile. Try again."
                )
                raise RefusedError(Problem.CONFLICT, message) from error
            if (self.choices.columns, self.choices.words) != (earlier.columns, earlier.words):
                remember(self.region, subject, self.choices)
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
