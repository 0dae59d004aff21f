from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.imports.importer import Importer
from ems_field.agencies.regions import region_named
from ems_field.tabular.grids import MAX_BYTES


class ImportCommand(PlainCommand):
    importer: type[Importer[Any]]

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--region", required=True)
        parser.add_argument("--preview", action="store_true", help="List the changes, and make none.")
        parser.add_argument("file", type=Path, help="CSV, TSV or XLSX.")

    def handle(self, *, region: str, file: Path, preview: bool, **options: Any) -> None:
        with file.open("rb") as opened:
            content = opened.read(MAX_BYTES + 1)
        outcome = self.importer(region_named(region), file.name).run(content=content, preview=preview)
        for warning in outcome.warnings:
            self.stderr.write(warning)
        if outcome.ignored_columns:
            self.stderr.write(f"Columns not read: {', '.join(outcome.ignored_columns)}.")
        if preview:
            for change in outcome.changes:
                values = "; ".join(f"{each.field.name} = {each.new}" for each in change.fields)
                self.stdout.write(f"{'Add' if change.is_new else 'Update'} {change.name}: {values}")
        self.stdout.write(f"Preview only: {outcome}" if preview else str(outcome))
