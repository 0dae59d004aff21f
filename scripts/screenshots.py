"""Plays one call through the demo and saves each screen in docs/screenshots/."""

from pathlib import Path
from typing import Any

from playwright.sync_api import Page, sync_playwright

from bench.demo_server import running_demo, signed_in
from tests.support.browsers import TABLET, launch_chromium
from tests.support.form import CANYON, field, fill_obvious_trauma, send_launch, tap

FOLDER = Path(__file__).parents[1] / "docs/screenshots"


def save(page: Page, name: str) -> None:
    page.screenshot(path=FOLDER / f"{name}.png")


with running_demo() as demo, sync_playwright() as playwright:
    browser = launch_chromium(playwright)

    def open_as(role: str, path: str, **options: Any) -> Page:
        page: Page = browser.new_page(viewport=TABLET, base_url=demo.url, **options)
        cookies = signed_in(demo, f"kern-{role}").cookies
        page.context.add_cookies(
            [{"name": each.name, "value": each.value or "", "url": demo.url} for each in cookies]
        )
        page.goto(path)
        return page

    dispatcher = open_as("dispatcher", "/dispatch/")
    medic = open_as("medic", "/field/", geolocation=CANYON, permissions=["geolocation"])
    field(medic, "location.description").fill("Hwy 178 at mile 31")
    field(medic, "nature").fill("Rollover")
    fill_obvious_trauma(medic)
    save(medic, "times")
    tap(medic, "Patient")
    save(medic, "patient")
    send_launch(medic, "Ask the commander in the app")

    commander = open_as("commander", "/command/")
    approve = commander.get_by_role("button", name="Approve")
    approve.wait_for()
    for console in (commander, dispatcher):
        console.get_by_role("button", name="Arm and test alarm").click()
    save(commander, "commander")
    approve.click()

    dispatcher.get_by_role("button", name="Acknowledge").click()
    closest = dispatcher.get_by_role("group", name="Demo 2")
    closest.get_by_label("ETA").fill("18")
    dispatcher.get_by_text("Seen by dispatch", exact=True).first.wait_for()
    dispatcher.evaluate("scrollTo(0, 0)")
    save(dispatcher, "dispatch")
    closest.get_by_role("button", name="Assign").click()
    medic.locator("#device").get_by_text("Demo 2").first.wait_for()
    save(medic, "status")

    staff = open_as("staff", "/admin/missions/request/")
    save(staff, "queue")
    staff.locator("#result_list tbody a").first.click()
    staff.get_by_text("Print as PDF").wait_for()
    save(staff, "case")
    staff.goto("/admin/review/summary/")
    save(staff, "report")
