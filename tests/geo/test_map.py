import pytest
from playwright.sync_api import expect

from ems_field.ui.assets import asset_path, asset_url
from tests.support.form import open_form

OUTLINE = {"type": "Polygon", "coordinates": [[[-120, 35], [-118, 35], [-118, 36], [-120, 36], [-120, 35]]]}
SITES = [
    {"name": "<b>Kern</b> Medical", "kind": "hospital", "latitude": 35.38248, "longitude": -118.96966},
    {"name": "Pad", "kind": "landing_site", "latitude": 35.5, "longitude": -118.8},
]
SCENE = {"latitude": 35.6, "longitude": -118.5}


@pytest.fixture
def show(geo_page, settings):
    geo_page.set_content("<div id=map></div>")
    geo_page.add_style_tag(path=asset_path("geo/map.css"))

    def draw(**options):
        geo_page.evaluate(
            """(options) => {
              window.picked = [];
              const onPick = (point) => picked.push(point);
              geo.showMap(document.querySelector("#map"), {...options, onPick});
            }""",
            options,
        )
        return geo_page

    return draw


def test_without_tiles_it_draws_the_outline_sites_and_range_rings(show):
    page = show(outline=OUTLINE, sites=SITES, scene=SCENE, landingZone={**SCENE, "latitude": 35.55})
    expect(page.locator(".map-outline")).to_be_visible()
    expect(page.locator(".map-ring")).to_have_count(4)
    expect(page.locator(".map-pin")).to_have_text(["H", "L", "✕", "LZ"])
    expect(page.locator(".leaflet-tooltip")).to_have_text(["<b>Kern</b> Medical", "Scene", "Landing zone"])
    expect(page.locator("img")).to_have_count(0)


def test_a_tapped_site_shows_its_name_as_text_and_picks_its_own_position(show):
    page = show(sites=SITES)
    page.locator(".map-pin.hospital").click()
    expect(page.locator(".leaflet-tooltip")).to_have_text("<b>Kern</b> Medical")
    assert page.evaluate("picked") == [{"latitude": 35.38248, "longitude": -118.96966}]


def test_a_tap_picks_the_spot_under_it_even_after_a_redraw(show):
    show()
    page = show(outline=OUTLINE, scene={"latitude": 35.5, "longitude": -119})
    box = page.locator(".map-pin.scene").bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] - 30)
    (picked,) = page.evaluate("picked")
    assert picked["longitude"] == pytest.approx(-119, abs=0.01)
    assert 35.5 < picked["latitude"] < 35.6


def test_an_agencys_tiles_are_used_and_credited_as_text(show):
    page = show(scene=SCENE, tileUrl="data:image/png,{z}/{x}/{y}", tileAttribution="<i>County</i> GIS")
    expect(page.locator("img.leaflet-tile").first).to_be_attached()
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("<i>County</i> GIS")


def test_a_map_that_failed_to_download_opens_once_there_is_signal(open_page, kern):
    page = open_form(open_page, kern.medic, service_workers="block")
    script = f"**{asset_url('geo/map.js')}"
    page.route(script, lambda route: route.abort())
    opener = page.locator("[data-map]").first
    opener.dispatch_event("click")
    expect(page.get_by_text("The map needs a connection the first time")).to_be_visible()
    page.keyboard.press("Escape")
    page.unroute(script)
    opener.dispatch_event("click")
    expect(page.locator("#map .map-pin.scene")).to_be_visible()
