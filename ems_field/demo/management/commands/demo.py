import os
import signal
import sys
import threading
from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError
from django.db import connections

from ems_field.agencies.commands import PlainCommand
from ems_field.demo.roads import add_schematic_roads
from ems_field.demo.seed import seed_demo
from ems_field.demo.simulation import run_simulation
from ems_field.operations.schema import migrate
from ems_field.operations.server import require_free_port, run_server

# Anyone who reaches the demo can sign in, so it is never offered to other machines.
HOST = "127.0.0.1"


def _prepare_apart() -> None:
    """In a copy of this process, since Python would never give back the memory that seeding takes."""
    connections.close_all()
    if not (copy := os.fork()):
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        migrate()
        seed_demo()
        add_schematic_roads()
        connections.close_all()
        os._exit(0)
    try:
        status = os.waitpid(copy, 0)[1]
    except KeyboardInterrupt:
        os.kill(copy, signal.SIGKILL)
        os.waitpid(copy, 0)
        raise
    if status:
        # The copy has said why, as any command does.
        sys.exit(1)


class Command(PlainCommand):
    help = "Migrate, add demo data if there is none, and serve it on this machine only."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *, port: int, **options: Any) -> None:
        if port < 1:
            raise CommandError("--port must be 1 or more.")
        require_free_port(host=HOST, port=port)
        _prepare_apart()

        def announce() -> None:
            self.stdout.write(f"The EMS Field demo is at http://{HOST}:{port}/ (Ctrl+C stops it)")
            self.stdout.flush()

        threading.Thread(target=run_simulation, name="simulated crew", daemon=True).start()
        run_server(host=HOST, port=port, workers=2, env={"EMS_FIELD_DEMO": "1"}, announce=announce)
