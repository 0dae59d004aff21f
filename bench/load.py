"""Screens polling once a second while 20 actions a second are written, across the five demo regions."""

import asyncio
import json
import resource
import time
from argparse import ArgumentParser
from itertools import cycle
from statistics import median

from bench import callers
from bench.demo_server import cpu_s, memory_mb, p95, running_demo
from bench.traffic import receivers
from ems_field.policy.loading import shipped_slugs
from tests.support.receiver import Receiver
from tests.support.servers import POSTGRES_URL, Installation

# The screens all arrive at a server that has just started, so these seconds are reported apart.
STARTING_S = 5
WRITERS = 20
BOARDS = 2 * len(shipped_slugs())
COLUMNS = (
    "Database | Screens | Boards | Aircraft | Webhooks | Polls' median | Polls' 95th | Boards' 95th"
    " | Maps' 95th | Writes' median | Writes' 95th | Positions' 95th"
    " | Slowest at start | Errors | Memory | Cores"
)
Results = list[list[tuple[int, float]]]


async def run_all(ticks: list[callers.Tick], demo: Installation, seconds: int) -> tuple[Results, float]:
    """Each caller's results, and the server's peak memory."""
    start, peak_mb = time.monotonic() + 1, 0.0
    runs = [
        asyncio.create_task(callers.every_second(tick, demo.port, start + number * 0.618 % 1, seconds))
        for number, tick in enumerate(ticks)
    ]
    while (await asyncio.wait(runs, timeout=5))[1]:
        peak_mb = max(peak_mb, await asyncio.to_thread(memory_mb, demo))
    return [run.result() for run in runs], peak_mb


def settled_ms(results: Results) -> list[float]:
    return [took for run in results for _, took in run[STARTING_S:]]


def measure(
    *, screens: int, history: int, seconds: int, with_webhooks: bool, with_boards: bool, aircraft: int = 0
) -> None:
    boards = BOARDS if with_boards else 0
    with running_demo(more_history=history) as demo, Receiver() as cad:
        scenes = json.loads(
            demo.python(f"from bench.scenes import set_scenes\nset_scenes({screens - boards})")
        )
        for region in shipped_slugs() if with_webhooks else ():
            demo.run("add_webhook", "--region", region, cad.url)
        in_turn = cycle(map(tuple, scenes["tablets"]))
        consoles = [session for session, _ in scenes["boards"][:boards]]
        maps = [callers.maps(consoles[first : first + 2]) for first in range(0, boards, 2)]
        ticks = [
            *(callers.board(*each) for each in scenes["boards"][:boards]),
            *(callers.tablet(*each) for each in scenes["tablets"]),
            *(callers.writer(in_turn) for _ in range(WRITERS)),
            *maps,
            *receivers(demo, aircraft, list(shipped_slugs())),
        ]
        cpu_before, began = cpu_s(demo), time.monotonic()
        results, peak_mb = asyncio.run(run_all(ticks, demo, STARTING_S + seconds))
        cores = (cpu_s(demo) - cpu_before) / (time.monotonic() - began)
        polls, writes = settled_ms(results[:screens]), settled_ms(results[screens : screens + WRITERS])
        tracking = results[screens + WRITERS :]
        drawn, mapped, placed = (
            p95(settled_ms(runs)) if runs else None
            for runs in (results[:boards], tracking[: len(maps)], tracking[len(maps) :])
        )
        slowest_at_start = max(took for run in results for _, took in run[:STARTING_S])
        waits = (
            median(polls),
            p95(polls),
            drawn,
            mapped,
            median(writes),
            p95(writes),
            placed,
            slowest_at_start,
        )
        statuses = [status for run in results for status, _ in run]
        errors = sum(status not in (200, 204, 304) for status in statuses)
        print(
            f"| {'PostgreSQL' if POSTGRES_URL else 'SQLite'} | {screens:,} | {boards} | {aircraft}"
            f" | {len(cad.received)} | {' | '.join('' if ms is None else f'{ms:,.0f} ms' for ms in waits)}"
            f" | {errors} of {len(statuses):,} | {peak_mb:.0f} MB | {cores:.2f} |",
            flush=True,
        )


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument(
        "screens", type=int, nargs="*", default=[200, 500, 1000], help="A run for each number."
    )
    parser.add_argument("--seconds", type=int, default=30)
    parser.add_argument("--history", type=int, default=1000, help="Past requests to add.")
    parser.add_argument("--webhooks", action="store_true", help="Also send every action to a receiver.")
    parser.add_argument("--no-boards", action="store_true", help="Make every screen a tablet.")
    parser.add_argument("--aircraft", type=int, default=0, help="How many report every two seconds.")
    given = parser.parse_args()
    if min(given.screens) <= BOARDS or given.seconds < 1:
        parser.error(f"Give more than {BOARDS} screens, which are the boards, and at least one second.")
    # Each screen holds a connection, here and in the server, which inherits this.
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    print(f"| {COLUMNS} |")
    for screens in given.screens:
        measure(
            screens=screens,
            history=given.history,
            seconds=given.seconds,
            with_webhooks=given.webhooks,
            with_boards=not given.no_boards,
            aircraft=given.aircraft,
        )


if __name__ == "__main__":
    main()
