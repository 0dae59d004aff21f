from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from ems_field.accounts.invitations import email_invitation, invitable, invitation_link
from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.models import Person
from ems_field.agencies.people import person_named, shared_addresses, sharing_warning
from ems_field.errors import RefusedError


class Command(PlainCommand):
    help = "Print a one-time link with which a new person chooses their password, or email it to them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("usernames", nargs="+", metavar="username")
        parser.add_argument("--email", action="store_true", help="Send each link instead of printing it.")

    def handle(self, *, usernames: list[str], email: bool, **options: Any) -> None:
        named = {name: person_named(name, invitable(Person.objects.all())) for name in usernames}
        if others := [name for name, person in named.items() if person is None]:
            raise CommandError(
                f"Not an active account that has yet to sign in with a password: {', '.join(others)}. "
                "For someone locked out, use `ems-field reset_sign_in`."
            )
        if email and (lacking := [name for name, person in named.items() if person and not person.email]):
            raise CommandError(
                f"Nobody was emailed. There is no email address for {', '.join(lacking)}: print their links."
            )
        origin = settings.PUBLIC_URL or "http://127.0.0.1:8000"
        # Once each, since a second link would end the first.
        people = list(dict.fromkeys(person for person in named.values() if person))
        if email:
            self._email(people, origin)
            return
        for person in people:
            self.stdout.write(f"{person.username} {invitation_link(person=person, origin=origin)}")

    def _email(self, people: list[Person], origin: str) -> None:
        shared, unsent = shared_addresses(), [person.username for person in people]
        for person in people:
            if warning := sharing_warning(person, shared):
                self.stderr.write(warning)
            try:
                email_invitation(person=person, origin=origin)
            except RefusedError as refusal:
                self.stderr.write(refusal.message)
            except OSError as error:
                raise CommandError(f"Not emailed: {', '.join(unsent)}. {error}") from error
            else:
                unsent.remove(person.username)
                self.stdout.write(f"{person.username} emailed")
        if unsent:
            raise CommandError(f"Not emailed: {', '.join(unsent)}.")
