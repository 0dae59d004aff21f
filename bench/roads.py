"""Builds a made-up county's roads, and looks drives up in them on the server and at a 4x slower CPU."""

import gzip
import pickle
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from base64 import b64encode
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from bench.county import County, point_at
from bench.demo_server import p95
from ems_field.geo.point import Point
from ems_field.policy.schema import Estimates
from ems_field.roads.built import Built, Order
from ems_field.roads.lookup import Roads
from ems_field.roads.network import Network
from ems_field.travel.times import drive
from tests.support.browsers import launch_chromium
from tests.support.road_maps import browser_code

LOOK_UPS = 200
COLUMNS = (
    "Road | Junctions | Extract | Build | Its CPU time | Its memory | Download | Opening on a tablet"
    " | Tablet's look-up, 95th | Slowest | Server's look-up, 95th"
)
# A small process starts the build, since a child's peak memory begins at its parent's.
MEASURED_BUILD = """
import pickle, resource, sys
from ems_field.roads.built import build_apart
built = build_apart(pickle.load(sys.stdin.buffer))
used = resource.getrusage(resource.RUSAGE_CHILDREN)
pickle.dump((built, used.ru_utime + used.ru_stime, used.ru_maxrss), sys.stdout.buffer)
"""
ON_A_TABLET = """([rates, starts, hospitals]) => {
  const timed = work => { const began = performance.now(); work(); return performance.now() - began; };
  let known;
  const opening = timed(() => { known = new roads.Roads(file); });
  return [opening, ...starts.map(start => timed(() => {
    for (const hospital of hospitals) roads.drive(rates, start, hospital, known);
    known.place(start);
  }))];
}"""


def on_a_tablet(browser: Browser, built: Built, starts: list[Point], hospitals: list[Point]) -> list[float]:
    """Milliseconds to open the file, and then for each look-up."""
    with browser.new_page() as page:
        page.add_script_tag(content=browser_code())
        page.evaluate(
            "text => { window.file = Uint8Array.from(atob(text), letter => letter.charCodeAt(0)).buffer; }",
            b64encode(gzip.decompress(built.content)).decode(),
        )
        page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": 4})
        points = [[point._asdict() for point in each] for each in (starts, hospitals)]
        times: list[float] = page.evaluate(ON_A_TABLET, [Estimates().model_dump(mode="json"), *points])
        return times


def on_the_server(roads: Roads, start: Point, hospitals: list[Point]) -> float:
    began, rates = time.perf_counter(), Estimates()
    for hospital in hospitals:
        drive(rates, start, hospital, roads)
    roads.place(start)
    return (time.perf_counter() - began) * 1000


def row(browser: Browser, km: int) -> str:
    county = County(km)
    hospitals = [point_at(town) for town in county.towns]
    starts = [point_at(county.anywhere()) for _ in range(LOOK_UPS // 2)]
    starts += [point_at(line[0]) for line, _ in county.chance.sample(county.roads, LOOK_UPS // 2)]
    with tempfile.TemporaryDirectory() as folder:
        county.write(path := Path(folder, "county.osm.pbf"))
        order, extract_size = Order(path, {str(point): point for point in hospitals}), path.stat().st_size
        began = time.perf_counter()
        told = subprocess.check_output([sys.executable, "-c", MEASURED_BUILD], input=pickle.dumps(order))
        build_s = time.perf_counter() - began
    built, cpu_s, peak_kib = pickle.loads(told)
    assert all(share and share > 0.9 for share in built.reach.values()), built.reach
    opening, *look_ups = on_a_tablet(browser, built, starts, hospitals)
    roads = Roads(Network.unpacked(built.content))
    served = [on_the_server(roads, start, hospitals) for start in starts]
    return (
        f"| {built.length_km:,.0f} km | {roads.network.junctions:,} | {extract_size / 1e6:.0f} MB"
        f" | {build_s:.0f} s | {cpu_s:.0f} s | {peak_kib * 1024 / 1e6:.0f} MB"
        f" | {len(built.content) / 1e6:.2f} MB | {opening:.0f} ms"
        f" | {p95(look_ups):.0f} ms | {max(look_ups):.0f} ms | {p95(served):.0f} ms |"
    )


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("km", type=int, nargs="*", default=[7_500, 30_000], help="Of road, for each county.")
    sizes = parser.parse_args().km
    print(f"| {COLUMNS} |")
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        for km in sizes:
            print(row(browser, km), flush=True)


if __name__ == "__main__":
    main()
