"""Admin's pages, a year's report and the exports, over 100,000 requests in one region and one year."""

import re
import time
from statistics import median

from bench.demo_server import cpu_s, memory_mb, running_demo, signed_in

CASES, REPORT = "/admin/missions/request/", "/admin/review/summary/"
TRIES = 7

# With the demo's own 150 that makes 1,000 different requests, each of which is then stored 100 times.
with running_demo(more_history=850) as demo:
    demo.python(
        "from bench.history import repeat_history\nrepeat_history(Region.objects.get(slug='kern'), 99)"
    )
    staff = signed_in(demo, "kern-staff")
    assert "100,000 requests" in staff.get(demo.url + REPORT).text
    case = re.findall(rf"{CASES}[0-9a-f-]{{36}}/change/", staff.get(demo.url + CASES).text)[0]
    pages = {
        "front page": "/admin/",
        "list": CASES,
        "list, last page": f"{CASES}?p=2000",
        "queue": f"{CASES}?review=flagged",
        "one flag": f"{CASES}?flag=missed_clock",
        "search, a fifth match": f"{CASES}?q=rollover",
        "search, all match": f"{CASES}?q=example+road",
        "search, none match": f"{CASES}?q=avalanche",
        "search by id": f"{CASES}?q={case.removeprefix(CASES)[:8]}",
        "case": case,
        "a year's report": REPORT,
    }
    for name, path in pages.items():
        used = cpu_s(demo)
        answers = [staff.get(demo.url + path) for _ in range(TRIES)]
        assert all(answer.status_code == 200 and not answer.history for answer in answers)
        taken = median(answer.elapsed.total_seconds() for answer in answers)
        print(
            f"{name}: median {taken * 1000:.0f} ms, CPU {(cpu_s(demo) - used) / TRIES * 1000:.0f} ms",
            flush=True,
        )
    for kind in ("csv", "xlsx"):
        before, used, started = memory_mb(demo), cpu_s(demo), time.monotonic()
        arrivals, size, most = [], 0, before
        for chunk in staff.get(f"{demo.url}{REPORT}?export={kind}", stream=True).iter_content(None):
            arrivals.append(time.monotonic() - started)
            size += len(chunk)
            if len(arrivals) % 20 == 0:
                most = max(most, memory_mb(demo))
        print(
            f"{kind}: {size / 1e6:.0f} MB, first byte in {arrivals[0]:.2f} s, last in {arrivals[-1]:.0f} s, "
            f"CPU {cpu_s(demo) - used:.0f} s, memory +{most - before:.0f} MB",
            flush=True,
        )
