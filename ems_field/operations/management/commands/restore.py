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

    def handle(self, *, file: Path, **options: Any) -> None:
        restore(source=file)
        newest, live = newest_event_and_live_count()
        if newest:
            self.stdout.write(f"Its record ends at {newest:%Y-%m-%d %H:%M} UTC.")
        if live:
            self.stdout.write(f"Requests that are live again: {live}. Have dispatch check each by radio.")
        if connection.vendor == "postgresql":
            self.stdout.write(
                "A server that is running on another database goes on storing requests there. "
                "If this one replaces it, restart the service on every machine now."
            )
        self.stdout.write(f"Restored from {file}.")
