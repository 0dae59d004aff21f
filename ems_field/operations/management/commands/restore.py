from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import connection

from ems_field.agencies.commands import PlainCommand
from ems_field.operations.backups import newest_event_and_live_count, restore


class Command(PlainCommand):
    help = "Load a backup into an empty database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--rehearsal",
            action="store_true",
            help="Make a copy that sends no webhook, push or alert, so it can be served beside the real one.",
        )

    def handle(self, *, file: Path, rehearsal: bool = False, **options: Any) -> None:
        restore(source=file, is_rehearsal=rehearsal)
        newest, live = newest_event_and_live_count()
        self.stdout.write(
            f"Its record ends at {newest:%Y-%m-%d %H:%M} UTC." if newest else "It holds no requests."
        )
        if rehearsal:
            self.stdout.write(
                "This is a rehearsal: webhooks, notifications and supervisors are off, "
                "so take no real call on it. It holds patient data: delete it afterwards."
            )
        else:
            self._warn_of_real_use(live)
        self.stdout.write(f"Restored from {file}.")

    def _warn_of_real_use(self, live: int) -> None:
        if live:
            self.stdout.write(f"Requests that are live again: {live}. Have dispatch check each by radio.")
        self.stdout.write(
            "Once served, it sends to the real CAD and supervisors. For a trial, restore with --rehearsal."
        )
        if connection.vendor == "postgresql":
            self.stdout.write(
                "A server that is running on another database goes on storing requests there. "
                "If this one replaces it, restart the service on every machine now."
            )
