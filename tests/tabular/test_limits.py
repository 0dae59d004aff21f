"""Small files that unpack to a costly shape, each read by a process that has little memory."""

import io
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from ems_field.errors import RefusedError
from tests.support.map_files import kml, zipped
from tests.tabular.test_tables import cells, workbook

READ_WITHIN_400_MB = """
import resource, sys
from ems_field.errors import RefusedError
from ems_field.tabular.maps.reading import read_map
from ems_field.tabular.reading import Layout, read_table
resource.setrlimit(resource.RLIMIT_DATA, (400 << 20, 400 << 20))
try:
    read = read_map if sys.argv[1] == "map" else read_table
    read(sys.stdin.buffer.read(), Layout({"name": "", "size": ""}, [["name"], ["size"]]))
except RefusedError as refusal:
    print(refusal.message)
"""


def altered(mark, markup):
    """A sound workbook, with `markup` put before `mark`."""
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook([["A", 1]]))) as sound,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as changed,
    ):
        assert any(mark in sound.read(name) for name in sound.namelist())
        for name in sound.namelist():
            changed.writestr(name, sound.read(name).replace(mark, markup + mark))
    return result.getvalue()


def with_rows(markup):
    return altered(b"</sheetData>", markup)


COSTLY = {
    "in one row": lambda: with_rows(b"<row>" + b"<c/>" * 8_000_000 + b"</row>"),
    "2,000,000 cells": lambda: with_rows((b"<row>" + b"<c/>" * 10_000 + b"</row>") * 800),
    "blank cells": lambda: with_rows(b'<row><c r="XFD1"/></row>' * 90_000),
    "50,000 rows": lambda: with_rows(b'<row r="2000000000"/>'),
    "1 MB in one cell": lambda: with_rows(b"<row><c><v>" + b"1" * 50_000_000 + b"</v></c></row>"),
    "other settings": lambda: altered(b"</workbook>", b"<row/>" * 5_000_000),
    "document type": lambda: altered(b"<worksheet", b'<!DOCTYPE a [<!ENTITY a "a">]>'),
    "300 columns": lambda: b"name,size\n" + b"," * 19_000_000,
    "lines": lambda: b"name,size\nA,1" + b"\n" * 19_000_000,
}
COSTLY_MAPS = {
    "characters unpacked": lambda: zipped({"doc.kml": kml(" " * 60_000_000)}),
    "points and values": lambda: zipped({f"{n}.kml": kml("<a/>" * 300_000) for n in range(4)}),
    "1,000,000 points": lambda: b"[" + b"[]," * 6_000_000 + b"[]]",
    "levels of nesting": lambda: kml("<Folder>" * 1_000_000),
    "50,000 features": lambda: kml("<Placemark/>" * 60_000),
    "50 layers": lambda: zipped({f"{n}.kml": kml("") for n in range(60)}),
}


@pytest.mark.parametrize("limit", COSTLY | COSTLY_MAPS)
def test_a_costly_shape_is_refused_by_name_within_little_memory(limit):
    command = [sys.executable, "-c", READ_WITHIN_400_MB, "map" if limit in COSTLY_MAPS else "table"]
    result = subprocess.run(
        command,
        input=(COSTLY | COSTLY_MAPS)[limit](),
        cwd=Path(__file__).parents[2],
        capture_output=True,
        check=True,
    )
    assert "over the limit" in result.stdout.decode()
    assert limit in result.stdout.decode()


def test_a_value_beyond_the_last_column_is_refused_and_blanks_there_are_not():
    for content in (
        b"name,size" + b",x" * 2998 + b"\nA,1\n",
        with_rows(b'<row><c r="KO3"><v>1</v></c></row>'),
    ):
        with pytest.raises(RefusedError, match="300 columns"):
            cells(content)
    for content in (b"name,size" + b"," * 16_000 + b"\nA,1\n", with_rows(b'<row><c r="XFD3"/></row>')):
        assert cells(content) == [{"name": "A", "size": "1"}]
    assert cells(b"name;size\n" + b"A," * 400 + b";1\n")[0]["size"] == "1"
