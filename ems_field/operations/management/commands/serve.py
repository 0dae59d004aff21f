from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from ems_field.agencies.commands import PlainCommand
from ems_field.agencies.models import Person
from ems_field.environment import unknown_settings
from ems_field.operations.backups import holds_a_rehearsal
from ems_field.operations.safety import unsafe_data, unsafe_settings
from ems_field.operations.schema import migrate
from ems_field.operations.server import require_free_port, run_server


def _refuse(faults: list[str]) -> None:
    if faults:
        raise CommandError("\n- ".join(["Not safe to serve:", *faults]))


class Command(PlainCommand):
    help = "Migrate, then serve for real use with the background worker running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--workers", type=int, default=2, help="Web server processes.")

    def handle(self, *, host: str, port: int, workers: int, **options: Any) -> None:
        if workers < 1 or port < 1:
            raise CommandError("--workers and --port must be 1 or more.")
        for warning in unknown_settings():
            self.stderr.write(warning)
        _refuse(unsafe_settings(host=host))
        require_free_port(host=host, port=port)
        migrate()
        _refuse(unsafe_data())
        if not Person.objects.exists():
            self.stdout.write("Nobody can sign in yet. Run `ems-field setup`.")
        address = settings.PUBLIC_URL or f"http://{f'[{host}]' if ':' in host else host}:{port}"
        is_rehearsal = holds_a_rehearsal()
        if is_rehearsal:
            self.stdout.write("This database is a rehearsal, which alerts nobody. Take no real call on it.")
        if is_rehearsal and settings.PUBLIC_URL:
            self.stdout.write(
                f"It answers only as {address}/. If that is the real server, unset EMS_FIELD_PUBLIC_URL."
            )
        else:
            self.stdout.write(f"EMS Field is at {address}/")
        self.stdout.flush()
        env = {"EMS_FIELD_REHEARSAL": "1"} if is_rehearsal else None
        run_server(host=host, port=port, workers=workers, env=env)
