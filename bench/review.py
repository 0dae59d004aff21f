"""Admin's pages, a year's report and the exports, over 100,000 requests in one region and one year."""

import re
import time
from statistics import median

from bench.demo_server import memory_mb, running_demo, signed_in

CASES, REPORT = "/admin/missions/request/", "/admin/review/summary/"

with running_demo(more_history=100_000) as demo:
    staff = signed_in(demo, "kern-staff")
    case = re.findall(rf"{CASES}[0-9a-f-]{{36}}/change/", staff.get(demo.url + CASES).text)[0]
    pages = {
        "list": CASES,
        "queue": f"{CASES}?review=flagged",
        "search": f"{CASES}?q=rollover",
        "case": case,
        "report": REPORT,
    }
    for name, path in pages.items():
        answers = [staff.get(demo.url + path) for _ in range(5)]
        assert all(answer.status_code == 200 for answer in answers)
        print(
            f"{name}: median {median(answer.elapsed.total_seconds() for answer in answers) * 1000:.0f} ms",
            flush=True,
        )
    for kind in ("csv", "xlsx"):
        before, started, size = memory_mb(demo), time.monotonic(), 0
        most = before
        for chunk in staff.get(f"{demo.url}{REPORT}?export={kind}", stream=True).iter_content(2**20):
            size, most = size + len(chunk), max(most, memory_mb(demo))
        print(
            f"{kind}: {size / 1e6:.0f} MB in {time.monotonic() - started:.0f} s, "
            f"memory +{most - before:.0f} MB",
            flush=True,
        )
