from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from ems_field.accounts.invitations import email_invitation, invitable, invitation_link
from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.models import Person


class Command(PlainCommand):
    help = "Print a one-time link with which a new person chooses their password, or email it to them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("usernames", nargs="+", metavar="username")
        parser.add_argument("--email", action="store_true", help="Send each link instead of printing it.")

    def handle(self, *, usernames: list[str], email: bool, **options: Any) -> None:
        people = invitable(Person.objects.all()).in_bulk(usernames, field_name="username")
        if others := [name for name in usernames if name not in people]:
            raise CommandError(
                f"Not an active account that has yet to sign in with a password: {', '.join(others)}. "
                "For someone locked out, use `ems-field reset_sign_in`."
            )
        origin = settings.PUBLIC_URL or "http://127.0.0.1:8000"
        for name, person in people.items():
            if email:
                email_invitation(person=person, origin=origin)
            self.stdout.write(
                f"{name} {'emailed' if email else invitation_link(person=person, origin=origin)}"
            )
