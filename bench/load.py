"""200 screens polling once a second while 20 actions a second are written, across the five demo regions."""

import gzip
import json
import re
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from http.client import HTTPConnection
from itertools import cycle, islice
from statistics import median
from uuid import uuid4

import requests

from bench.demo_server import cpu_s, memory_mb, p95, running_demo, signed_in
from ems_field.policy.loading import shipped_slugs
from tests.support.receiver import Receiver
from tests.support.servers import POSTGRES_URL, Installation

# The screens all arrive at a server that has just started, so these seconds are reported apart.
STARTING_S = 5
SECONDS, STATUS_SCREENS, WRITERS, LIVE_PER_REGION = 30, 190, 20, 4
CONSOLES = {"commander": "/command/", "dispatcher": "/dispatch/"}
Tick = Callable[[HTTPConnection], int]


def headers_of(browser: requests.Session) -> dict[str, str]:
    cookies = "; ".join(f"{name}={value}" for name, value in browser.cookies.items())
    return {
        "Cookie": cookies,
        "X-CSRFToken": browser.cookies["csrftoken"],
        "Content-Type": "application/json",
        "Accept-Encoding": "gzip",
    }


def status_screen(browser: requests.Session, path: str) -> Tick:
    headers = headers_of(browser)

    def poll(connection: HTTPConnection) -> int:
        connection.request("GET", path, headers=headers)
        answer = connection.getresponse()
        answer.read()
        headers["If-None-Match"] = answer.headers.get("ETag", "")
        return answer.status

    return poll


def console(browser: requests.Session, path: str) -> Tick:
    headers, shown = headers_of(browser) | {"HX-Request": "true"}, ""

    def poll(connection: HTTPConnection) -> int:
        nonlocal shown
        connection.request("GET", f"{path}?shown={shown}", headers=headers)
        answer = connection.getresponse()
        board = answer.read()
        if board and (found := re.search(rb"shown\W+([\d.]+)", gzip.decompress(board))):
            shown = found[1].decode()
        return answer.status

    return poll


def writer(browser: requests.Session, path: str) -> Tick:
    headers = headers_of(browser)

    def amend(connection: HTTPConnection) -> int:
        action = {"id": str(uuid4()), "action": "amend", "facts": {"hr": 90}}
        connection.request("POST", f"{path}/actions", json.dumps(action), headers)
        answer = connection.getresponse()
        answer.read()
        return answer.status

    return amend


def every_second(tick: Tick, port: int, first_at: float) -> list[tuple[int, float]]:
    connection, results = HTTPConnection("127.0.0.1", port, timeout=60), []
    for second in range(STARTING_S + SECONDS):
        time.sleep(max(0, first_at + second - time.monotonic()))
        # Timed from when it was due, so that a server falling behind cannot hide it.
        results.append((tick(connection), time.monotonic() - first_at - second))
    return results


def open_screens(demo: Installation) -> tuple[list[Tick], list[Tick]]:
    """The polling screens, and the writers."""
    live, screens = [], []
    for region in shipped_slugs():
        medic = signed_in(demo, f"{region}-medic")
        screens += [console(signed_in(demo, f"{region}-{role}"), path) for role, path in CONSOLES.items()]
        body = {
            "region": region,
            "kind": "launch",
            "location": {"description": "Mile 31"},
            "commander": {"how": "radio"},
        }
        for _ in range(LIVE_PER_REGION):
            path = f"/api/v1/requests/{uuid4()}"
            medic.put(demo.url + path, json=body).raise_for_status()
            live.append((medic, path))
    screens += [status_screen(*each) for each in islice(cycle(live), STATUS_SCREENS)]
    return screens, [writer(*each) for each in islice(cycle(live), WRITERS)]


def measure(history: int, *, with_webhooks: bool = False) -> None:
    with running_demo(more_history=history) as demo, Receiver() as cad:
        for region in shipped_slugs() if with_webhooks else ():
            demo.run("add_webhook", "--region", region, cad.url)
        screens, writers = open_screens(demo)
        ticks, start, cpu_before, peak_mb = [*screens, *writers], time.monotonic() + 1, cpu_s(demo), 0.0
        with ThreadPoolExecutor(len(ticks)) as pool:
            runs = [
                pool.submit(every_second, tick, demo.port, start + number * 0.618 % 1)
                for number, tick in enumerate(ticks)
            ]
            while wait(runs, timeout=5).not_done:
                peak_mb = max(peak_mb, memory_mb(demo))
        statuses = [status for run in runs for status, _ in run.result()]
        starting_ms = [took * 1000 for run in runs for _, took in run.result()[:STARTING_S]]
        waits_ms = [took * 1000 for run in runs for _, took in run.result()[STARTING_S:]]
        errors = sum(status not in (200, 204, 304) for status in statuses)
        cores = (cpu_s(demo) - cpu_before) / (STARTING_S + SECONDS)
        print(
            f"| {'PostgreSQL' if POSTGRES_URL else 'SQLite'} | {history:,} | {len(cad.received)}"
            f" | {median(waits_ms):.0f} ms | {p95(waits_ms):.0f} ms"
            f" | {p95(waits_ms[-WRITERS * SECONDS :]):.0f} ms | {max(starting_ms):.0f} ms"
            f" | {errors} of {len(statuses):,} | {peak_mb:.0f} MB | {cores:.2f} |",
            flush=True,
        )


print(
    "| Database | Added history | Webhooks | Median | 95th percentile | Writes' 95th | Slowest at start"
    " | Errors | Memory | Cores |"
)
measure(1000)
measure(10_000)
measure(1000, with_webhooks=True)
