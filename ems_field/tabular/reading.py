"""The one reader of imported tables. It finds the header, and names the row and column of every fault."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from ems_field.errors import Problem, RefusedError
from ems_field.tabular.grids import Grid, grids, too_large, unreadable

T = TypeVar("T")
MAX_ROWS = 50_000  # Saving holds SQLite's write lock, for which a request waits only so long.
HEADER_WITHIN_ROWS = 30
PLACEHOLDERS = {"", "n/a", "#n/a", "na", "nan", "null", "not available", "unknown", "-", "--", "—"}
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

    def fault(self, column: str, cause: str) -> RowError:
        return RowError(f"Row {self.number}, column “{self.titles.get(column, column)}”: {cause}")

    def get(self, column: str, parse: Callable[[str], T]) -> T | None:
        """None for a blank. `parse` raises ValueError with the words that follow the value."""
        text = self.cells.get(column, "")
        if text.casefold() in PLACEHOLDERS and not (parse is str and text in NAMES_LIKE_PLACEHOLDERS):
            return None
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

    def locate(self, header: list[str]) -> dict[str, int]:
        keys = [name_key(title) for title in header]
        places = {}
        for column, others in self.columns.items():
            found = [keys.index(key) for key in map(name_key, [column, *others.split()]) if key in keys]
            if found:
                places[column] = found[0]
        return places

    def missing(self, header: list[str]) -> list[str]:
        places = self.locate(header)
        return [" or ".join(either) for either in self.required if not places.keys() & either]


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    ignored_columns: list[str]


def _table_under(header: list[str], header_number: int, grid: Grid, layout: Layout) -> Table:
    places = layout.locate(header)
    titles = {column: header[place] for column, place in places.items()}
    keys = [name_key(title) for title in header]
    for title in titles.values():
        if keys.count(name_key(title)) > 1:
            raise unreadable(f"Row {header_number}: two columns are named “{title}”. Remove one.")
    rows = []
    for number, cells in enumerate(grid, header_number + 1):
        if not any(cells) or cells == header:
            continue
        if any(cells[len(header) :]):
            raise unreadable(
                f"Row {number} has {len(cells)} values under {len(header)} columns. "
                "Put quotation marks round a value that holds the separator."
            )
        padded = cells + [""] * len(header)
        rows.append(Row(number, {column: padded[place] for column, place in places.items()}, titles))
        if len(rows) > MAX_ROWS:
            raise too_large(f"{MAX_ROWS:,} rows")
    return Table(rows, [title for title in header if title and title not in titles.values()])


def read_table(content: bytes, layout: Layout) -> Table:
    least_missing, tables, over_limit = layout.missing([]), [], None
    for grid in grids(content, MAX_ROWS):
        header = None
        try:
            for number, cells in enumerate(islice(grid, HEADER_WITHIN_ROWS), 1):
                least_missing = min(least_missing, missing := layout.missing(cells), key=len)
                if not missing:
                    header = (cells, number)
                    break
        except RefusedError as refusal:
            # Under a delimiter that is not the file's, quotes do not pair up and text splits anywhere.
            over_limit = refusal if refusal.problem is Problem.TOO_LARGE else over_limit
            continue
        if header:
            tables.append(_table_under(*header, grid, layout))
            if not content.startswith(b"PK\x03\x04"):
                break
    if not tables:
        raise over_limit or unreadable(f"The header row has no column for: {'; '.join(least_missing)}.")
    filled = [table for table in tables if table.rows] or tables[:1]
    if len(filled) > 1:
        raise unreadable("Several sheets hold such a table. Save each as a file of its own.")
    return filled[0]
