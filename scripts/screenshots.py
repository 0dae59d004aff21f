"""Plays one call through the demo and saves each screen in docs/screenshots/."""

import time
from pathlib import Path
from typing import Any
from uuid import uuid4

from playwright.sync_api import Page, ViewportSize, sync_playwright

from bench.demo_server import running_demo, signed_in
from tests.support.browsers import TABLET, launch_chromium
from tests.support.form import (
    CANYON,
    SIDES,
    add_hazard,
    choose,
    field,
    fill_obvious_trauma,
    send_launch,
    side,
    tap,
)
from tests.support.servers import Installation

FOLDER = Path(__file__).parents[1] / "docs/screenshots"
WALL: ViewportSize = {"width": 1920, "height": 1080}
PHONE: ViewportSize = {"width": 390, "height": 844}


def save(page: Page, name: str) -> None:
    page.screenshot(path=FOLDER / f"{name}.png")


def start_other_calls(demo: Installation) -> None:
    """Company for the call on the dispatcher's board, and an aircraft in the air."""
    desk, api = signed_in(demo, "kern-dispatcher"), f"{demo.url}/api/v1"

    def start(place: str, latitude: float, longitude: float, **more: object) -> str:
        url, location = f"{api}/requests/{uuid4()}", {"latitude": latitude, "longitude": longitude}
        body = {"region": "kern", "kind": "launch", "location": location | {"description": place}, **more}
        desk.put(url, json=body).raise_for_status()
        act(url, "acknowledge")
        return url

    def act(url: str, action: str, **more: object) -> None:
        desk.post(f"{url}/actions", json={"id": str(uuid4()), "action": action, **more}).raise_for_status()

    crash = {"incident_id": str(uuid4()), "incident_name": "Grapevine", "mci": True}
    first, second = (start("I-5 at the Grapevine", 34.94, -118.93, **crash) for _ in range(2))
    start("Red Rock Canyon", 35.37, -117.99, kind="standby")
    act(first, "assign", aircraft="Demo 1", eta_min=14)
    act(first, "lift_off", eta_min=12)
    act(second, "acknowledge")
    desk.patch(f"{api}/aircraft/Demo 1", json={"icao_hex": "a00001"}).raise_for_status()
    seen = {"hex": "a00001", "lat": 35.27, "lon": -119.1, "gs": 118, "track": 157, "seen_pos": 0}
    desk.post(f"{api}/positions", json={"now": time.time(), "aircraft": [seen]}).raise_for_status()


with running_demo() as demo, sync_playwright() as playwright:
    browser = launch_chromium(playwright)

    def open_as(role: str, path: str, **options: Any) -> Page:
        page: Page = browser.new_page(base_url=demo.url, **{"viewport": TABLET, **options})
        cookies = signed_in(demo, f"kern-{role}").cookies
        page.context.add_cookies(
            [{"name": each.name, "value": each.value or "", "url": demo.url} for each in cookies]
        )
        page.goto(path)
        return page

    dispatcher = open_as("dispatcher", "/dispatch/", viewport=WALL)
    medic = open_as("medic", "/field/", geolocation=CANYON, permissions=["geolocation"])
    field(medic, "location.description").fill("Hwy 178 at mile 31")
    field(medic, "nature").fill("Rollover")
    medic.locator("#position-location .point").wait_for()
    save(medic, "place")
    fill_obvious_trauma(medic)
    for name, typed in {"age_years": "34", "gcs": "7", "sbp": "80/40", "weight.typed": "220"}.items():
        field(medic, name).fill(typed)
    save(medic, "patient")
    tap(medic, "Time")
    save(medic, "times")
    tap(medic, "LZ")
    add_hazard(medic, "Wires", "north", 200)
    for name in SIDES[1:6]:
        side(medic, name).click()
    for check in ("open_area", "level", "no_debris"):
        choose(medic, f"landing_zone.checklist.{check}", "true")
    save(medic, "landing-zone")
    send_launch(medic, "Ask the commander in the app")

    commander = open_as("commander", "/command/", viewport=PHONE, has_touch=True, is_mobile=True)
    approve = commander.get_by_role("button", name="Approve")
    approve.wait_for()
    for console in (commander, dispatcher):
        console.get_by_role("button", name="Arm and test alarm").click()
    # As tall as it takes to show the buttons, which follow the details.
    bottom = approve.evaluate("button => button.getBoundingClientRect().bottom + scrollY")
    commander.set_viewport_size({"width": PHONE["width"], "height": round(bottom) + 6})
    save(commander, "commander")
    approve.click()

    dispatcher.get_by_role("button", name="Acknowledge").click()
    start_other_calls(demo)
    closest = dispatcher.get_by_role("group", name="Demo 2")
    closest.get_by_label("ETA").fill("18")
    dispatcher.locator("#fleet").get_by_text("118 kt").wait_for()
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
