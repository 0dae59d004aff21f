"""The open request gives way to an alarm only once its ending could have been read."""

from playwright.sync_api import expect

from tests.support.boards import choose

# Longer than the board waits before it leaves a closed request.
LONG_ENOUGH_MS = 7000


def test_a_request_denied_while_a_tap_was_lost_stays_open_with_the_problem(crew, open_page):
    denied, waiting = crew.medic.create(), crew.submitted(location={"description": "Another canyon"})
    desk = open_page(crew.cast.dispatcher, "/dispatch/")
    choose(desk, denied)
    desk.route("**/act/", lambda route: route.abort())
    desk.get_by_text("Record what you heard by radio").click()
    desk.get_by_role("button", name="The commander approves").click()
    expect(desk.locator("#problem")).to_contain_text("Check the request")
    expect(desk.locator("#problem")).to_contain_text(f"No answer for “{desk.locator('#title').inner_text()}”")
    crew.commander.act(denied, "deny")
    expect(desk.locator("#badges")).to_contain_text("Denied")
    desk.wait_for_timeout(LONG_ENOUGH_MS)
    assert desk.locator("article").get_attribute("id") == f"r-{denied}"
    desk.get_by_role("button", name="Dismiss").click()
    expect(desk.locator("article")).to_have_id(f"r-{waiting}")
