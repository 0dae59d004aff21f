"""A commander's screen is a fraction of the page, and what matters must be on it."""

from playwright.sync_api import expect

PHONE = {"viewport": {"width": 360, "height": 640}, "has_touch": True, "is_mobile": True}


def test_what_came_of_a_tap_and_a_later_alarm_are_on_the_screen(crew, open_page):
    call = crew.en_route(incident_name="Kern River Canyon, below Democrat Hot Springs")
    page = open_page(crew.cast.commander, "/command/", **PHONE)
    page.get_by_text("Cancel the request").click()
    page.get_by_role("button", name="Ground more appropriate").click()
    expect(page.get_by_text("Not cancelled yet: dispatch has not confirmed.")).to_be_in_viewport()

    page.locator("#tools").scroll_into_view_if_needed()
    crew.medic.act(call, "dispute", note="The patient is getting worse")
    expect(page.locator("#above")).to_be_in_viewport()
    expect(page.locator("#above")).to_contain_text("Conflict to settle")
    page.evaluate("scrollTo(0, 0)")
    expect(page.locator("#above")).to_be_hidden()

    page.goto(f"/command/{call}/landing-zone/")
    expect(page.locator("#raised")).to_contain_text("Conflict to settle")
    banners, title = (page.locator(part).bounding_box() for part in ("#watch", "h1"))
    assert banners["y"] + banners["height"] <= title["y"]
