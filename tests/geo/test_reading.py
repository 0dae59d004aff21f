"""Each case runs in Python and in Chromium."""

import csv
import re
from pathlib import Path

import pytest

from ems_field.geo.point import Point
from ems_field.geo.reading import Area, read_coordinates
from tests.support.shared import ROOT, shared_file

KERN = Area(34.29, -120.69, 36.3, -117.12)
PAD = (35.43417, -119.05667)


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def misread(read_all, texts, status, point=PAD, area=KERN):
    expected = pytest.approx(point, abs=1e-4) if status != "error" else (None, None)
    readings = zip(texts, read_all(texts, area), strict=True)
    return {text: found for text, found in readings if found.status != status or found[1:3] != expected}


@pytest.mark.parametrize("name", ["typed.csv", "pasted.csv"])
def test_listed_cases_get_their_status_and_point(read_all, name):
    for case in rows(Path(__file__).with_name(name)):
        point = case["latitude"] and (float(case["latitude"]), float(case["longitude"]))
        assert misread(read_all, [case["text"]], case["status"], point) == {}


@pytest.mark.parametrize(
    "name", ["faa_nasr_dashed", "geo_coordinates_parser", "usng_geotrans_conus", "usng_landmarks"]
)
def test_other_projects_cases_give_the_right_point(read_all, name):
    cases = rows(shared_file(f"cases/coordinates/public/{name}.csv"))
    for case, reading in zip(cases, read_all([case["input"] for case in cases], None), strict=True):
        expected = float(case["expected_lat"]), float(case["expected_lon"])
        assert reading[1:3] == pytest.approx(expected, abs=1e-4), case
        assert reading.status == "ok" or "could be decimal minutes" in reading.message, case


def test_clear_writing_needs_no_confirmation(read_all):
    texts = [
        "W119 03.40 N35 26.05",
        "119.05667W 35.43417N",
        "lon -119.05667 lat 35.43417",
        "35.43417 lat -119.05667 long",
        "Lat/Long: 35.43417, -119.05667",
        "{lat: 35.43417, lng: -119.05667}",
        '{"latitude": 35.43417, "longitude": -119.05667}',
        "35.43417-119.05667",
        "35.43417\t-119.05667\n",
        "+35.43417 -119.05667",
        "35,43417 -119,05667",
        "35d26m03s N 119d03m24s W",
        "35°26'.05N 119°03'.40W",
        "3526.05,N,11903.40,W",
        "35 degrees, 26 minutes, 3 seconds north, 119 degrees, 3 minutes, 24 seconds west.",
        "north 35 26 point 05 by west 119 03 point 40",
        "35.43417 minus 119.05667",
        "GPS: 35.43417, -119.05667 (WGS84)",
        "USNG 11S LV 13308 23135",
        "11slv13302313",
        "UTM zone 11N 0313308E 3923135N",
        "8572cwmv+m8c",
        "https://www.google.com/maps/search/?api=1&query=8572CWMV%2BM8C",
        "geo:0,0?q=35.43417,-119.05667(Pad)",
        "Dropped pin https://www.google.com/maps/search/?api=1&query=35.43417%2C-119.05667",
        "https://www.google.com/maps/place/35%C2%B026'03.0%22N+119%C2%B003'24.0%22W/@35.5,-118.9,12z",
        "https://maps.apple.com/place?coordinate=35.43417,-119.05667&name=Pad",
        "https://www.openstreetmap.org/?mlat=35.43417&mlon=-119.05667#map=12/35.5/-118.9",
    ]
    assert misread(read_all, texts, "ok") == {}


def test_every_guess_must_be_confirmed(read_all):
    texts = [
        "119.05667, 35.43417",
        "-35.43417, 119.05667",
        "35.43417 N 119.05667 E",
        "35.26.03 N 119.03.24 W",
        "3526.05 -11903.40",
        "35.43417 N 119 03.40 W",
        "we are near 35.43417, -119.05667 please hurry",
        "geo:35.43417,-119.05667;u=3000",
        "geo:35.43417,-119.05667?q=hospital",
        "https://maps.apple.com/?ll=35.43417,-119.05667&q=Coffee",
        "https://www.openstreetmap.org/#map=12/35.43417/-119.05667",
        "https://www.bing.com/maps?cp=35.43417~-119.05667",
        "https://www.google.com/maps/place/Pad/data=!3d35.5!4d-118.9!3d35.43417!4d-119.05667",
    ]
    assert misread(read_all, texts, "confirm") == {}


@pytest.mark.parametrize(
    ("text", "point", "reason"),
    [
        ("35.43417, -119", (35.43417, -119), "digits seem to be missing"),
        ("35.43417, -119.1", (35.43417, -119.1), "digits seem to be missing"),
        ("Help, 2 hurt at 35.43417, -119.05", (35.43417, -119.05), "cut short"),
        ("Help, 2 hurt at 35°26'03\"N 119°03'", (35.43417, -119.05), "digits seem to be missing"),
        ("https://maps.apple.com/?q=35.434170,-119.05", (35.43417, -119.05), "cut short"),
        ("https://maps.google.com/?saddr=35.6,-118.9&daddr=35.43417,-119.05667", PAD, "more than one"),
        ("38.43417, -119.05667", (38.43417, -119.05667), "far outside"),
        ("35,26 N 119,03 W", (35.26, -119.03), "could come before minutes"),
        ("11S LV 133 231", (35.4343, -119.0562), "100 m wide"),
    ],
)
def test_a_doubt_is_named(read_all, text, point, reason):
    (reading,) = read_all([text], KERN)
    assert (reading.status, reading[1:3]) == ("confirm", pytest.approx(point, abs=1e-4))
    assert reason in reading.message


def test_text_without_one_clear_point_is_refused(read_all):
    texts = [
        "",
        "Hwy 178 at mile 31",
        "35 26.05",
        "35 26.05 N",
        "35 26 03 119 03",
        "35 43417 -119 05667",
        "35-26-030N 119-03-24W",
        "35. 43, -119. 05",
        "35.43417, -119.05667, 120",
        "35.43417 N -119.05667 E",
        "lat 35.43417 W lon 119.05667 N",
        "N 119.05667 W 35.43417",
        "35.43417 W 19.05667",
        "35.5 26 N 119 03 W",
        "35.43417, -190.05667",
        "35.43417, -119.05667 NAD27",
        "nan, inf",
        "1e1, 1e2",
        "٣٥.٤, -119.05",
        "11S 313308 392313",
        "11T 313308 3923135",
        "LV 13308 23135",
        "11S LV 13308 231",
        "11S LV 1330823",
        "11T LV 13308 23135",
        "11S AV 13308 23135",
        "61S LV 13308 23135",
        "geo:35.43417,-119.05667;crs=nad27",
        "https://maps.google.com/?q=Hwy+178+mile+31",
        "35.43417, -119.05667" + " " * 2000,
    ]
    assert misread(read_all, texts, "error") == {}


def test_a_position_is_found_among_other_words_and_numbers(read_all):
    written = [
        "35.43417, -119.05667",
        "35.43417 -119.05667",
        "35.43417, 119.05667",
        "35.43417N 119.05667W",
        "N 35.43417 W 119.05667",
        "35 26.05 N 119 03.40 W",
        "N35°26.050' W119°03.400'",
        "35 26.05, -119 03.40",
        "35°26'03\" 119°03'24\"",
        "35-26-03N 119-03-24W",
        "352603N1190324W",
        "35 degrees 26.05 minutes north, 119 degrees 03.40 minutes west",
        "Latitude: 35.43417 Alt: 505 ft Longitude: -119.05667",
        "X:-119.056670 Y:35.434170",
        "LAT 35434170 LON -119056670",
        "11S LV 13308 23135",
        "11S 313308mE 3923135mN",
        "8572CWMV+M8C",
        "https://maps.google.com/?q=35.43417,-119.05667",
        "https://caltopo.com/map.html#ll=35.43417,-119.05667&z=14",
        "https://unheard.example/p?lng=-119.05667&z=3&lat=35.43417",
        "https://unheard.example/14/35.43417/-119.05667",
        "https://plus.codes/8572CWMV+M8C",
    ]
    messages = [
        "We're at {}.",
        "2 hurt at mile 31 {} 3 cars, call 661-555-0100",
        "INC 26-004417 12/19/26 14:03:22\nHWY 178 MM 31\n{}\nE71 M44 TAC 154.280 151.145",
        "SOS from Ann. See inreachlink.com/AB12CD ({}) Do not reply",
    ]
    texts = [message.format(position) for message in messages for position in written]
    assert misread(read_all, texts, "confirm") == {}


@pytest.mark.parametrize(
    "text",
    [
        "Patient at 35.43417, -119.05667, staging at 35.6, -118.9",
        "Staging at N35 36.00 W118 54.00, patient at 35.43417, -119.05667",
        "https://maps.apple.com/?q=35.6,-118.9 35.43417, -119.05667",
        "35.43417, -119.05667 https://maps.apple.com/?q=35.6,-118.9",
        "geo:35.6,-118.9 geo:35.43417,-119.05667",
        "35.60000, -118.90000 35.43417, -119.05667",
    ],
)
def test_a_second_position_is_named(read_all, text):
    (reading,) = read_all([text], KERN)
    assert (reading.status, reading[1:3]) == ("confirm", PAD)
    assert "another position, 14.5 mi away: 35° 36.00′ N, 118° 54.00′ W" in reading.message


def test_one_position_given_twice_is_one_position(read_all):
    (reading,) = read_all(["geo:35.43417,-119.05667 Lat 35.4342 Lon -119.0567"], KERN)
    assert (reading.status, reading[1:3]) == ("ok", (35.4342, -119.0567))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("We are at ///filled.count.soap", "what3words"),
        ("filled.count.soap", "what3words"),
        ("https://w3w.co/filled.count.soap", "what3words"),
        ("CWMV+M8 Bakersfield", "short Plus Code"),
        ("Meet at 11S 313308 39231", "cut short"),
        ("Meet at 35 66.05 N 119 03.40 W, 2 hurt", "under 60"),
        ("Meet at 35.43417, -119.05667 (NAD 27)", "NAD 27"),
        ("https://maps.app.goo.gl/abc123", "could be read from this link"),
    ],
)
def test_a_refusal_says_what_was_seen(read_all, text, reason):
    (reading,) = read_all([text], KERN)
    assert (reading.status, reason in reading.message) == ("error", True), reading


def test_without_a_region_signs_are_taken_as_typed(read_all):
    assert misread(read_all, ["35.43417, 119.05667"], "ok", (35.43417, 119.05667), area=None) == {}
    assert misread(read_all, ["-119.05667, 35.43417"], "confirm", area=None) == {}


def test_the_reading_is_echoed_in_degrees_and_minutes(read_all):
    (reading,) = read_all(["35.2603, -119.0324"], KERN)
    assert reading.message == "Read as 35° 15.62′ N, 119° 01.94′ W."


def test_an_area_comes_from_the_outline_or_else_the_center():
    outline = {"type": "Polygon", "coordinates": [[[-120, 35], [-118, 35], [-118, 36], [-120, 35]]]}
    assert Area.of(outline, Point(0, 0)) == (34.5, -120.5, 36.5, -117.5)
    assert Area.of(None, Point(35, -119)) == (34, -120, 36, -118)
    assert Area.of(None, None) is None


@pytest.mark.parametrize(
    ("heading", "status"),
    [("What is read", "ok"), ("What must be confirmed", "confirm"), ("What is refused", "error")],
)
def test_the_manuals_examples_do_what_it_says(heading, status):
    section = (
        (ROOT / "docs/coordinates.md").read_text(encoding="utf-8").split(f"## {heading}")[1].split("##")[0]
    )
    cells = [row.split("|")[2] for row in section.splitlines() if row.startswith("|")]
    examples = re.findall(r"`(.+?)`", " ".join(cells))
    assert {read_coordinates(text, KERN).status for text in examples} == {status}
