import signal
import threading
from typing import Any

from ems_field.agencies.commands import PlainCommand
from ems_field.delivery.worker import run


class Command(PlainCommand):
    help = "Send webhooks, pushes and alerts until stopped. `serve` and `demo` start one themselves."

    def handle(self, **options: Any) -> None:
        stop = threading.Event()
        for stopping in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stopping, lambda *_: stop.set())
        run(stop)
