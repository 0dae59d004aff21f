"""CSV and XLSX export in flat memory. Text never becomes a formula, and numbers stay numbers."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import chain
from typing import Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

CHUNK_CHARACTERS = 2**16
CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
XLSX_MAX_ROWS = 2**20 - 1
SHEET = "xl/worksheets/sheet1.xml"
# A spreadsheet counts days from here. It is right from March 1900 on.
DAY_ZERO = datetime.fromisoformat("1899-12-30")
TIME_FORMAT = "yyyy-mm-dd hh:mm:ss"
# The workbook's only style besides the default.
TIME_STYLE = 1
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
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


def _joined(pieces: Iterable[str]) -> Iterator[bytes]:
    """A server compresses and sends each chunk by itself, so a row at a time would be slow."""
    chunk = io.StringIO()
    for piece in pieces:
        chunk.write(piece)
        if chunk.tell() >= CHUNK_CHARACTERS:
            yield chunk.getvalue().encode()
            chunk = io.StringIO()
    yield chunk.getvalue().encode()


def csv_chunks(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    """For download: without the byte-order mark, Excel misreads UTF-8."""
    return _joined(chain(["\ufeff"], csv_lines(header, rows)))


def _cell(place: str, value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f'<c r="{place}"><v>{value}</v></c>'
    if isinstance(value, datetime):
        # A spreadsheet's times hold no offset, so this is the time on the clock of its own zone.
        days = (value.replace(tzinfo=None) - DAY_ZERO) / timedelta(days=1)
        return f'<c r="{place}" s="{TIME_STYLE}"><v>{days}</v></c>'
    text = escape(NOT_IN_XML.sub("", value.isoformat() if isinstance(value, date) else str(value)))
    return f'<c r="{place}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def _column_letters(header: Sequence[str]) -> list[str]:
    # Loaded only for a workbook, since it and NumPy would add to every web process's memory.
    from openpyxl.utils import get_column_letter

    return [get_column_letter(number + 1) for number in range(len(header))]


def _sheet(empty: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    before, after = re.split(r"<sheetData ?/>|<sheetData></sheetData>", empty)
    letters = _column_letters(header)
    yield f"{before}<sheetData>"
    for number, row in enumerate(chain([header], rows), 1):
        cells = (
            _cell(f"{letter}{number}", value)
            for letter, value in zip(letters, row, strict=True)
            if value not in (None, "")
        )
        yield f'<row r="{number}">{"".join(cells)}</row>'
    yield f"</sheetData>{after}"


def _empty_workbook(header: Sequence[str]) -> ZipFile:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book, file = Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    sheet.freeze_panes = "A2"
    for letter in _column_letters(header):
        sheet.column_dimensions[letter].width = 24
    sample = WriteOnlyCell(sheet)
    sample.number_format = TIME_FORMAT
    # Reading the id is what adds the style to the workbook.
    style = sample.style_id
    assert style == TIME_STYLE
    book.save(file)
    return ZipFile(file)


class _Pipe(io.RawIOBase):
    """Holds what is written until it is taken. It cannot seek, so a zip is written front to back."""

    held = b""

    def write(self, data: Any) -> int:
        self.held += data
        return len(data)

    def take(self) -> bytes:
        taken, self.held = self.held, b""
        return taken


def xlsx_chunks(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    """openpyxl gives no byte before the last row, so the rows are streamed into its empty workbook."""
    empty, pipe = _empty_workbook(header), _Pipe()
    with ZipFile(pipe, "w", ZIP_DEFLATED) as package:
        for name in empty.namelist():
            if name != SHEET:
                package.writestr(name, empty.read(name))
        yield pipe.take()
        with package.open(SHEET, "w") as sheet:
            for chunk in _joined(_sheet(empty.read(SHEET).decode(), header, rows)):
                sheet.write(chunk)
                if packed := pipe.take():
                    yield packed
    yield pipe.take()
