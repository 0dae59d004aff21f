"""From the commander's approval to the request alarming on the dispatcher's screen."""

import time
from argparse import ArgumentParser
from random import Random
from uuid import uuid4

from playwright.sync_api import sync_playwright

from bench.demo_server import p95, running_demo, signed_in
from bench.traffic import reporting
from tests.support.browsers import launch_chromium

SHOWN = """async (main, place) => {
    const alarming = () => [...main.querySelectorAll("[data-sounds]")].map((row) => row.innerText).join();
    while (!alarming().includes(place)) await new Promise(requestAnimationFrame);
}"""

parser = ArgumentParser(description=__doc__)
parser.add_argument("--aircraft", type=int, default=0, help="How many report every two seconds.")
aircraft = parser.parse_args().aircraft

with running_demo() as demo, reporting(demo, aircraft, "kern"), sync_playwright() as playwright:
    medic, commander, dispatcher = (
        signed_in(demo, f"kern-{role}") for role in ("medic", "commander", "dispatcher")
    )
    console = launch_chromium(playwright).new_page()
    console.context.add_cookies(
        [{"name": name, "value": value, "url": demo.url} for name, value in dispatcher.cookies.items()]
    )
    console.goto(f"{demo.url}/dispatch/")
    chance, waits = Random(1), []
    for number in range(30):
        url, place = f"{demo.url}/api/v1/requests/{uuid4()}", f"Marker {number:02}"
        medic.put(
            url, json={"region": "kern", "kind": "launch", "location": {"description": place}}
        ).raise_for_status()
        time.sleep(chance.random())
        started = time.monotonic()
        commander.post(f"{url}/actions", json={"id": str(uuid4()), "action": "approve"}).raise_for_status()
        console.locator("main").evaluate(
            SHOWN,
            place,
        )
        waits.append(time.monotonic() - started)
        for action in ("acknowledge", "no_aircraft"):
            dispatcher.post(f"{url}/actions", json={"id": str(uuid4()), "action": action}).raise_for_status()
    print(f"approval to console: 95th percentile {p95(waits):.2f} s over {len(waits)}")
