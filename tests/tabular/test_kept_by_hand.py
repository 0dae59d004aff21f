"""Files that people keep by hand say things with formatting, and leave things out."""

import io
import re
from datetime import date, datetime
from zipfile import ZipFile

import pytest
from django.core.management import CommandError
from openpyxl import Workbook
from openpyxl.styles import Font

from ems_field.agencies.imports.choices import Choices
from ems_field.agencies.imports.sites import SiteImporter
from ems_field.errors import RefusedError
from ems_field.ground.importing import CallImporter
from ems_field.tabular.reading import Layout, read_table
from tests.support.cast import make_cast

CALLS = ["Call ID", "Priority", "Zone", "Unit notified", "On scene"]


def workbook(rows, struck=(), hidden=()):
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for number in struck:
        book.active.cell(number, 1).font = Font(strike=True)
    for number in hidden:
        book.active.row_dimensions[number].hidden = True
    book.save(file)
    return file.getvalue()


def test_a_site_that_was_crossed_out_is_not_offered(kern):
    notes = {
        "Struck": "",
        "Hidden": "",
        "Old - DO NOT USE": "",
        "Noted": "CLOSED",
        "Park": "Gate closed at 9",
    }
    rows = [[name, "landing zone", 35.2, -119.1, note] for name, note in notes.items()]
    rows = [["Pads"], [], ["Name", "Type", "Lat", "Lon", "Notes"], *rows]
    outcome = SiteImporter(kern.region, "pads").run(content=workbook(rows, struck=[4], hidden=[5]))
    offered = kern.region.sites.filter(kind="landing_site", is_active=True)
    assert {site.name for site in offered} == {"Hidden", "Park"}
    assert outcome.warnings[:3] == [
        "Rows that are hidden are read too: 5. Delete any that should not be.",
        "Rows that are struck through are read too: 4. Delete any that should not be.",
        "Row 4: Struck seems to be out of use, so it is not offered to crews.",
    ]
    later = SiteImporter(kern.region, "pads").run(content=workbook(rows, struck=[8]))
    assert "Row 8: Park seems to be out of use, and is still offered to crews. Check it." in later.warnings


def test_a_waypoint_keeps_its_comment_beside_its_description(kern):
    point = b'<wpt lat="35.7" lon="-118.4"><name>LZ 7</name><cmt>Wires east</cmt><desc>School</desc></wpt>'
    SiteImporter(kern.region, "pads").run(content=b"<gpx>" + point + b"</gpx>")
    assert kern.region.sites.get(name="LZ 7").notes == "School; Wires east"


def test_a_distance_says_when_it_is_from_the_center(kern):
    importer = SiteImporter(kern.region, "pads")
    content = b"name,kind,lat,lon\nDelano,base,35.76,-119.24\n"
    outcome = importer.run(content=content, choices=Choices(options={"within_mi": "10"}))
    assert [each.reason for each in outcome.skipped] == ["More than 10 mi from the center of Kern County"]


def test_calls_with_unlikely_times_are_questioned(db, run_import):
    region, at = make_cast("kalamazoo").region, datetime.fromisoformat
    with pytest.raises(CommandError, match="a date and no time of day"):
        run_import("ground_calls", "kalamazoo", workbook([CALLS, [1, 1, 1, *[date(2025, 3, 4)] * 2]]))
    rows = [
        [1, 1, 1, at("2025-03-04 14:00"), at("2025-03-05 14:10")],
        [2, 1, 1, at("2152-03-04 14:00"), at("2152-03-04 14:10")],
        [3, 1, 1, at("2025-03-04 00:00"), at("2025-03-04 00:08")],
        [4, 1, 1, at("2025-03-04 15:00"), at("2025-03-04 15:00")],
    ]
    assert CallImporter(region, "calls").run(content=workbook([CALLS, *rows])).warnings == [
        "Row 2: the response took 24 hours. Check its times.",
        "Row 3: it has a time in the future. Check its date.",
        "Row 5: the response took no time, and counts as met. Check its times.",
    ]


def test_a_formula_counts_only_with_its_stored_result():
    written = ZipFile(io.BytesIO(workbook([["Name", "Unread", "Score"], ["Pad", "=2", "=1"]])))

    def score(cell, awaits_calculation=b"0"):
        with ZipFile(file := io.BytesIO(), "w") as book:
            for name in written.namelist():
                part = written.read(name).replace(b'OnLoad="1"', b'OnLoad="%s"' % awaits_calculation)
                book.writestr(name, re.sub(rb'<c r="C2".*?</c>', cell, part))
        table = read_table(file.getvalue(), Layout({"name": "", "score": ""}, [["name"]]))
        return table.rows[0].cells["score"]

    zero = b'<c r="C2"><f>1</f><v>0</v></c>'
    assert (score(zero), score(b'<c r="C2" t="str"><f>""</f><v></v></c>')) == ("0", "")
    for unstored in [[b'<c r="C2"><f>1</f><v/></c>'], [b'<c t="str"><f>1</f></c>'], [zero, b"1"]]:
        with pytest.raises(RefusedError, match="Cell C2 holds a formula whose result is not in the file"):
            score(*unstored)
