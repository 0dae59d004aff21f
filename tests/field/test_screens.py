"""Each of the medic's screens, at each size it is used at."""

import pytest
from playwright.sync_api import expect

from ems_field.missions.models import Request
from tests.support.accessibility import assert_accessible
from tests.support.calls import Caller
from tests.support.form import field, fill_obvious_trauma, open_form, tap

SIZES = {"landscape": (1180, 820), "portrait": (820, 1180), "phone": (375, 667)}
TOO_SMALL = """() => [...document.querySelectorAll("button, .btn, select, .form-control, .form-check-label")]
  .filter(each => each.offsetParent && each.offsetHeight < 56).map(each => each.outerHTML)"""


@pytest.fixture(params=SIZES)
def page(request, open_page, kern):
    width, height = SIZES[request.param]
    return open_form(open_page, kern.medic, viewport={"width": width, "height": height})


def check(page):
    assert_accessible(page)
    assert page.evaluate(TOO_SMALL) == []


def test_every_screen_is_accessible_and_fit_for_gloves(page, kern):
    fill_obvious_trauma(page)
    tap(page, "Time")
    field(page, "ready_min").fill("soon")
    for step in ("Place", "Patient", "Time", "LZ", "Review"):
        tap(page, step)
        for always_shown in ("#verdict", "#send"):
            expect(page.locator(always_shown)).to_be_in_viewport(ratio=1)
        check(page)
    tap(page, "Place")
    for sheet in ("Map", "Refusal", "Rules", "Shift check"):
        tap(page, sheet)
        page.locator("dialog[open]").wait_for()
        check(page)
        tap(page, "Close")

    page.context.set_offline(True)
    page.click("#send")
    tap(page, "Send them as typed")
    page.locator("dialog[open]").wait_for()
    check(page)
    tap(page, "Approved in person")
    expect(page.locator("#status-headline")).to_have_text("NOT SENT")
    check(page)
    page.context.set_offline(False)
    expect(page.locator("#status-headline")).to_have_text("Not yet seen by dispatch")
    Caller(kern.dispatcher).act(Request.objects.get().pk, "assign")
    expect(page.locator("#status-briefing")).to_contain_text("hazards not checkedScene35 degrees")
    check(page)
