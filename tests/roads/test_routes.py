import gzip
from itertools import count

import osmium
import pytest

from ems_field.policy.schema import Estimates
from ems_field.roads import limits, routing
from ems_field.roads.limits import UnusableExtractError
from ems_field.travel.times import drive
from tests.support.road_maps import BAY_HOSPITALS, Sketch, at, bay, built_roads

RATES = Estimates()


@pytest.fixture
def timed(tmp_path):
    def time(sketch, start, end, rates=RATES):
        roads, _ = built_roads(sketch.written(tmp_path), [at(*end)])
        return drive(rates, at(*start), at(*end), roads)

    return time


def with_shortcut(**tags):
    """From (0, -1) to (0, 11) is 12 km by the shortcut, and 32 km round it."""
    sketch = Sketch().road((0, -2), (0, 0), (10, 0), (10, 10), (0, 10), (0, 12))
    return sketch.road((0, 0), (0, 5), (0, 10), **tags)


def test_a_drive_starts_where_the_point_is_and_not_at_a_junction(timed):
    assert [timed(bay(), (0, north), (4, 0)).minutes for north in (0, 3, 17, 29)] == [64, 61, 47, 35]


@pytest.mark.parametrize(
    ("tags", "north", "south"),
    [
        ({}, 12, 12),
        ({"oneway": "yes"}, 12, 32),
        ({"oneway": "-1"}, 32, 12),
        ({"highway": "motorway"}, 12, 32),
        ({"highway": "motorway", "oneway": "no"}, 12, 12),
        ({"junction": "roundabout"}, 12, 32),
        ({"access": "no"}, 32, 32),
        ({"access": "private"}, 32, 32),
        ({"motor_vehicle": "no"}, 32, 32),
        ({"access": "no", "emergency": "yes"}, 12, 12),
        ({"highway": "footway"}, 32, 32),
        ({"highway": "construction"}, 32, 32),
        ({"highway": "track"}, 32, 32),
        ({"highway": "", "route": "ferry"}, 32, 32),
        ({"surface": "gravel"}, 17, 17),
        ({"surface": "mud"}, 32, 32),
        ({"maxspeed": "25 mph"}, 20, 20),
        ({"maxspeed": ""}, 11, 11),
        ({"maxspeed": "0"}, 11, 11),
        ({"maxspeed": "signals", "highway": "residential"}, 23, 23),
    ],
)
def test_one_ways_access_surface_and_limits(timed, tags, north, south):
    sketch = with_shortcut(**tags)
    assert (timed(sketch, (0, -1), (0, 11)).minutes, timed(sketch, (0, 11), (0, -1)).minutes) == (
        north,
        south,
    )


def test_a_point_on_a_one_way_cannot_turn_back(timed):
    assert timed(with_shortcut(oneway="yes"), (0, 1), (0, -1)).minutes == 40
    ring = Sketch().road((0, 0), (0, 10), (5, 10), (5, 0), (0, 0), oneway="yes")
    assert [timed(ring, (0, north), (0, 5)).minutes for north in (3, 7)] == [2, 28]


def test_a_private_road_is_driven_when_there_is_no_other_way(timed):
    sketch = Sketch().road((0, 0), (0, 3), access="private").road((0, 3), (0, 10))
    assert timed(sketch, (0, 0), (0, 10)) == (10, "road", 0)


def test_barriers(timed):
    def through(start, **tags):
        return timed(with_shortcut().node((0, 5), **tags), start, (0, 11)).minutes

    assert through((0, -1), barrier="cattle_grid") == through((0, -1), barrier="gate") == 12
    assert through((0, -1), barrier="gate", locked="yes") == through((0, -1), barrier="bollard") == 32
    assert through((0, 4), barrier="block") == 35


def test_the_quicker_of_two_roads_between_the_same_junctions_is_taken(timed):
    sketch = Sketch().road((0, -1), (0, 0)).road((0, 0), (0, 10)).road((0, 0), (3, 5), (0, 10))
    assert timed(sketch.road((0, 10), (0, 11)), (0, -1), (0, 11)).minutes == 12


def test_roads_that_cross_without_a_shared_node_do_not_meet(timed):
    assert timed(Sketch().road((0, -5), (0, 5)).road((-5, 0), (5, 0)), (0, 5), (5, 0)) == (None, "no_road", 0)


def test_a_point_off_the_road_adds_a_leg_and_staff_can_scale_the_rest(timed):
    assert timed(bay(), (-1.6, -5), (0, -20)) == (27, "road", 12)
    rates = Estimates(road_speed_percent=150, off_road_mph=2)
    assert timed(bay(), (-1.6, -5), (0, -20), rates) == (40, "road", 30)


def test_a_loose_end_beside_a_road_is_passed_over(timed):
    sketch = (
        bay().road((0.1, -5), (0.1, -5.1), highway="service").road((0.1, -20), (0.2, -20), highway="service")
    )
    assert timed(sketch, (0.1, -5), (0.1, -20)) == (16, "road", 1)


def test_the_way_from_the_road_to_a_hospital_is_counted(timed):
    assert timed(bay(), (0, 0), (1.5, -20)).minutes == 23


def test_beyond_the_extract_is_a_straight_line(timed):
    for start, end in [((0, 0), (90, 90)), ((-40, 0), (4, 0))]:
        assert timed(bay(), start, end) == drive(RATES, at(*start), at(*end))
    bounded = bay().bounded((-0.5, -21), (15, 31))
    assert timed(bounded, (-1.6, -5), (0, -20)).source == "straight_line"
    assert timed(bounded, (0, 0), (-1.5, -20)).source == "straight_line"


def test_hospitals_past_the_limit_keep_the_straight_line(tmp_path, monkeypatch):
    monkeypatch.setattr(routing, "MOST_HOSPITALS", 1)
    roads, _ = built_roads(bay().written(tmp_path), BAY_HOSPITALS.values())
    sources = [drive(RATES, at(0, 0), end, roads).source for end in BAY_HOSPITALS.values()]
    assert sources == ["road", "straight_line", "straight_line", "straight_line"]


def test_the_place_in_words(tmp_path):
    roads, _ = built_roads(bay().written(tmp_path), [])
    assert [roads.place(at(*place)) for place in [(0, 10.2), (0, 7), (-0.8, -5), (-10, 7), (200, 0)]] == [
        "Hwy 155, 2 mi north of Kernville",
        "Hwy 155, at Kernville",
        "0.5 mi off Shore Road, 7 mi south of Kernville",
        "6 mi west of Kernville",
        None,
    ]


def as_pbf(path):
    with osmium.SimpleWriter(str(made := path.with_suffix(".pbf"))) as writer:
        for each in osmium.FileProcessor(str(path)):
            writer.add(each)
    return made.read_bytes()


def ways_first(path):
    sketch = bay()
    sketch.root[:] = reversed(sketch.root)
    return sketch.written(path.parent).read_bytes()


def drawn_in_an_editor(path):
    return Sketch(count(-1, -1)).road((0, 0), (0, 30), (4, 30), (4, 0)).written(path.parent).read_bytes()


@pytest.mark.parametrize(
    "content", [as_pbf, lambda path: gzip.compress(path.read_bytes()), ways_first, drawn_in_an_editor]
)
def test_a_file_is_read_by_its_content(tmp_path, content):
    (path := tmp_path / "download").write_bytes(content(bay().written(tmp_path)))
    assert drive(RATES, at(0, 0), at(4, 0), built_roads(path, [at(4, 0)])[0]).minutes == 64


def test_a_road_whose_nodes_were_cut_away_is_not_bridged(timed):
    sketch = bay()
    sketch.root.remove(sketch.nodes[0, 20])
    assert timed(sketch, (0, 0), (4, 0)).source == "no_road"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda path: b"", "not an OpenStreetMap extract"),
        (lambda path: b"name,latitude\n", "not an OpenStreetMap extract"),
        (lambda path: path.read_bytes()[:-40], "damaged or cut short"),
        (lambda path: as_pbf(path)[:-20], "damaged or cut short"),
        (lambda path: gzip.compress(b"words"), "damaged or cut short"),
        (lambda path: path.read_bytes().replace(b"primary", b"footway"), "holds no roads"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, content, message):
    (path := tmp_path / "bad").write_bytes(content(bay().written(tmp_path)))
    with pytest.raises(UnusableExtractError, match=message):
        built_roads(path, [])


def test_too_large_an_extract_is_refused(tmp_path, monkeypatch):
    with (path := tmp_path / "planet.osm.pbf").open("wb") as file:
        file.truncate(251_000_000)
    with pytest.raises(UnusableExtractError, match=r"251\.0 MB, and the limit is 250 MB"):
        built_roads(path, [])
    monkeypatch.setattr(limits, "MOST_ROAD_POINTS", 9)
    with pytest.raises(UnusableExtractError, match="over 9 points"):
        built_roads(bay().written(tmp_path), [])
