from typing import Any

from django.core.management import CommandError
from django.core.management.commands import sendtestemail

from ems_field.agencies.commands import PlainCommand


class Command(PlainCommand, sendtestemail.Command):
    """Django's own command fails with a traceback, and succeeds in silence."""

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            super().handle(*args, **options)
        except (OSError, ValueError) as error:
            raise CommandError(f"No email was sent: {error}") from error
        self.stdout.write("The mail server took the message. Check that it arrives.")
