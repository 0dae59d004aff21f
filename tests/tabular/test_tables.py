import io
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest
from openpyxl import load_workbook

from ems_field.errors import RefusedError
from ems_field.tabular import grids, reading
from ems_field.tabular.reading import Layout, read_table
from ems_field.tabular.values import instants
from ems_field.tabular.writing import csv_lines, xlsx_chunks

LAYOUT = Layout({"name": "site_name", "size": ""}, required=[["name"], ["size"]])
CLEAN = "name,size\nPeña’s,12\n"
AWKWARD = ["=1+1", "+1 661", "-x", "@a", "'=quoted", "'plain", '="7"', 'a,"b"']


def cells(content):
    return [row.cells for row in read_table(content, LAYOUT).rows]


def workbook(rows):
    return b"".join(xlsx_chunks(["name", "size"], rows))


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        *(CLEAN.replace(",", delimiter).encode() for delimiter in ";\t"),
        CLEAN.replace("\n", "\r").encode(),
        "Sites, by size\n\n SITE NAME ;Size\n;\nPeña’s\u00a0; 12\n\n".encode(),
        workbook([["Peña’s", 12.0]]),
    ],
    ids=range(10),
)
def test_every_way_of_saving_a_table_reads_the_same(content):
    assert cells(content) == [{"name": "Peña’s", "size": "12"}]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"a,b\n", "no column for: name; size"),
        (b"name,size\nA\0,1\nsome more text", "Row 2 holds a NUL"),
        (b"name\nA\n", "no column for: size"),
        (b"name,size\nA,1,5\n", "Row 2 has 3 values"),
        (b'name,size\n"A,1\nB,2\n', "Row 2: a quotation mark"),
        (b"name,size,Size\nA,1,2\n", "two columns"),
        (b"PK\x03\x04broken", "not a readable XLSX"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(RefusedError, match=cause):
        cells(content)


@pytest.mark.parametrize(
    ("module", "limit"), [(grids, "MAX_BYTES"), (grids, "MAX_UNPACKED_BYTES"), (reading, "MAX_ROWS")]
)
def test_a_file_over_a_limit_is_refused(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(RefusedError, match="over the limit"):
        cells(workbook([["A", 1]] * 3))


def test_an_export_guards_formulas_and_reads_back_unchanged():
    rows = [[text, -1.5] for text in AWKWARD]
    lines = list(csv_lines(["name", "size"], rows))
    assert lines[1] == "'=1+1,-1.5\r\n"
    assert [cell.data_type for cell in load_workbook(io.BytesIO(workbook(rows))).active[2]] == ["s", "n"]
    for content in ("".join(lines).encode(), workbook(rows)):
        assert cells(content) == [{"name": text, "size": "-1.5"} for text in AWKWARD]


@pytest.mark.parametrize(
    "text",
    [
        "2025-07-04 14:05",
        "7/4/2025 2:05 PM",
        "07/04/25 14:05:00",
        "2025-07-04T18:05:00Z",
        "Jul 4, 2025 2:05 pm EDT",
    ],
)
def test_us_and_iso_times_name_the_same_instant(text):
    assert instants(text, ZoneInfo("America/Detroit")) == [datetime(2025, 7, 4, 18, 5, tzinfo=UTC)]


@pytest.mark.parametrize(
    "name",
    [
        "関キゲ".encode("cp932"),
        "Peña".encode() + b"\xeb",
        "Больница".encode("cp1251"),
        "白山医院".encode("gbk"),
    ],
)
def test_another_code_page_is_not_misread_as_windows_1252(name):
    with pytest.raises(RefusedError, match="Row 2 is in a mixed or unknown encoding"):
        cells(b"name,size\n" + name + b",1\n")


def test_a_workbook_starts_to_leave_long_before_its_last_row_is_read():
    rows = ([f"{number * 7919:x} <&>\x0b", number / 8] for number in range(20_000))
    chunks = xlsx_chunks(["name", "size"], rows)
    first = [next(chunks) for _ in range(3)]
    assert next(rows)[1] < 10_000 / 8
    *_, last = load_workbook(io.BytesIO(b"".join([*first, *chunks]))).active.values
    assert last == (f"{19_999 * 7919:x} <&>", 19_999 / 8)


def test_a_name_is_not_mistaken_for_a_placeholder():
    rows = read_table(b"name,size\nNa,NaN\nNull,NULL\nNA,1\n", LAYOUT).rows
    assert [(row.get("name", str), row.get("size", int)) for row in rows] == [
        ("Na", None),
        ("Null", None),
        (None, 1),
    ]
