"""CSV and XLSX export in flat memory. Text never becomes a formula, and numbers stay numbers."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from itertools import chain
from typing import IO, Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

# Text that already has apostrophes before the sign gains one too, so the reader can always drop exactly one.
FORMULA_LIKE = re.compile(r"'*[=+\-@\t\r]")


def _csv_value(value: object) -> object:
    if isinstance(value, str) and FORMULA_LIKE.match(value):
        return f"'{value}"
    return value.isoformat() if isinstance(value, date) else value


def csv_lines(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    line = io.StringIO()
    writer = csv.writer(line)
    for row in chain([header], rows):
        writer.writerow(map(_csv_value, row))
        yield line.getvalue()
        line.seek(0)
        line.truncate()


def _xlsx_value(sheet: Any, value: object) -> object:
    if isinstance(value, datetime) and value.tzinfo:
        value = value.isoformat()  # A spreadsheet's own times cannot hold an offset.
    if value is None or isinstance(value, int | float | date):
        return value
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", str(value)))
    cell.data_type = "s"
    return cell


def write_xlsx(file: IO[bytes], header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in chain([header], rows):
        sheet.append([_xlsx_value(sheet, value) for value in row])
    book.save(file)
