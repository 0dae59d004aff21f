import pytest
from geographiclib.geodesic import Geodesic
from hypothesis import assume, given
from hypothesis import strategies as st

from ems_field.geo.formats import ddm, spoken, usng
from ems_field.geo.point import Point, bearing_deg, compass, contains, describe_from, distance_mi

HOSPITAL = Point(35.38248, -118.96966)
offsets = st.floats(-3, 3)


@given(st.floats(-70, 70), st.floats(-180, 180), offsets, offsets)
def test_distance_and_bearing_are_close_to_the_ellipsoids(latitude, longitude, north, east):
    start, end = Point(latitude, longitude), Point(latitude + north, longitude + east)
    exact = Geodesic.WGS84.Inverse(*start, *end)
    assume(exact["s12"] > 1)
    assert distance_mi(start, end) == pytest.approx(exact["s12"] / 1609.344, rel=0.006)
    assert abs((bearing_deg(start, end) - exact["azi1"] + 180) % 360 - 180) < 0.25


def test_a_point_is_described_from_a_known_place():
    assert describe_from(Point(35.505, -118.82), "Kern Medical", HOSPITAL) == "12 mi NE of Kern Medical"
    assert describe_from(Point(35.35, -118.97), "Kern Medical", HOSPITAL) == "2.2 mi S of Kern Medical"
    assert describe_from(HOSPITAL, "Kern Medical", HOSPITAL) == "at Kern Medical"
    assert [compass(bearing) for bearing in (22, 22.5, 270, 359)] == ["N", "NE", "W", "N"]


def test_minutes_that_round_to_60_carry_into_the_degree():
    point = Point(35 + 59.996 / 60, -(118 + 59.996 / 60))
    assert ddm(point) == "36° 00.00′ N, 119° 00.00′ W"
    assert spoken(point) == "36 degrees 00.00 minutes north, 119 degrees 00.00 minutes west"


def test_the_grid_is_spaced_for_reading_and_ends_near_the_poles():
    assert usng(Point(35.43417, -119.05667)) == "11S LV 13308 23135"
    assert usng(Point(85, 0)) == ""


@pytest.mark.parametrize(("at", "inside"), [(1, True), (5, False), (15, False), (21, True)])
def test_an_outline_holds_its_islands_but_not_its_holes(at, inside):
    def square(low, high):
        return [[low, low], [high, low], [high, high], [low, high], [low, low]]

    outline = {"type": "MultiPolygon", "coordinates": [[square(0, 10), square(4, 6)], [square(20, 22)]]}
    assert contains(outline, Point(at, at)) is inside


@pytest.mark.parametrize(
    ("moment", "night"),
    [("2026-12-18T16:30-08:00", False), ("2026-12-18T17:00-08:00", True), ("2026-06-21T19:45-07:00", False)],
)
def test_night_follows_the_sun_and_not_the_clock(geo_page, moment, night):
    script = "([point, moment]) => geo.isNight(point, new Date(moment))"
    assert geo_page.evaluate(script, [HOSPITAL._asdict(), moment]) is night
