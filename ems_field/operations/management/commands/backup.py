from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from ems_field.agencies.commands import PlainCommand
from ems_field.operations.backups import back_up


class Command(PlainCommand):
    help = "Copy the database to a new file. The server can keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **options: Any) -> None:
        back_up(to=file)
        self.stdout.write(f"Backed up to {file}.")
