from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.utils import timezone

from ems_field.agencies.commands import PlainCommand
from ems_field.operations.erasing import erase_leftovers
from ems_field.refusals.models import Refusal
from ems_field.refusals.services import remove_identifiers

LONGEST_DAYS = 36_500


class Command(PlainCommand):
    help = "Remove patient identifiers from old refusals, keeping the statistics, and drop expired sign-ins."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--days", type=int, required=True, help="Keep identifiers this long.")
        parser.add_argument("--dry-run", action="store_true", help="Count, and change nothing.")

    def handle(self, *, days: int, dry_run: bool, **options: Any) -> None:
        if not 1 <= days <= LONGEST_DAYS:
            raise CommandError(f"--days must be from 1 to {LONGEST_DAYS}.")
        before = timezone.now() - timedelta(days=days)
        with transaction.atomic():
            count = remove_identifiers(before=before)
            call_command("clearsessions")
            transaction.set_rollback(dry_run)
        # Also when none was removed just now, since an earlier run may have been cut short.
        has_removed = not dry_run and Refusal.objects.filter(received_at__lt=before).exists()
        if has_removed and connection.vendor == "sqlite" and not connection.in_atomic_block:
            erase_leftovers()
        self.stdout.write(f"Refusals that {'would lose' if dry_run else 'lost'} their identifiers: {count}.")
