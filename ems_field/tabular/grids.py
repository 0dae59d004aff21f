"""Turns a file's bytes into grids of text: one per sheet, or one per delimiter that it might use."""

import codecs
import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import TYPE_CHECKING
from zipfile import ZipFile

from ems_field.errors import Problem, RefusedError
from ems_field.tabular.formats import Format, format_of
from ems_field.tabular.formulas import Formulas
from ems_field.tabular.workbook_limits import LAST_ROW, MAX_COLUMNS, MeasuredArchive, OverLimitError
from ems_field.tabular.writing import FORMULA_LIKE

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.cell import Cell, MergedCell

MAX_BYTES = 20 * 2**20
MAX_UNPACKED_BYTES = 200 * 2**20
# Blank cells beyond the last column are allowed, since spreadsheets save them, but not without end.
MOST_SEPARATORS_IN_A_LINE = 100_000
# A workbook's cells, blank ones included, plus the characters in them.
MOST_READ = 50_000_000
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}

# Almost any bytes decode as Windows-1252. UTF-8 sequences, a run of accents or a florin sign rule it out.
NOT_WINDOWS_1252 = re.compile(rb"\xc3[\x80-\xbf]|\xc2[\xa0-\xbf]|\xe2\x80[\x80-\xbf]|[\x80-\xff]{4}|\x83")
# A terminal's colour codes, control characters, and the half characters that JSON can spell.
UNPRINTABLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\ud800-\udfff]")

STRUCK, HIDDEN = "struck through", "hidden"

Grid = Iterator[list[str]]


class MarkedCells(list[str]):
    """A workbook's row that its author may have meant to take out. `mark` says how."""

    def __init__(self, cells: list[str], mark: str) -> None:
        super().__init__(cells)
        self.mark = mark


class Uncalculated(str):
    """Stands, as a blank, for a formula whose result the workbook does not hold."""

    address: str


def unreadable(message: str) -> RefusedError:
    return RefusedError(Problem.INVALID, message, field="file")


def too_large(limit: str, remedy: str = "Split it.") -> RefusedError:
    return RefusedError(Problem.TOO_LARGE, f"The file is over the limit of {limit}. {remedy}", field="file")


def _encodings(content: bytes) -> list[str]:
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return [encoding]
    if content[:200].count(0) > len(content[:200]) / 4:
        return ["utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]


def decode(content: bytes, *, unit: str = "Row") -> str:
    """The text of any imported file. `unit` is “Row” or “Line”, for messages."""
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding).replace("\ufeff", "").rstrip("\x1a")
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252" and (odd := NOT_WINDOWS_1252.search(content)):
            line = len(content[: odd.end()].splitlines())
            raise unreadable(f"{unit} {line} is in a mixed or unknown encoding. Save the file as UTF-8.")
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise unreadable(f"{unit} {line} holds a NUL character, so the file is damaged or is not text.")
        if not text.strip():
            raise unreadable("The file is empty.")
        return text
    raise unreadable("The file is not UTF-8, UTF-16 or Windows-1252 text. Save it as UTF-8.")


def tidy(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(UNPRINTABLE.sub("", text).split()))


def _unguarded(text: str) -> str:
    """Undoes the two ways in which an export keeps text from being read as a formula or a number."""
    if text.startswith("'") and FORMULA_LIKE.match(text):
        return text[1:]
    return text[2:-1] if re.fullmatch(r'="[^"]*"', text) else text


def _lines(text: str, delimiter: str) -> Iterator[str]:
    for number, line in enumerate(io.StringIO(text + "\n\0", newline=None)):
        if line.count(delimiter) > MOST_SEPARATORS_IN_A_LINE:
            raise too_large(f"{MAX_COLUMNS} columns")
        if number > LAST_ROW + 1:
            raise too_large(f"{LAST_ROW:,} lines")
        yield line


def _delimited(text: str, delimiter: str) -> Grid:
    lines, number = _lines(text, delimiter), 0
    try:
        for number, cells in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1):
            if cells == ["\0"]:
                return
            # `_lines` ends with a NUL. It lands inside a cell only if a quotation mark was never closed.
            if cells and cells[-1].endswith("\0"):
                raise unreadable(f"Row {number}: a quotation mark is never closed.")
            if "".join(cells[MAX_COLUMNS:]).strip():
                raise too_large(f"{MAX_COLUMNS} columns")
            yield [cell and tidy(_unguarded(cell)) for cell in cells[:MAX_COLUMNS]]
    except csv.Error as error:
        raise unreadable(f"Row {number + 1} cannot be read: {error}.") from error


def _cell_text(value: object) -> str:
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else tidy(str(value))


def _open_workbook(content: bytes, archive: MeasuredArchive) -> "Workbook":
    # Loaded only here, since it and NumPy would add to every web process's memory.
    from openpyxl.reader.excel import ExcelReader

    reader = ExcelReader(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    reader.archive = archive
    check_unpacked_size(reader.archive)
    with warnings.catch_warnings(action="ignore"):  # About styles and extensions, which we do not read.
        reader.read()
    return reader.wb


def _row_text(
    row: "Sequence[Cell | MergedCell]",
    number: int,
    formulas: Formulas,
    no_result: Sequence[str],
    hidden: set[str],
) -> list[str]:
    from openpyxl.utils import get_column_letter

    within, beyond = row[:MAX_COLUMNS], row[MAX_COLUMNS:]
    if any(map(_cell_text, {cell.value for cell in beyond})):
        raise too_large(f"{MAX_COLUMNS} columns")
    cells = ["" if cell.value is None else _cell_text(cell.value) for cell in within]
    for column in formulas.columns_in(number):
        if column <= len(cells) and cells[column - 1] in no_result:
            cells[column - 1] = formula = Uncalculated()
            formula.address = f"{get_column_letter(column)}{number}"
    if any(cell.value is not None and cell.has_style and cell.font.strike for cell in within):
        return MarkedCells(cells, STRUCK)
    return MarkedCells(cells, HIDDEN) if str(number) in hidden else cells


def _sheets(content: bytes, max_rows: int) -> Iterator[Grid]:
    read = 0
    try:
        archive = MeasuredArchive(io.BytesIO(content))
        for sheet in _open_workbook(content, archive).worksheets:
            if sheet.sheet_state != "visible":
                continue
            sheet.reset_dimensions()
            rows: list[list[str]] = []
            part = sheet._worksheet_path  # type: ignore[attr-defined]
            hidden, formulas = archive.hidden_rows(part), archive.formulas(part)
            # Some programs that calculate nothing store 0 as each formula's result.
            no_result = ("", "0") if archive.awaits_calculation else ("",)
            for number, row in enumerate(sheet.iter_rows()):
                cells = _row_text(row, number + 1, formulas, no_result, hidden) if row else []
                if number <= 2 * max_rows:
                    rows.append(cells)
                elif any(cells) or number > LAST_ROW:
                    raise too_large(f"{max_rows:,} rows")
                read += 1 + len(row) + sum(map(len, cells))
                if read > MOST_READ:
                    raise too_large(f"{MOST_READ:,} characters and blank cells")
            yield iter(rows)
    except OverLimitError as limit:
        raise too_large(str(limit)) from limit
    except RefusedError:
        raise
    except Exception as error:  # openpyxl passes on whatever zip, XML or lookup error a damaged file causes.
        raise unreadable("The file is not a readable XLSX workbook. Save it again as XLSX or CSV.") from error


def check_size(content: bytes) -> None:
    if len(content) > MAX_BYTES:
        raise too_large(f"{MAX_BYTES >> 20} MB")


def check_unpacked_size(archive: ZipFile) -> None:
    if sum(part.file_size for part in archive.filelist) > MAX_UNPACKED_BYTES:
        raise too_large(f"{MAX_UNPACKED_BYTES >> 20} MB unpacked")


def grids(content: bytes, max_rows: int) -> Iterator[Grid]:
    check_size(content)
    found = format_of(content)
    if found is Format.XLSX:
        return _sheets(content, max_rows)
    if found is not Format.TEXT:
        raise unreadable(f"This is {found.value}. Choose a table saved as CSV or XLSX.")
    text = decode(content)
    return (_delimited(text, delimiter) for delimiter in ",;\t|")
