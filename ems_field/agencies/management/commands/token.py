from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.models import Person
from ems_field.agencies.people import person_named
from ems_field.agencies.tokens import issue_token


class Command(PlainCommand):
    help = "Print a new bearer token for an account. It is shown once, and can be revoked in admin."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--label", default="", help="What the token is for.")

    def handle(self, *, username: str, label: str, **options: Any) -> None:
        person = person_named(username, Person.objects.filter(is_active=True))
        if person is None:
            raise CommandError(f"There is no active account named “{username}”.")
        self.stdout.write(issue_token(person=person, label=label))
