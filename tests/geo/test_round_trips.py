"""Generated points through every notation, and the two implementations against each other."""

import random
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
import utm
from hypothesis import given, settings
from hypothesis import strategies as st
from openlocationcode import openlocationcode

from ems_field.geo.formats import ddm, decimal, spoken, usng
from ems_field.geo.point import Point, describe_from, distance_mi
from ems_field.geo.reading import Area, read_coordinates

FEET_PER_MI = 5280
KERN = Area(34.29, -120.69, 36.3, -117.12)


def in_parts(template):
    def write(point):
        fields = {}
        for axis, angle, letters in (("y", point.latitude, "NS"), ("x", point.longitude, "EW")):
            minutes, tenths = divmod(round(abs(angle) * 36_000), 600)
            parts = (*divmod(minutes, 60), tenths / 10, letters[angle < 0], "-" * (angle < 0))
            fields[axis] = parts
        return template.format(**fields)

    return write


NOTATIONS = {
    "ddm": ddm,
    "spoken": spoken,
    "decimal": decimal,
    "usng": usng,
    "mgrs": lambda point: usng(point).replace(" ", ""),
    "utm": lambda point: "{2}{3} {0:.0f} {1:07.0f}".format(*utm.from_latlon(round(point[0], 5), point[1])),
    "plus code": lambda point: openlocationcode.encode(*point, 11),
    "geo": lambda point: f"geo:{decimal(point).replace(' ', '')}",
    "link": lambda point: f"https://maps.example/?q={decimal(point).replace(', ', '%2C')}",
    "dms": in_parts("{y[0]}°{y[1]}′{y[2]}″{y[3]} {x[0]}°{x[1]}′{x[2]}″{x[3]}"),
    "longitude first": in_parts("{x[3]} {x[0]} {x[1]} {x[2]} {y[3]} {y[0]} {y[1]} {y[2]}"),
    "signed": in_parts("{y[4]}{y[0]}:{y[1]}:{y[2]} {x[4]}{x[0]}:{x[1]}:{x[2]}"),
    "dashed": in_parts("{y[0]}-{y[1]:02}-{y[2]:04}{y[3]} {x[0]:03}-{x[1]:02}-{x[2]:04}{x[3]}"),
    "packed": in_parts("{y[0]:02}{y[1]:02}{y[2]:04}{y[3]}{x[0]:03}{x[1]:02}{x[2]:04}{x[3]}"),
}
points = st.builds(Point, st.floats(-79.99, 83.99), st.floats(-179.99, 179.99)).filter(
    lambda point: distance_mi(point, Point(0, 0)) > 0.1
)


@pytest.mark.parametrize("notation", NOTATIONS)
@settings(deadline=None, max_examples=300, derandomize=True)
@given(points)
def test_a_written_point_reads_back_within_50_feet(notation, point):
    reading = read_coordinates(NOTATIONS[notation](point), None)
    assert reading.status == "ok"
    assert distance_mi(point, Point(*reading[1:3])) * FEET_PER_MI < 50


@settings(deadline=None, derandomize=True)
@given(st.text() | st.text("0123456789.,-+ °'\"NSEWdms/%", max_size=30))
def test_any_text_gets_an_answer_and_no_unconfirmed_point_leaves_the_area(text):
    reading = read_coordinates(text, KERN)
    assert reading.message
    assert reading.status != "ok" or KERN.holds(Point(*reading[1:3]))


def scattered(chance, count):
    return [Point(chance.uniform(-79, 83), chance.uniform(-180, 180)) for _ in range(count)]


def mistyped(chance, text):
    for _ in range(chance.randrange(4)):
        at = chance.randrange(len(text) + 1)
        slip = chance.choice(["", "", *"0159..,,  --+NSEWsmdV°'\"/;%é\u202a\u00a0😀", " lat ", " near "])
        text = text[:at] + slip + text[at + chance.randrange(2) :]
    return text


@pytest.mark.parametrize("area", [KERN, None])
def test_python_and_the_browser_read_10000_texts_alike(read_in_browser, area):
    chance = random.Random(2011)
    local = [Point(chance.uniform(34, 37), chance.uniform(-121, -117)) for _ in range(5000)]
    writers = list(NOTATIONS.values())
    messages = ["{}", "{}", "{}", "2 hurt at {}, MM 31", "Truck at geo:35.6,-118.9 and patient at {}"]
    texts = [
        mistyped(chance, chance.choice(messages).format(chance.choice(writers)(point)))
        for point in local + scattered(chance, 5000)
    ]
    readings = read_in_browser(texts, area)
    assert {reading.status for reading in readings} == {"ok", "confirm", "error"}
    for text, theirs in zip(texts, readings, strict=True):
        ours = read_coordinates(text, area)
        if ours != theirs:
            # Each language has its own libraries for these codes, which agree only to a metre.
            assert re.search(r"(?i)\d[a-z]{3}\d{4}|\d[a-z]\w{13}|\w{8}\+", re.sub(r"[^\w+]", "", text)), text
            assert re.sub(r"[\d.]+", "", ours.message) == re.sub(r"[\d.]+", "", theirs.message), text
            assert ours.status == theirs.status != "error", text
            assert distance_mi(Point(*ours[1:3]), Point(*theirs[1:3])) * FEET_PER_MI < 3.3, text


def test_python_and_the_browser_write_points_alike(geo_page):
    places = [*scattered(random.Random(14), 2000), Point(35.99994, -0.000001), Point(0.015625, -0.015625)]
    home = Point(35.4, -119.0)
    written = geo_page.evaluate(
        """([places, home]) => places.map((place) =>
          [geo.usng, geo.ddm, geo.decimal, geo.spoken, geo.describeFrom]
            .map((say) => say(place, "X", home)))""",
        [[place._asdict() for place in places], home._asdict()],
    )
    for place, (grid, *words) in zip(places, written, strict=True):
        assert words == [ddm(place), decimal(place), spoken(place), describe_from(place, "X", home)]
        ours, theirs = usng(place).split(), grid.split()
        assert ours[:2] == theirs[:2]
        assert list(map(int, ours[2:])) == pytest.approx(list(map(int, theirs[2:])), abs=1)


def test_threads_do_not_mix_their_grid_zones():
    places = scattered(random.Random(3), 20_000)
    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(usng, places)) == [usng(place) for place in places]
