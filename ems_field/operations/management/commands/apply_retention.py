from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.regions import region_named
from ems_field.refusals.models import Refusal

LONGEST_DAYS = 36_500


class Command(PlainCommand):
    help = "Remove patient identifiers from old refusals, keeping the statistics, and drop expired sign-ins."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--days", type=int, required=True, help="Keep identifiers this long.")
        parser.add_argument("--region", help="Every region, if omitted.")
        parser.add_argument("--dry-run", action="store_true", help="Count, and change nothing.")

    def handle(self, *, days: int, region: str | None, dry_run: bool, **options: Any) -> None:
        if not 1 <= days <= LONGEST_DAYS:
            raise CommandError(f"--days must be from 1 to {LONGEST_DAYS}.")
        old = Refusal.objects.filter(received_at__lt=timezone.now() - timedelta(days=days)).exclude(identifiers={})
        if region:
            old = old.filter(region=region_named(region))
        if dry_run:
            self.stdout.write(f"Refusals that would lose their identifiers: {old.count()}.")
            return
        if connection.vendor == "sqlite":
            with connection.cursor() as cursor:
                # Otherwise the names stay readable in the file's free pages.
                cursor.execute("PRAGMA secure_delete=ON")
        self.stdout.write(f"Refusals whose identifiers were removed: {old.update(identifiers={})}.")
        call_command("clearsessions")
