import secrets
from argparse import ArgumentParser
from typing import Any

from allauth.mfa.models import Authenticator
from axes.utils import reset as forget_failures
from django.core.management import CommandError
from django.db import transaction

from ems_field.accounts.devices import sign_out_everywhere
from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.models import Person
from ems_field.agencies.people import person_named


class Command(PlainCommand):
    help = (
        "For someone locked out whom no other staff can help: remove their authenticator app, "
        "sign them out everywhere, and print a new password as the last line."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    @transaction.atomic
    def handle(self, *, username: str, **options: Any) -> None:
        person = person_named(username, Person.objects.filter(is_active=True))
        if person is None:
            raise CommandError(f"There is no active account “{username}”.")
        password = secrets.token_urlsafe(18)
        person.set_password(password)
        person.save(update_fields=["password"])
        Authenticator.objects.filter(user=person).delete()
        forget_failures(username=username.lower())
        sign_out_everywhere(person=person)
        self.stdout.write(f"Sign in as {person.username} with this password:\n{password}")
