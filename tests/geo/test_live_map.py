import random
from itertools import combinations
from math import dist, hypot

import pytest
from playwright.sync_api import expect

from ems_field.ui.assets import asset_path


def mark(name, kind, latitude, longitude, **more):
    point = {"latitude": latitude, "longitude": longitude}
    return {"id": name, "label": name, "kind": kind, "point": point, "isFramed": True, **more}


SCENE = mark("<b>Scene</b>", "incident", 35.5, -118.7, look="chosen")


@pytest.fixture
def show(geo_page, settings):
    geo_page.set_content('<div id=map style="width: 600px; height: 500px"></div>')
    geo_page.add_style_tag(path=asset_path("geo/map.css"))
    geo_page.evaluate("() => { window.live = new geo.LiveMap(document.querySelector('#map'), {}) }")
    return lambda *marks: geo_page.evaluate("(marks) => live.show(marks)", list(marks))


def overlap(a, b):
    return all(
        a[start] + 1 < b[start] + b[size] and b[start] + 1 < a[start] + a[size]
        for start, size in (("x", "width"), ("y", "height"))
    )


def test_labels_in_a_crowd_never_cover_each_other_and_aircraft_keep_theirs(show, geo_page):
    hospitals = [mark(f"General Hospital {n}", "hospital", 35.5 + n / 500, -118.7) for n in range(20)]
    fleet = [mark(f"Copter {n}", "aircraft", 35.5, -118.7) for n in range(3)]
    show(*hospitals, *fleet, SCENE, mark("Far", "incident", 35.9, -119.3), mark("Off", "lz", 35.1, -118.1))
    labels = geo_page.locator(".map-label:visible")
    assert {"<b>Scene</b>", "Copter 0", "Copter 1", "Copter 2", "Far"} <= set(labels.all_text_contents())
    boxes = [label.bounding_box() for label in labels.all()]
    assert all(box["width"] > 20 for box in boxes)
    assert not any(overlap(a, b) for a, b in combinations(boxes, 2))


DRAWN = """() => [...document.querySelectorAll(".map-mark")].map((mark) => {
  const [dot, label, tie] = [".map-dot", ".map-label", ".map-tie"].map((part) => mark.querySelector(part));
  const { x, y, width } = dot.getBoundingClientRect();
  const box = (element) => element.getBoundingClientRect().toJSON();
  const isShown = getComputedStyle(label).visibility === "visible";
  return {
    at: [x + width / 2, y + width / 2], radius: width / 2, label: isShown ? box(label) : null,
    tie: tie.offsetWidth ? box(tie) : null, is_hospital: mark.matches(".is-hospital"),
  };
})"""


def scattered(chance, number, kind):
    name, look = f"Hwy {number} at the river road"[: 10 + number], "quiet" if kind == "hospital" else ""
    return mark(name, kind, chance.gauss(35.5, 0.2), chance.gauss(-118.7, 0.3), look=look)


def grown(box, by):
    return {
        "x": box["x"] - by,
        "y": box["y"] - by,
        "width": box["width"] + 2 * by,
        "height": box["height"] + 2 * by,
    }


def gap(box, drawn):
    x, y = drawn["at"]
    across, down = max(box["left"] - x, 0, x - box["right"]), max(box["top"] - y, 0, y - box["bottom"])
    return hypot(across, down) - drawn["radius"]


def test_on_a_small_crowded_map_a_label_is_nearest_its_own_mark_or_tied_to_it(show, geo_page):
    geo_page.evaluate("document.querySelector('#map').style.width = '320px'")
    chance, tied, named = random.Random(1), 0, 0
    kinds = ["incident"] * 7 + ["aircraft"] * 2 + ["hospital"] * 6
    for _ in range(25):
        show(*(scattered(chance, number, kind) for number, kind in enumerate(kinds)))
        marks = geo_page.evaluate(DRAWN)
        for own in (one for one in marks if one["label"]):
            label, tie = own["label"], own["tie"]
            rivals = [
                one
                for one in marks
                if dist(one["at"], own["at"]) > 15 and (own["is_hospital"] or not one["is_hospital"])
            ]
            if tie:
                assert gap(tie, own) < 0
                assert overlap(label, grown(tie, 3))
                assert all(gap(label, one) > -1 for one in rivals)
            else:
                assert gap(label, own) < 5
                assert all(gap(label, one) > 10 for one in rivals)
            tied, named = tied + bool(tie), named + (not own["is_hospital"])
    # Hiding every label would pass all the above.
    assert tied > 25
    assert named > 25 * 6


def test_an_aircraft_moves_over_a_view_that_stays_as_someone_left_it(show, geo_page):
    scene, aircraft = geo_page.locator(".is-incident .map-dot"), geo_page.locator(".is-aircraft .map-dot")
    show(SCENE, mark("Copter", "aircraft", 35.2, -118.2, boundFor=SCENE["point"]))
    fitted, far = scene.bounding_box(), aircraft.bounding_box()
    show(SCENE, mark("Copter", "aircraft", 35.3, -118.4, boundFor=SCENE["point"]))
    assert scene.bounding_box() == fitted
    assert fitted["x"] < aircraft.bounding_box()["x"] < far["x"]
    expect(geo_page.locator(".map-leg")).to_have_count(1)

    geo_page.get_by_role("button", name="Zoom out").click()
    held = scene.bounding_box()
    show(SCENE, mark("Other", "aircraft", 38, -115))
    assert scene.bounding_box() == held != fitted
    expect(geo_page.locator(".map-leg")).to_have_count(0)
    geo_page.get_by_role("button", name="Show everything").click()
    assert aircraft.bounding_box()["x"] < 600
