"""Admin's pages, a year's report and the exports, over 100,000 requests in one region and one year.

An argument gives another number of thousands, from 2.
"""

import re
import sys
import time
from statistics import median
from urllib.parse import urlencode

from bench.demo_server import cpu_s, memory_mb, running_demo, signed_in

CASES, REPORT = "/admin/missions/request/", "/admin/review/summary/"
DECISIONS = "/admin/field/grounddecision/"
NO_REQUEST = {"figure": "Met the criteria, by ground with no request", "row": "Patients"}
TRIES = 7
THOUSANDS = int(sys.argv[1]) if sys.argv[1:] else 100

# With the demo's own 150 that makes 1,000 different requests, each of which is then stored 100 times.
with running_demo(more_history=850) as demo:
    demo.python(
        "from bench.history import repeat_history\n"
        f"repeat_history(Region.objects.get(slug='kern'), {THOUSANDS - 1})"
    )
    staff = signed_in(demo, "kern-staff")
    report = staff.get(demo.url + REPORT).text
    assert f"{THOUSANDS},000</a> requests" in report
    assert re.search(r"Over-triage:\s+[1-9]", report)
    assert re.search(r"spent on [1-9]", report)
    case = re.findall(rf"{CASES}[0-9a-f-]{{36}}/change/", staff.get(demo.url + CASES).text)[0]
    pages = {
        "front page": "/admin/",
        "list": CASES,
        "list, last page": f"{CASES}?p={THOUSANDS * 20}",
        "queue": f"{CASES}?review=flagged",
        "one flag": f"{CASES}?flag=missed_clock",
        "search, a fifth match": f"{CASES}?q=rollover",
        "search, all match": f"{CASES}?q=example+road",
        "search, none match": f"{CASES}?q=avalanche",
        "search by id": f"{CASES}?q={case.removeprefix(CASES)[:8]}",
        "case": case,
        "a year's report": REPORT,
        "a figure's cases: over-triage": f"{CASES}?figure=Flown&row=Minor+(over-triage,+if+flown)",
        "a figure's cases: cancellations": f"{CASES}?figure=Cancellations",
        "a figure's cases: an interval": f"{CASES}?figure=Intervals&row=Sent+to+seen+by+dispatch",
        "a figure's cases: by ground with no request": f"{DECISIONS}?{urlencode(NO_REQUEST)}",
        "recorded outcomes": "/admin/review/patientoutcome/",
        "refusals to review": "/admin/refusals/refusal/?review=flagged",
        "missing outcomes": f"{CASES}?review=no_outcome",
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
