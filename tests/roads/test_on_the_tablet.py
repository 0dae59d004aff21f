from playwright.sync_api import expect

from ems_field.roads.services import import_roads
from tests.support.form import choose, field, open_form, step, tap
from tests.support.road_maps import add_bay_hospitals, at, bay
from tests.support.tablet import WITH_DISPATCH, headline, request_launch, until

CREDIT = "© OpenStreetMap contributors"


def with_roads(cast, folder):
    add_bay_hospitals(cast)
    import_roads(region=cast.region, path=bay().written(folder))


def place_a_patient(page, point):
    step(page, "place")
    field(page, "location.typed").fill(f"{point.latitude:.6f}, {point.longitude:.6f}")
    step(page, "patient")
    choose(page, "category", "trauma")
    step(page, "times")


def expect_drive(page, minutes, hospital, source):
    expect(field(page, "ground_transport_min")).to_have_value(minutes)
    expect(page.locator("#hospital-line")).to_contain_text(hospital)
    expect(page.locator(".leg:has([name=ground_transport_min]) .source")).to_have_text(source)


def expect_shift_check(page, words):
    page.click("#open-shift-check")
    expect(page.locator(".checks li", has_text="Roads")).to_contain_text(words)
    tap(page, "Close")


def test_a_cold_start_with_no_network_has_road_times_the_place_and_the_map(kern, link, open_page, tmp_path):
    with_roads(kern, tmp_path)
    page = open_form(open_page, kern.medic, None, base_url=link.url)
    ready = "async () => navigator.serviceWorker.controller && caches.match('/roads/kern').then(Boolean)"
    until(page, lambda: page.evaluate(ready))
    link.always("drop_request")
    page.goto("about:blank")
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")
    page.goto("/field/")

    place_a_patient(page, at(-1.6, -5))
    expect_drive(page, "27", "Down the shore by ground", "Estimate: by road, 12 min off-road")
    expect(page.locator("#drive-note")).to_have_text(
        f"The drive includes 12 min to reach a mapped road. Road closures are not known. {CREDIT}."
    )
    place_a_patient(page, at(-40, 0))
    expect_drive(page, "46", "Across the bay", "Estimate: straight line")
    place_a_patient(page, at(0, 10.2))
    step(page, "place")
    expect(page.locator(".looked-up")).to_have_text(f"Looked up: Hwy 155, 2 mi north of Kernville · {CREDIT}")
    tap(page, "Map")
    expect(page.locator("#map .map-road.main[d*=L]")).to_have_count(1)
    expect(page.locator("#map .map-town span", has_text="Kernville")).to_be_visible()
    expect(page.locator("#map")).to_contain_text(CREDIT)
    tap(page, "Close")
    expect_shift_check(page, "Stored for use with no signal")


def test_until_the_roads_arrive_the_drive_is_a_straight_line_and_a_request_goes_first(
    kern, open_page, tmp_path
):
    with_roads(kern, tmp_path)
    page, downloads = open_page(kern.medic, "/healthz", service_workers="block"), []
    page.route("**/roads/kern?*", lambda route: downloads.append(route))
    page.goto("/field/")
    until(page, lambda: downloads)
    place_a_patient(page, at(0, 0))
    expect_drive(page, "4", "Across the bay", "Estimate: straight line")
    expect(page.locator("#drive-note")).to_contain_text("until the roads have downloaded")
    expect_shift_check(page, "Not downloaded yet")

    step(page, "place")
    with page.expect_event("requestfailed", lambda request: "/roads/kern" in request.url):
        request_launch(page)
    headline(page).to_have_text(WITH_DISPATCH)
    page.unroute("**/roads/kern?*")
    page.evaluate("dispatchEvent(new Event('online'))")
    until(page, lambda: page.evaluate("caches.match('/roads/kern').then(Boolean)"))
    expect_shift_check(page, "Stored for use with no signal")
