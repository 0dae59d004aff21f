from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.utils.text import slugify

from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.policy_versions import read_policy_file
from ems_field.agencies.regions import create_region
from ems_field.policy.loading import shipped_source

LONGEST_SLUG = 50


class Command(PlainCommand):
    help = "Adds a region, and publishes its policy file as version 1."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("slug", help="The region's name in commands and in the API.")
        parser.add_argument(
            "file", nargs="?", type=Path, help="Omit it for a policy that ships with the app."
        )

    def handle(self, *, slug: str, file: Path | None, **options: Any) -> None:
        if not slug or slug != slugify(slug)[:LONGEST_SLUG]:
            raise CommandError(f"A slug is up to {LONGEST_SLUG} lower-case letters, digits and hyphens.")
        source = read_policy_file(file.read_bytes()) if file else shipped_source(slug)
        region = create_region(slug=slug, policy_source=source)
        self.stdout.write(f"Added {region} as “{region.slug}”.")
