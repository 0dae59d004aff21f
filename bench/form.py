"""The field form beside Enketo and ODK Web Forms, at 400 kbit/s, 400 ms latency and a 4x slower CPU.

Run `python -m bench.form`. The peers are measured too once built: see docs/benchmarks.md.
"""

import gzip
import json
import mimetypes
import sys
import threading
from collections.abc import Callable
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

from bench.demo_server import running_demo, signed_in
from tests.support.browsers import launch_chromium

PEERS = Path(__file__).parent / "peers/dist"
LINK = {"offline": False, "latency": 400, "downloadThroughput": 50_000, "uploadThroughput": 50_000}
RUNS = 5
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
    return gzip.compress(path.read_bytes())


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
        self.send_header("Content-Encoding", "gzip")
        self.send_header("Content-Length", str(len(compressed(path))))
        self.send_header("Cache-Control", "max-age=3600")
        self.send_header(
            "Content-Security-Policy", "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'"
        )
        self.end_headers()
        self.wfile.write(compressed(path))


def measure(
    browser: Browser, name: str, url: str, *, ready: str, edit: Callable[[Page], Timings], cookies: Any = ()
) -> None:
    sizes: list[int] = []
    first: list[float] = []
    later: list[float] = []
    edits: Timings = []
    for _ in range(RUNS):
        context = browser.new_context(viewport={"width": 390, "height": 844})
        context.add_cookies(cookies)
        context.add_init_script(WATCH.replace("READY", ready))
        page = context.new_page()
        devtools = context.new_cdp_session(page)
        devtools.send("Network.enable")
        devtools.send("Network.emulateNetworkConditions", LINK)
        devtools.send("Emulation.setCPUThrottlingRate", {"rate": 4})
        for loads in first, later:
            page.goto("about:blank")
            # Waiting on a locator would load Playwright's own script into the page being timed.
            with page.expect_console_message(lambda line: line.text.startswith("ready"), timeout=120_000):
                page.goto(url, wait_until="commit")
            loads.append(page.evaluate("readyAt"))
            sizes.append(page.evaluate("bytes"))
            print(f"{name}: {sizes[-1]} bytes, {loads[-1]:.0f} ms", file=sys.stderr)
            if cookies:
                page.evaluate("navigator.serviceWorker.ready.then(() => {})")
            page.wait_for_timeout(1000)
        edits += edit(page)
        context.close()
    result, paint = (median(each) for each in zip(*edits, strict=True))
    print(
        f"| {name} | {sizes[0] / 1000:.0f} kB | {median(first) / 1000:.2f} s | {median(later) / 1000:.2f} s"
        f" | {result:.1f} ms | {paint:.1f} ms |",
        flush=True,
    )


def edit_ours(page: Page) -> Timings:
    page.click("[data-step-name=times]")
    for name in ("ground_eta", "ground_scene", "air_eta", "air_scene", "air_transport"):
        page.fill(f"[name={name}_min]", "5")
    field = "[name=ground_transport_min]"
    return [page.evaluate(EDIT, [field, minutes, f"{minutes + 12} min"]) for minutes in range(60, 70)]


def edit_peer(page: Page) -> Timings:
    return [
        page.evaluate(EDIT, ["input", minutes, f"Ground total {minutes + 15} min"])
        for minutes in range(60, 70)
    ]


def measure_peers(browser: Browser) -> None:
    with ThreadingHTTPServer(("127.0.0.1", 0), PeerFiles) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        # Enketo's form is transformed beforehand, as its own server would do.
        with browser.new_page() as page:
            page.goto(f"{url}/tx/")
            (PEERS / "enketo/form.json").write_text(json.dumps(page.evaluate("tx()")))
        ready = "document.body?.textContent.includes('Ground total 65 min')"
        for name, folder in {"A bare page": "bare", "Enketo 9": "enketo", "ODK Web Forms": "odk"}.items():
            measure(browser, name, f"{url}/{folder}/", ready=ready, edit=edit_peer)
        server.shutdown()


def main() -> None:
    print(
        "| | Transferred | First load | Later loads | Edit to result | Edit to paint |\n" + "| --- " * 6 + "|"
    )
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        with running_demo() as demo, signed_in(demo, "kern-medic") as medic:
            url = demo.url
            cookies = [{"name": each.name, "value": each.value, "url": url} for each in medic.cookies]
            ready = "document.querySelector('#verdict')?.textContent"
            measure(browser, "EMS Field", f"{url}/field/", ready=ready, edit=edit_ours, cookies=cookies)
        if PEERS.is_dir():
            measure_peers(browser)


if __name__ == "__main__":
    main()
