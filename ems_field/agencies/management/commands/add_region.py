from argparse import ArgumentParser
from datetime import timedelta
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.utils import timezone
from django.utils.text import slugify

from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.models import Region
from ems_field.agencies.policy_versions import read_policy_file
from ems_field.agencies.regions import create_region
from ems_field.geo.formats import ddm
from ems_field.policy.loading import shipped_source

LONGEST_SLUG = 50
DEGREES_AN_HOUR = 15
# Western Alaska's clocks, and western China's, are three hours from the sun's.
MOST_HOURS_FROM_THE_SUN = 4


def _is_far_from_its_time_zone(region: Region) -> bool:
    offset = timezone.now().astimezone(region.zone).utcoffset() or timedelta()
    hours = (offset / timedelta(hours=1) - region.center.longitude / DEGREES_AN_HOUR) % 24
    return min(hours, 24 - hours) > MOST_HOURS_FROM_THE_SUN


class Command(PlainCommand):
    help = "Adds a region, and publishes its policy file as version 1."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("slug", help="The region's name in commands and in the API.")
        parser.add_argument(
            "file", nargs="?", type=Path, help="Omit it for a policy that ships with the app."
        )

    def handle(self, *, slug: str, file: Path | None, **options: Any) -> None:
        if not slug or slug != slugify(slug)[:LONGEST_SLUG]:
            raise CommandError(
                f"Name the region in up to {LONGEST_SLUG} lower-case letters, digits and hyphens."
            )
        source = read_policy_file(file.read_bytes()) if file else shipped_source(slug)
        region = create_region(slug=slug, policy_source=source)
        if _is_far_from_its_time_zone(region):
            self.stderr.write(
                f"Its center, {ddm(region.center)}, is far from the time zone {region.time_zone}. "
                "If a minus sign is missing, correct it in admin under Policy versions."
            )
        self.stdout.write(f"Added {region} as “{region.slug}”.")
