"""The one reader of imported tables. It finds the header, and names the row and column of every fault."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import TypeVar

from ems_field.errors import Problem, RefusedError
from ems_field.tabular.grids import Grid, MarkedCells, Uncalculated, grids, too_large, unreadable

T = TypeVar("T")
MAX_ROWS = 50_000  # Saving holds SQLite's write lock, for which a request waits only so long.
HEADER_WITHIN_ROWS = 30
PLACEHOLDERS = {"", "n/a", "#n/a", "na", "nan", "null", "not available", "unknown", "-", "--", "—"}
SPREADSHEET_ERRORS = {"#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}
NAMES_LIKE_PLACEHOLDERS = {"Na", "Nan", "Null"}


def name_key(text: str) -> str:
    """What is left of a name without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", text.casefold())


class RowError(Exception):
    """A fault in one row, worded for the person who made the file."""


@dataclass(frozen=True)
class Row:
    number: int
    cells: dict[str, str]
    titles: Mapping[str, str]

    @property
    def place(self) -> str:
        return f"Row {self.number}"

    def fault(self, column: str, cause: str) -> RowError:
        return RowError(f"{self.place}, column “{self.titles.get(column, column)}”: {cause}")

    def get(self, column: str, parse: Callable[[str], T]) -> T | None:
        """None for a blank. `parse` raises ValueError with words such as “is not a date”."""
        text = self.cells.get(column, "")
        if text.casefold() in PLACEHOLDERS and not (parse is str and text in NAMES_LIKE_PLACEHOLDERS):
            return None
        if text in SPREADSHEET_ERRORS or text.startswith("#####"):
            raise self.fault(column, f"“{text[:80]}” is a spreadsheet's error, not a value.")
        try:
            return parse(text)
        except ValueError as error:
            raise self.fault(column, f"“{text[:80]}” {error}.") from error

    def need(self, column: str, parse: Callable[[str], T]) -> T:
        value = self.get(column, parse)
        if value is None:
            raise self.fault(column, "a value is needed.")
        return value


@dataclass(frozen=True)
class Layout:
    """`columns` gives each column's other names, best first. Each of `required` lists alternatives."""

    columns: Mapping[str, str]
    required: Sequence[Sequence[str]]
    # Words that may follow any of a column's names, as “time” follows “dispatch”.
    endings: Mapping[str, str] = field(default_factory=dict)
    # The column that a person picked for a title's `name_key`, or "" for none. It overrules the names.
    picked: Mapping[str, str] = field(default_factory=dict)
    # Above MAX_ROWS only for an import that skips most rows, and limits those that it keeps.
    most_rows: int | None = None

    @cached_property
    def _keys(self) -> dict[str, list[str]]:
        keys = {}
        for column, others in self.columns.items():
            endings = [*self.endings.get(column, "").split(), ""]
            known = [name_key(name + ending) for name in [column, *others.split()] for ending in endings]
            picked = [key for key, choice in reversed([*self.picked.items()]) if choice == column]
            keys[column] = picked + [key for key in known if key not in self.picked]
        return keys

    def locate(self, header: list[str]) -> dict[str, int]:
        places = {name_key(title): place for place, title in reversed([*enumerate(header)])}
        found = {
            column: next((key for key in keys if key in places), "") for column, keys in self._keys.items()
        }
        return {column: places[key] for column, key in found.items() if key}

    def missing(self, header: list[str]) -> list[str]:
        places = self.locate(header)
        return [" or ".join(either) for either in self.required if not places.keys() & either]


@dataclass(frozen=True)
class Header:
    """A file's header row, for the page on which a person picks columns."""

    # Each title in the file, with a value from under it.
    examples: Mapping[str, str] = field(default_factory=dict)
    # The title that each of the layout's columns is read from.
    titles: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def over(cls, titles: list[str], first_row: list[str], layout: Layout) -> "Header":
        examples = dict(zip(titles, first_row + [""] * len(titles), strict=False))
        return cls(
            {title: example for title, example in examples.items() if name_key(title)},
            {column: titles[place] for column, place in layout.locate(titles).items()},
        )


class HeaderError(RefusedError):
    """No row names every needed column. `header` is the row that comes nearest."""

    def __init__(self, header: Header, missing: list[str]) -> None:
        message = f"The header row has no column for: {'; '.join(missing)}."
        super().__init__(Problem.INVALID, message, field="file")
        self.header = header


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    ignored_columns: list[str]
    header: Header = field(default_factory=Header)
    # By row number, whether a workbook's row is hidden or struck through.
    marks: Mapping[int, str] = field(default_factory=dict)


def _refuse_uncalculated(cells: Iterable[str]) -> None:
    for cell in cells:
        if isinstance(cell, Uncalculated):
            raise unreadable(
                f"Cell {cell.address} holds a formula whose result is not in the file. "
                "Open the workbook in a spreadsheet program, recalculate it and save it again."
            )


def _table_under(header: list[str], header_number: int, grid: Grid, layout: Layout) -> Table:
    _refuse_uncalculated(header)
    places = layout.locate(header)
    titles = {column: header[place] for column, place in places.items()}
    keys = [name_key(title) for title in header]
    for title in titles.values():
        if keys.count(name_key(title)) > 1:
            raise unreadable(f"Row {header_number}: two columns are named “{title}”. Remove one.")
    rows: list[Row] = []
    first_row: list[str] = []
    marks = {}
    for number, cells in enumerate(grid, header_number + 1):
        if not cells:
            continue
        _refuse_uncalculated(cells[place] for place in places.values() if place < len(cells))
        if not any(cells) or cells == header:
            continue
        if any(cells[len(header) :]):
            raise unreadable(
                f"Row {number} has {len(cells)} values under {len(header)} columns. "
                "Put quotation marks round a value that holds the separator."
            )
        first_row = first_row or cells
        if isinstance(cells, MarkedCells):
            marks[number] = cells.mark
        padded = cells + [""] * len(header)
        rows.append(Row(number, {column: padded[place] for column, place in places.items()}, titles))
        if len(rows) > (most_rows := layout.most_rows or MAX_ROWS):
            raise too_large(f"{most_rows:,} rows")
    ignored = [title for title in header if title and title not in titles.values()]
    return Table(rows, ignored, Header.over(header, first_row, layout), marks)


def _no_header(openings: list[list[list[str]]], layout: Layout) -> HeaderError:
    """Guesses the header among each grid's first rows: the most known names, then the most words."""

    def likeness(rows: list[list[str]]) -> tuple[int, int]:
        return len(layout.locate(rows[0])), sum(cell[:1].isalpha() for cell in rows[0])

    starts = [rows[start:] for rows in openings for start in range(len(rows))]
    titles, *below = max(starts, key=likeness, default=[[]])
    return HeaderError(Header.over(titles, next(filter(any, below), []), layout), layout.missing(titles))


def read_table(content: bytes, layout: Layout) -> Table:
    tables, over_limit = [], None
    openings: list[list[list[str]]] = []
    for grid in grids(content, layout.most_rows or MAX_ROWS):
        header = None
        opening: list[list[str]] = []
        openings.append(opening)
        try:
            for number, cells in enumerate(islice(grid, HEADER_WITHIN_ROWS), 1):
                opening.append(cells)
                if not layout.missing(cells):
                    header = (cells, number)
                    break
        except RefusedError as refusal:
            # Under a delimiter that is not the file's, quotes do not pair up and text splits anywhere.
            over_limit = refusal if refusal.problem is Problem.TOO_LARGE else over_limit
            continue
        if header:
            tables.append(_table_under(*header, grid, layout))
            # A workbook may have more sheets. A text file's other grids are only other delimiters.
            if not content.startswith(b"PK\x03\x04"):
                break
    if not tables:
        raise over_limit or _no_header(openings, layout)
    filled = [table for table in tables if table.rows] or tables[:1]
    if len(filled) > 1:
        raise unreadable("Several sheets hold such a table. Save each as a file of its own.")
    return filled[0]
