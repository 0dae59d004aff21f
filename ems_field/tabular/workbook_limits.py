"""Measures each part of a workbook before openpyxl reads it, since a small file can unpack to any shape."""

import zipfile
from typing import IO, Any, NoReturn
from xml.parsers import expat

from ems_field.tabular.formulas import Formulas, attribute, is_set

MAX_COLUMNS = 300
MOST_CELLS = 2_000_000
# A cell of inline text is three elements.
MOST_ELEMENTS = 3 * MOST_CELLS + 1_000_000
# openpyxl holds one whole row or shared string in memory at a time.
MOST_IN_ONE_ROW = 50_000
# It keeps every other element, such as a style, until the workbook is closed.
MOST_KEPT = 200_000
MOST_SHARED_STRINGS = 1_000_000
LAST_ROW = 2**20
CHUNK_BYTES = 2**16
LONGEST_ELEMENT_BYTES = 2**20


class OverLimitError(Exception):
    """Its text is the limit, in words."""


def _refuse(limit: str) -> NoReturn:
    raise OverLimitError(limit)


class _Tally:
    """Counts one part's XML elements as expat reports them."""

    def __init__(self, *, is_streamed: bool) -> None:
        self.elements = self.cells = self.kept = self.in_row = self.depth = 0
        self.rows = {"row": LAST_ROW, "si": MOST_SHARED_STRINGS} if is_streamed else {}
        # openpyxl does not tell of these when it streams a sheet.
        self.hidden_rows: set[str] = set()
        self.formulas, self.awaits_calculation = Formulas(MAX_COLUMNS), False

    def start(self, name: str, attributes: list[str]) -> None:
        self.elements += 1
        if self.depth:
            self.formulas.note(self.depth, name, attributes)
            self.cells += self.depth == 1 and name != "t"
            self.depth += 1
            self.in_row += 1
            if self.in_row > MOST_IN_ONE_ROW:
                _refuse(f"{MOST_IN_ONE_ROW:,} cells and values in one row")
        elif self.rows.get(kind := name.rpartition(":")[2]):
            self.rows[kind] -= 1
            self.depth, self.in_row = 1, 0
            self.formulas.begin_row(attributes)
            if is_set(attributes, "hidden"):
                self.hidden_rows.add(attribute(attributes, "r")[:8])
        else:
            self.kept += 1
            if kind == "calcPr":
                self.awaits_calculation = is_set(attributes, "fullCalcOnLoad")

    def end(self, name: str) -> None:
        if self.depth:
            self.depth -= 1


class MeasuredArchive(zipfile.ZipFile):
    """Raises OverLimitError on opening a part that would take too much memory or time to read."""

    def __init__(self, file: IO[bytes]) -> None:
        super().__init__(file)
        self.measured: dict[tuple[str, bool], _Tally] = {}
        self.elements_read = 0

    def _measure(self, name: str, *, is_streamed: bool) -> _Tally:
        tally, parser, unbroken = _Tally(is_streamed=is_streamed), expat.ParserCreate(), 0
        parser.ordered_attributes = True
        parser.StartElementHandler, parser.EndElementHandler = tally.start, tally.end
        parser.StartDoctypeDeclHandler = lambda *_: _refuse("plain XML, with no document type")
        others = list(self.measured.values())
        with super().open(name) as part:
            while chunk := part.read(CHUNK_BYTES):
                before = tally.elements
                parser.Parse(chunk)
                unbroken = unbroken + len(chunk) if tally.elements == before else 0
                if unbroken > LONGEST_ELEMENT_BYTES:
                    _refuse("1 MB in one cell")
                if tally.kept + sum(each.kept for each in others) > MOST_KEPT:
                    _refuse(f"{MOST_KEPT:,} styles, links and other settings")
                cells = tally.cells + sum(each.cells for each in others)
                if cells > MOST_CELLS or tally.elements > MOST_ELEMENTS:
                    _refuse(f"{MOST_CELLS:,} cells")
        return tally

    def _admit(self, name: str, *, is_streamed: bool) -> None:
        if (name, is_streamed) not in self.measured:
            self.measured[name, is_streamed] = self._measure(name, is_streamed=is_streamed)
        # A sheet is opened twice, and any number of sheets can name the same part.
        self.elements_read += self.measured[name, is_streamed].elements
        if self.elements_read > 2 * MOST_ELEMENTS:
            _refuse(f"{MOST_CELLS:,} cells")

    def hidden_rows(self, name: str) -> set[str]:
        """Their numbers, in a sheet that has been opened."""
        return self.measured[name, True].hidden_rows

    def formulas(self, name: str) -> Formulas:
        """Those of a sheet that has been opened."""
        return self.measured[name, True].formulas

    @property
    def awaits_calculation(self) -> bool:
        """The program that wrote the workbook left its formulas to whichever opens it."""
        return any(part.awaits_calculation for part in self.measured.values())

    def open(self, name: Any, *args: Any, **kwargs: Any) -> IO[bytes]:
        self._admit(name, is_streamed=True)
        return super().open(name)

    def read(self, name: Any, pwd: bytes | None = None) -> bytes:
        self._admit(name, is_streamed=False)
        with super().open(name) as part:
            return part.read()
