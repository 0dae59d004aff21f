"""Filling in the guided form as a medic does."""

from playwright.sync_api import expect

# Far enough from the cast's hospital for air to save time.
CANYON = {"latitude": 35.6, "longitude": -118.05, "accuracy": 8}
SIDES = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")


def open_form(open_page, person, position=CANYON, **options):
    """With no position, the tablet has no GPS."""
    gps = {"geolocation": position, "permissions": ["geolocation"]} if position else {}
    page = open_page(person, "/field/", **gps, **options)
    page.locator(".typeset #guided").wait_for()
    return page


def tap(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def step(page, name):
    page.click(f"[data-step-name={name}]")


def field(page, name):
    return page.locator(f'#guided [name="{name}"]')


def choose(page, name, value):
    page.locator(f'#guided [name="{name}"][value="{value}"]').check()


def side(page, name):
    return page.locator(f'#compass [aria-label^="{name}:"]')


def open_side(page, name):
    """A first tap calls a side clear, and a second asks what is there."""
    if "Not checked" in side(page, name).get_attribute("aria-label"):
        side(page, name).click()
    side(page, name).click()


def add_hazard(page, kind, direction, feet=None):
    open_side(page, direction)
    tap(page, kind)
    if feet:
        tap(page, f"{feet} ft")
    tap(page, "Done")


def fill_obvious_trauma(page):
    """Four taps, which end on the Patient step."""
    page.locator("#position-location .point").wait_for()
    choose(page, "scene", "safe")
    tap(page, "Next")
    choose(page, "category", "trauma")
    choose(page, "findings", "penetrating_injury")
    expect(page.locator("[name=air_transport_min]")).not_to_have_value("")


def send_launch(page, commander="Approved in person"):
    page.locator("#send").click()
    tap(page, commander)


def reload_once_saved(page):
    # The draft is written in the first spare moment after a paint, and a read queues behind that.
    page.evaluate("""() => new Promise(requestAnimationFrame)
        .then(() => scheduler.postTask(() => {}, { priority: "background" }))""")
    page.evaluate("""() => new Promise((done) => {
        indexedDB.open("ems-field").onsuccess = ({ target }) => {
            target.result.transaction("drafts").objectStore("drafts").count().onsuccess = () => done();
        };
    })""")
    page.reload()
