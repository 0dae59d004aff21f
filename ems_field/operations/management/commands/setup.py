import secrets
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from django.db import transaction

from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.models import Person, Role
from ems_field.agencies.people import namesake_exists
from ems_field.agencies.regions import region_named
from ems_field.operations.safety import unsafe_data
from ems_field.operations.schema import migrate


class Command(PlainCommand):
    help = "Create the database, a first region and its administrator, whose password is the last line."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--region", required=True, help="A shipped region, or a new name with --policy.")
        parser.add_argument("--policy", type=Path, help="The region's policy file.")
        parser.add_argument("--admin", default="admin", help="The administrator's username.")
        parser.add_argument("--email", default="", help="Where the administrator's password resets go.")

    def handle(self, *, region: str, policy: Path | None, admin: str, email: str, **options: Any) -> None:
        migrate()
        if faults := unsafe_data():
            raise CommandError(faults[0])
        if namesake_exists(admin):
            raise CommandError(
                f"“{admin}” is already set up. For a new password run `ems-field reset_sign_in {admin}`; "
                "for another region, `ems-field add_region`."
            )
        password = secrets.token_urlsafe(18)
        person = Person(username=admin, email=email, role=Role.STAFF, is_staff=True, is_superuser=True)
        person.set_password(password)
        try:
            person.full_clean()
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        with transaction.atomic():
            call_command("add_region", region, *([policy] if policy else []), stdout=self.stdout)
            person.region = region_named(region)
            person.save()
        self.stdout.write(f"Start the server, and sign in as {admin} with this password:\n{password}")
