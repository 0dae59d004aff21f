import io
import sys
from argparse import ArgumentParser
from typing import Any

from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.imports.sites import EXPORTED
from ems_field.agencies.regions import region_named
from ems_field.tabular.writing import csv_lines


class Command(PlainCommand):
    help = "Print a region's sites as UTF-8 CSV, which import_sites reads back."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--region", required=True)

    def handle(self, *, region: str, **options: Any) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")  # Whatever the console's code page.
        for line in csv_lines(EXPORTED, region_named(region).sites.values_list(*EXPORTED).iterator()):
            self.stdout.write(line, ending="")
