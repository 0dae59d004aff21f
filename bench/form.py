"""The field form beside Enketo and ODK Web Forms, at 400 kbit/s, 400 ms latency and a 4x slower CPU.

Run `python -m bench.form [--runs 9]`. The peers are measured too once built: see docs/benchmarks.md.
"""

import argparse
import json
import mimetypes
import re
import subprocess
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from statistics import median
from typing import Any

import requests
from playwright.sync_api import Browser, Page, sync_playwright

from bench.demo_server import running_demo, signed_in
from tests.support.browsers import launch_chromium

PEERS = Path(__file__).parent / "peers/dist"
LINK = {"offline": False, "latency": 400, "downloadThroughput": 50_000, "uploadThroughput": 50_000}
SITES = 3000
# As scripts/build_assets.mjs compresses ours.
BROTLI = "process.stdout.write(zlib.brotliCompressSync(fs.readFileSync(process.argv[1])))"
Timings = list[list[float]]
# A form works at the first paint after its computed result is on the page.
WATCH = """
window.painted = () =>
  new Promise(done => requestAnimationFrame(() => setTimeout(() => done(performance.now()))));
window.until = holds => new Promise(done => {
  if (holds()) return done();
  const watcher = new MutationObserver(() => { if (holds()) { watcher.disconnect(); done(); } });
  watcher.observe(document, {subtree: true, childList: true, characterData: true});
});
until(() => READY).then(painted).then(at => {
  window.bytes = performance.getEntries().reduce((sum, entry) => sum + (entry.encodedBodySize ?? 0), 0);
  console.log("ready", window.readyAt = at);
});"""
EDIT = """async ([selector, minutes, expected]) => {
  const input = [...document.querySelectorAll(selector)].find(each => each.offsetParent);
  input.focus();
  await painted();
  await new Promise(done => setTimeout(done, 200)); // As between a person's keystrokes.
  const start = performance.now();
  input.value = minutes;
  for (const type of ["input", "change"]) input.dispatchEvent(new Event(type, {bubbles: true}));
  input.blur();
  await Promise.race([until(() => document.body.textContent.includes(expected)),
    new Promise((_, fail) => setTimeout(fail, 5000, `never showed ${expected}`))]);
  return [performance.now() - start, await painted() - start];
}"""


@cache
def compressed(path: Path) -> bytes:
    return subprocess.run(["node", "--eval", BROTLI, str(path)], capture_output=True, check=True).stdout


class PeerFiles(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def log_message(self, *args: object, **kwargs: object) -> None:
        pass

    def do_GET(self) -> None:
        path = PEERS / (self.path.lstrip("/") + "index.html" * self.path.endswith("/"))
        if self.path == "/bare/":
            path = PEERS.parent / "bare.html"
        if not path.is_file():
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Content-Type", mimetypes.guess_type(path)[0] or "text/plain")
        self.send_header("Content-Encoding", "br")
        self.send_header("Content-Length", str(len(compressed(path))))
        self.send_header("Cache-Control", "max-age=3600")
        self.send_header(
            "Content-Security-Policy", "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'"
        )
        self.end_headers()
        self.wfile.write(compressed(path))


@dataclass
class Form:
    name: str
    url: str
    ready: str
    edit: Callable[[Page], Timings]
    cookies: Any = ()
    sizes: list[int] = field(default_factory=list)
    first: list[float] = field(default_factory=list)
    later: list[float] = field(default_factory=list)
    edits: Timings = field(default_factory=list)

    def run_once(self, browser: Browser) -> None:
        context = browser.new_context(viewport={"width": 390, "height": 844})
        context.add_cookies(self.cookies)
        context.add_init_script(WATCH.replace("READY", self.ready))
        page = context.new_page()
        devtools = context.new_cdp_session(page)
        devtools.send("Network.enable")
        devtools.send("Network.emulateNetworkConditions", LINK)
        devtools.send("Emulation.setCPUThrottlingRate", {"rate": 4})
        for loads in self.first, self.later:
            page.goto("about:blank")
            page.wait_for_timeout(500)  # Closing the last page is no part of opening this one.
            # Waiting on a locator would load Playwright's own script into the page being timed.
            with page.expect_console_message(lambda line: line.text.startswith("ready"), timeout=120_000):
                page.goto(self.url, wait_until="commit")
            loads.append(page.evaluate("readyAt"))
            self.sizes.append(page.evaluate("bytes"))
            print(f"{self.name}: {self.sizes[-1]} bytes, {loads[-1]:.0f} ms", file=sys.stderr)
            if self.cookies:
                page.evaluate("navigator.serviceWorker.ready.then(() => {})")
            page.wait_for_timeout(1000)
        self.edits += self.edit(page)
        context.close()

    def row(self) -> str:
        result, paint = (median(each) for each in zip(*self.edits, strict=True))
        return (
            f"| {self.name} | {self.sizes[0] / 1000:.0f} kB | {median(self.first) / 1000:.2f} s"
            f" | {median(self.later) / 1000:.2f} s | {result:.1f} ms | {paint:.1f} ms |"
        )


def edit_ours(page: Page) -> Timings:
    page.fill("[name='location.typed']", "35.6, -118.05")
    page.click("[data-step-name=patient]")
    page.check("[name=category][value=trauma]")
    page.wait_for_function("() => document.querySelector('[name=destination]').value")
    page.click("[data-step-name=times]")
    for name in ("ground_eta", "ground_scene", "air_eta", "air_scene", "air_transport"):
        page.fill(f"[name={name}_min]", "5")
    box = "[name=ground_transport_min]"
    return [page.evaluate(EDIT, [box, minutes, f"{minutes + 12} min"]) for minutes in range(60, 70)]


def edit_peer(page: Page) -> Timings:
    return [
        page.evaluate(EDIT, ["input", minutes, f"Ground total {minutes + 15} min"])
        for minutes in range(60, 70)
    ]


def peers(browser: Browser, url: str) -> list[Form]:
    if not PEERS.is_dir():
        return []
    # Enketo's form is transformed beforehand, as its own server would do.
    with browser.new_page() as page:
        page.goto(f"{url}/tx/")
        (PEERS / "enketo/form.json").write_text(json.dumps(page.evaluate("tx()")))
    # Beforehand, so that no load waits for the compressor.
    for path in filter(Path.is_file, [*PEERS.rglob("*"), PEERS.parent / "bare.html"]):
        compressed(path)
    ready = "document.body?.textContent.includes('Ground total 65 min')"
    folders = {"Enketo 9": "enketo", "ODK Web Forms": "odk", "A bare page": "bare"}
    return [Form(name, f"{url}/{folder}/", ready, edit_peer) for name, folder in folders.items()]


def offline_copy(medic: requests.Session, url: str) -> str:
    """Everything that the service worker keeps, and the worker itself, as sent."""
    worker = medic.get(f"{url}/field/worker.js").text
    sizes = {}
    for path in ["/field/worker.js", *re.findall(r'"(/[^"]+)"', worker)]:
        with medic.get(url + path, headers={"Accept-Encoding": "gzip, br"}, stream=True) as response:
            response.raise_for_status()
            sizes[path] = len(response.raw.read()) / 1000
    return (
        f"The whole offline copy is {sum(sizes.values()):.0f} kB in {len(sizes)} files,"
        f" of which {SITES:,} sites are {sizes['/field/sites.json']:.0f} kB."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=9)
    runs = parser.parse_args().runs
    with (
        sync_playwright() as playwright,
        running_demo() as demo,
        signed_in(demo, "kern-medic") as medic,
        ThreadingHTTPServer(("127.0.0.1", 0), PeerFiles) as server,
    ):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        demo.python(f"from bench.scenes import fill_with_sites; fill_with_sites('kern', {SITES})")
        kept = offline_copy(medic, demo.url)
        browser = launch_chromium(playwright)
        cookies = [{"name": each.name, "value": each.value, "url": demo.url} for each in medic.cookies]
        ready = "document.querySelector('#verdict')?.textContent"
        ours = Form("EMS Field", f"{demo.url}/field/", ready, edit_ours, cookies)
        forms = [ours, *peers(browser, f"http://127.0.0.1:{server.server_port}")]
        # In turns, so that a drift in the machine's speed falls on all of them alike.
        for form in forms * runs:
            form.run_once(browser)
        server.shutdown()
    print("| | Transferred | First load | Later loads | Edit to result | Edit to paint |")
    print("| --- " * 6 + "|", *(form.row() for form in forms), "", kept, sep="\n")


if __name__ == "__main__":
    main()
