"""A reviewer's screens, in a browser."""

from uuid import uuid4

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.utils import timezone
from openpyxl import load_workbook
from playwright.sync_api import expect

from ems_field.delivery.models import Webhook
from ems_field.demo.ground_history import add_ground_history
from ems_field.demo.history import add_history
from ems_field.ground.models import Call
from ems_field.review.models import Summary
from tests.support.calls import Crew
from tests.support.cast import make_cast
from tests.support.refusals import SOUND_REFUSAL

# Preloading would copy admin's imported stylesheets into inline ones, which the page's policy forbids.
WCAG_AA = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "preload": False}
PHONE = {"width": 390, "height": 844}


def violations(page):
    found = Axe().run(page, options=WCAG_AA).response["violations"]
    return [(each["id"], each["nodes"][0]["html"]) for each in found]


def test_a_reviewer_goes_from_the_front_page_to_a_sign_off_and_an_export(open_page, kern):
    Crew(kern).medic.create(incident_name="Peña Canyon", commander={"how": "unreachable"})
    page = open_page(kern.staff, "/admin/")
    page.get_by_role("link", name="1 Flagged, not signed off").click()
    page.get_by_role("link", name="Peña Canyon").click()
    expect(page.get_by_text("Without approval, as the commander could not be reached")).to_be_visible()
    page.get_by_label("Note").fill("Spoke to the crew")
    page.get_by_role("button", name="Sign off").click()
    expect(page.get_by_text("Choose an outcome before signing off.")).to_be_visible()
    page.get_by_label("Outcome").select_option("appropriate")
    page.get_by_role("button", name="Sign off").click()
    expect(page.get_by_role("heading", name="Flagged, not signed off")).to_be_visible()
    page.get_by_role("link", name="See all requests").click()
    page.get_by_role("link", name="Peña Canyon").click()
    expect(page.get_by_text("Spoke to the crew")).to_be_visible()
    page.get_by_role("button", name="Reopen").click()
    expect(page.get_by_role("button", name="Sign off")).to_be_visible()
    assert not Summary.objects.get().signed_off
    page.get_by_role("link", name="Flight report").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Export XLSX").click()
    with download.value.path().open("rb") as file:
        assert load_workbook(file).active.max_row == 2


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_every_page_meets_wcag_and_fits_a_phone(open_page, scheme):
    county = make_cast("kalamazoo")
    add_history(county.region, 12)
    add_ground_history(county.region)
    crew, refusal = Crew(county), uuid4()
    case = crew.submitted(landing_zone={"checklist": {"level": False}})
    crew.medic.send("put", f"refusals/{refusal}", {**SOUND_REFUSAL, "request_id": case})
    call = Call.objects.filter(exception_report=None).first().pk
    Webhook.objects.create(region=county.region, is_active=False, gone_at=timezone.now())
    page = open_page(county.staff, "/admin/", color_scheme=scheme)
    for warning in (page.get_by_role("alert"), page.locator("#last-backup")):
        expect(warning).not_to_have_css("background-color", "rgba(0, 0, 0, 0)")

    def check(page):
        assert violations(page) == [], page.url
        size = page.viewport_size
        page.set_viewport_size(PHONE)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], page.url
        page.set_viewport_size(size)

    for path in [
        *("", "missions/request/", "missions/request/?q=avalanche", f"missions/request/{case}/change/"),
        *(f"refusals/refusal/{refusal}/change/", "review/summary/", "review/summary/?last=1999-01-01"),
        *("ground/call/report/", "ground/call/?q=DEMO-000", f"ground/call/{call}/change/"),
        *(
            f"ground/exceptionreport/add/?call={call}",
            "dispatch/zone/",
            "missions/request/?figure=Cancellations",
        ),
        "review/patientoutcome/",
        "agencies/site/import/",
    ]:
        assert page.goto(f"/admin/{path}").ok
        check(page)
    for rows, shown in [(b"Pad,95,x", "cannot be imported"), (b"Pad,42.3,-85.6", "Check first")]:
        file = {"name": "sites.csv", "mimeType": "text/csv", "buffer": b"name,lat,lon\n" + rows}
        page.goto("/admin/agencies/site/import/")
        page.get_by_label("File").set_input_files(file)
        page.get_by_role("button", name="Preview").click()
        expect(page.get_by_text(shown)).to_be_visible()
        check(page)

    sheet = open_page(county.dispatcher, "/ground/", color_scheme=scheme)
    sheet.get_by_label("Municipality").select_option("City of Portage")
    sheet.get_by_label("ECHO").check()
    sheet.get_by_label("Unit's ETA").fill("14")
    expect(sheet.get_by_text("The ETA misses")).to_be_visible()
    check(sheet)
    sheet.get_by_role("button", name="Record call").click()
    expect(sheet.get_by_text("Due on scene by")).to_be_visible()
    check(sheet)


def test_night_chosen_in_admin_holds_on_the_products_other_pages(open_page, kern):
    page = open_page(kern.staff, "/admin/", color_scheme="light")
    page.get_by_role("button", name="Night").click()
    for path in ("/dispatch/aborts/", "/admin/review/summary/"):
        page.goto(path)
        expect(page.locator("html")).to_have_attribute("data-theme", "night")
