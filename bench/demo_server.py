"""A running demo for a benchmark to measure. DATABASE_URL puts it on PostgreSQL."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil
from pathlib import Path

import psutil
import requests

from tests.support.servers import Installation, new_installation


@contextmanager
def running_demo(*, more_history: int = 0) -> Iterator[Installation]:
    """`more_history` is how many past requests to add to Kern's."""
    with tempfile.TemporaryDirectory() as folder, new_installation(Path(folder)) as demo:
        demo.start("demo")
        for done in range(0, more_history, 10_000):
            demo.python(
                "from ems_field.demo.history import add_history\n"
                f"add_history(Region.objects.get(slug='kern'), {min(10_000, more_history - done)})"
            )
        yield demo


def signed_in(demo: Installation, username: str) -> requests.Session:
    browser = requests.Session()
    browser.get(f"{demo.url}/accounts/login/")
    form = {
        "username": username,
        "password": "demo-password",
        "csrfmiddlewaretoken": browser.cookies["csrftoken"],
    }
    browser.post(f"{demo.url}/accounts/login/", form, allow_redirects=False).raise_for_status()
    browser.headers["X-CSRFToken"] = browser.cookies["csrftoken"]
    return browser


def _processes(demo: Installation) -> list[psutil.Process]:
    return [demo.server, *demo.server.children(recursive=True)]


def memory_mb(demo: Installation) -> float:
    """Proportional set size of the server, its app processes and its worker."""
    return float(sum(process.memory_full_info().pss for process in _processes(demo))) / 1e6


def cpu_s(demo: Installation) -> float:
    return float(sum(process.cpu_times().user + process.cpu_times().system for process in _processes(demo)))


def p95(values: list[float]) -> float:
    return sorted(values)[ceil(len(values) * 0.95) - 1]
