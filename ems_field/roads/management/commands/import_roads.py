from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.regions import region_named
from ems_field.roads.limits import MEGABYTE
from ems_field.roads.selectors import cautions
from ems_field.roads.services import import_roads


class Command(PlainCommand):
    help = "Build a region's roads from an OpenStreetMap extract, PBF or XML. A failure keeps the old ones."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--region", required=True)
        parser.add_argument("file", type=Path)

    def handle(self, *, region: str, file: Path, **options: Any) -> None:
        roads = import_roads(region=region_named(region), path=Path(file))
        routed = sum(share is not None for share in roads.reach.values())
        self.stdout.write(
            f"Built {roads.length_km:,.0f} km of road, with times to {routed} of {len(roads.reach)} "
            f"hospitals. Each tablet downloads {roads.size / MEGABYTE:.2f} MB. © OpenStreetMap contributors."
        )
        for caution in cautions(roads):
            self.stdout.write(caution)
