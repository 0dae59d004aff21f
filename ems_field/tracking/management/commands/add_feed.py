from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError

from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.regions import region_named
from ems_field.delivery.outbound import SendError, parse_url
from ems_field.positions.models import Feed


class Command(PlainCommand):
    help = "Have the worker poll an ADS-B receiver or service, which may be inside the server's network."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--region", required=True)
        parser.add_argument("--every", type=int, default=5, help="Seconds between polls.")
        parser.add_argument("url")

    def handle(self, *, region: str, url: str, every: int, **options: Any) -> None:
        owner = region_named(region)
        feed = owner.feeds.filter(url=url).first() or Feed(region=owner, url=url)
        feed.every_s, feed.is_active, feed.set_by_operator = every, True, True
        try:
            parse_url(url)
            feed.clean_fields()
        except SendError as error:
            raise CommandError(str(error)) from error
        except ValidationError as error:
            name, messages = next(iter(error.message_dict.items()))
            raise CommandError(f"{'--every' if name == 'every_s' else name}: {messages[0]}") from error
        feed.save()
        self.stdout.write(f"The worker will poll {feed} every {every} s.")
