"""Aircraft that each report every two seconds, for a benchmark to run against."""

import asyncio
import json
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle

from bench import callers
from tests.support.servers import Installation

EVERY_S = 2
DEGREES_PER_S = 1 / 1800


def _receiver(fleet: list[tuple[str, str, float, float]]) -> callers.Tick:
    """Posts one of its aircraft a second. A real receiver would post them all at once, which costs less."""
    in_turn, began = cycle(fleet), time.time()

    async def post(link: callers.Link) -> int:
        token, address, latitude, longitude = next(in_turn)
        latitude += (time.time() - began) * DEGREES_PER_S
        entry = {"hex": address, "lat": latitude, "lon": longitude, "gs": 120, "track": 0, "seen_pos": 0}
        report = {"now": time.time(), "aircraft": [entry]}
        answer = await link.call("POST", "/api/v1/positions", "a=a", report, Authorization=f"Bearer {token}")
        return answer.status if b'"updated": 1' in answer.body else 0

    return post


def receivers(demo: Installation, aircraft: int, regions: list[str]) -> list[callers.Tick]:
    if not aircraft:
        return []
    fleet = json.loads(
        demo.python(f"from bench.scenes import launch_fleet\nlaunch_fleet({aircraft}, {regions})")
    )
    return [_receiver(fleet[first : first + EVERY_S]) for first in range(0, aircraft, EVERY_S)]


@contextmanager
def reporting(demo: Installation, aircraft: int, region: str) -> Iterator[None]:
    """Keeps them reporting in a thread, and prints how many reports were taken."""
    ticks, stop, statuses = receivers(demo, aircraft, [region]), threading.Event(), list[int]()

    async def keep_posting(tick: callers.Tick, due_at: float) -> None:
        link = callers.Link(demo.port)
        while not stop.is_set():
            await asyncio.sleep(due_at - time.monotonic())
            statuses.append(await tick(link))
            due_at += 1
        link.close()

    async def run_all() -> None:
        now = time.monotonic()
        await asyncio.gather(*(keep_posting(tick, now + n / len(ticks)) for n, tick in enumerate(ticks)))

    thread = threading.Thread(target=asyncio.run, args=[run_all()])
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
    if aircraft:
        print(f"{aircraft} aircraft: {statuses.count(200)} of {len(statuses)} positions taken")
