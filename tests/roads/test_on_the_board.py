from playwright.sync_api import expect

from ems_field.roads.services import import_roads
from tests.support.road_maps import at, bay
from tests.support.tablet import until


def covers(a, b):
    return all(
        a[start] < b[start] + b[size] and b[start] < a[start] + a[size]
        for start, size in (("x", "width"), ("y", "height"))
    )


def test_a_towns_name_gives_way_to_a_mark_that_comes_while_the_view_is_still(crew, open_page, tmp_path):
    def put_aircraft(point):
        fleet = crew.cast.region.aircraft
        fleet.update(away_latitude=point.latitude, away_longitude=point.longitude)

    import_roads(region=crew.cast.region, path=bay().written(tmp_path))
    put_aircraft(at(0, 0))
    call = crew.submitted(location=at(0, 14)._asdict())
    crew.dispatcher.act(call, "assign")
    page = open_page(crew.cast.commander, f"/command/?chosen={call}")
    town, dot = page.locator(".map-town span"), page.locator(".is-aircraft .map-dot")
    expect(town).to_have_text("Kernville")
    was_at = dot.bounding_box()

    put_aircraft(at(0, 7))
    crew.dispatcher.act(call, "lift_off")
    label = page.locator(".map-label", has_text="Not here; not tracked")
    expect(label).to_be_visible()
    until(page, lambda: dot.bounding_box() != was_at)
    marks = [dot.bounding_box(), label.bounding_box()]
    assert not any(covers(name.bounding_box(), mark) for name in town.all() for mark in marks)
