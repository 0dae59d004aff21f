"""The tablet's look-up against the server's, and both against two other routers."""

import csv
import gzip
import random
from base64 import b64encode

import pytest

from ems_field.geo.point import Point
from ems_field.policy.schema import Estimates
from ems_field.travel.times import drive
from tests.support.road_maps import BAY_HOSPITALS, at, bay, browser_code, built_roads
from tests.support.shared import shared_file

LOOK_UP = """([file, rates, trips]) => {
  const known = new roads.Roads(Uint8Array.from(atob(file), letter => letter.charCodeAt(0)).buffer);
  const places = new Map();
  return trips.map(trip => {
    const [start, end] = trip.map(([latitude, longitude]) => ({latitude, longitude}));
    const {minutes, source, off_road_min} = roads.drive(rates, start, end, known);
    if (!places.has(`${trip[0]}`)) places.set(`${trip[0]}`, known.place(start));
    return [minutes, source, off_road_min, places.get(`${trip[0]}`)];
  });
}"""


def looked_up_twice(browser, path, trips, rates):
    """What the browser found, having checked that Python found the same."""
    roads, content = built_roads(path, dict.fromkeys(end for _, end in trips))
    with browser.new_page() as page:
        page.add_script_tag(content=browser_code())
        file = b64encode(gzip.decompress(content)).decode()
        found = page.evaluate(
            LOOK_UP, [file, rates.model_dump(mode="json"), [list(map(list, trip)) for trip in trips]]
        )
    places = {start: roads.place(start) for start in {start for start, _ in trips}}
    assert found == [[*drive(rates, start, end, roads), places[start]] for start, end in trips]
    return found


def test_the_tablet_and_the_server_agree_on_a_made_up_map(browser, tmp_path):
    chance, sketch = random.Random(1), bay().bounded((-9, -25), (20, 35))
    kinds = [{}, {"oneway": "yes"}, {"oneway": "-1"}, {"access": "private"}, {"surface": "dirt"}]
    for number in range(60):
        east, north = -chance.randrange(5), chance.choice([0, 10, 20])
        bend = east - chance.random(), north + chance.uniform(-3, 3)
        end = chance.choice([(east - 1, north), (east, north + 10)])
        sketch.road((east, north), bend, end, name=f"Road {number}", **chance.choice(kinds))
    starts = [at(chance.uniform(-12, 25), chance.uniform(-30, 40)) for _ in range(400)]
    trips = [(start, end) for start in starts for end in BAY_HOSPITALS.values()]
    found = looked_up_twice(browser, sketch.written(tmp_path), trips, Estimates(road_speed_percent=117))
    assert {source for _, source, *_ in found} == {"road", "straight_line", "no_road"}


def test_andorras_drives_lie_near_those_of_osrm_and_valhalla(browser):
    with shared_file("data/roads/andorra-reference-times.csv").open() as file:
        rows = [{name: float(value) for name, value in row.items()} for row in csv.DictReader(file)]
    trips = [tuple(Point(row[f"{end}_lat"], row[f"{end}_lon"]) for end in ("from", "to")) for row in rows]
    found = looked_up_twice(browser, shared_file("data/roads/andorra.osm.pbf"), trips, Estimates())
    near = 0
    for row, (minutes, source, *_) in zip(rows, found, strict=True):
        least, most = sorted([row["osrm_min"], row["valhalla_min"]])
        near += source == "road" and min(least - 3, least * 0.85) <= minutes <= max(most + 3, most * 1.15)
    print(f"{near} of {len(rows)} trips are near")
    assert near / len(rows) >= 0.95


def test_no_road_joins_the_virgin_islands():
    charlotte_amalie, red_hook, christiansted = (
        Point(18.3400, -64.9150),
        Point(18.3260, -64.8510),
        Point(17.7460, -64.7040),
    )
    roads, _ = built_roads(shared_file("data/roads/usvi.osm.pbf"), [charlotte_amalie, christiansted])
    assert drive(Estimates(), red_hook, charlotte_amalie, roads).minutes == pytest.approx(15, abs=7)
    assert drive(Estimates(), red_hook, christiansted, roads) == (None, "no_road", 0)
