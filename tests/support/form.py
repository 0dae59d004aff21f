"""Filling in the guided form as a medic does."""

CANYON = {"latitude": 35.6, "longitude": -118.3, "accuracy": 8}


def open_form(open_page, person, position=CANYON, **options):
    page = open_page(person, "/field/", geolocation=position, permissions=["geolocation"], **options)
    page.locator("#guided").wait_for()
    return page


def tap(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def field(page, name):
    return page.locator(f'#guided [name="{name}"]')


def choose(page, name, value):
    page.locator(f'#guided [name="{name}"][value="{value}"]').check()


def fill_obvious_trauma(page):
    tap(page, "Use my GPS position")
    page.locator("#position-location .point").wait_for()
    choose(page, "scene", "safe")
    tap(page, "Next")
    choose(page, "category", "trauma")
    choose(page, "findings", "penetrating_injury")
    tap(page, "Next")
    tap(page, "Confirm estimates")


def send_launch(page, commander="Approved in person"):
    page.locator("#send").click()
    tap(page, commander)
