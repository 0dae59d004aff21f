from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from ems_field.agencies.commands import PlainCommand
from ems_field.operations.backups import restore


class Command(PlainCommand):
    help = "Load a backup into an empty database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **options: Any) -> None:
        restore(source=file)
        self.stdout.write(f"Restored from {file}.")
