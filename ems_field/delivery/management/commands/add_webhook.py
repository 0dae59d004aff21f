from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.regions import region_named
from ems_field.delivery.outbound import SendError, parse_url


class Command(PlainCommand):
    help = "Register a dispatch system's endpoint, and print the secret that signs its messages."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--region", required=True)
        parser.add_argument("url")

    def handle(self, *, region: str, url: str, **options: Any) -> None:
        try:
            parse_url(url)
        except SendError as error:
            raise CommandError(str(error)) from error
        webhooks = region_named(region).webhooks
        switched_on = {"set_by_operator": True, "is_active": True, "gone_at": None}
        webhook, _ = webhooks.update_or_create(url=url, defaults=switched_on)
        self.stdout.write(webhook.secret)
