"""Runs the web server and the background worker, and keeps both running."""

import logging
import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError
from django.db import connection, connections

logger = logging.getLogger(__name__)

THREADS_PER_PROCESS = 8
# Every open screen holds a connection, and granian makes any beyond this number wait.
CONNECTIONS_PER_PROCESS = 4096
WATCH_EVERY_S = 0.5
STOP_WITHIN_S = 5


def require_free_port(*, host: str, port: int) -> None:
    # Granian would share the port with another copy of itself, and say nothing.
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        cause = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else error
        raise CommandError(f"Cannot listen on {host} port {port}: {cause}. Choose another --port.") from error


def _is_listening(host: str, port: int) -> bool:
    with suppress(OSError), socket.create_connection((host, port), WATCH_EVERY_S):
        return True
    return False


def _database_file() -> int | None:
    """Which file now has the SQLite database's name, if any."""
    if connection.vendor == "sqlite":
        with suppress(OSError):
            return Path(connection.settings_dict["NAME"]).stat().st_ino
    return None


def _start(command: list[str], env: Mapping[str, str]) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-m", "ems_field.operations.child", *command],
        cwd=settings.PACKAGE_DIR.parent,
        env=env,
        stdin=subprocess.PIPE,
        start_new_session=True,
    )


def _end(child: subprocess.Popen[bytes]) -> None:
    with suppress(subprocess.TimeoutExpired):
        child.wait(STOP_WITHIN_S)
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(child.pid, signal.SIGKILL)
    child.communicate()


def run_server(
    *,
    host: str,
    port: int,
    workers: int,
    env: Mapping[str, str] | None = None,
    announce: Callable[[], None] | None = None,
) -> None:
    """Returns after SIGINT or SIGTERM.

    `env` is added to the children's environment. `announce` is called once the port answers.
    """
    require_free_port(host=host, port=port)
    connections.close_all()
    # glibc would give each thread a heap of its own, and few of them ever shrink.
    child_env = {
        "MALLOC_ARENA_MAX": "2",
        **os.environ,
        "EMS_FIELD_DATA_DIR": str(settings.DATA_DIR),
        **(env or {}),
    }
    commands = {
        "web server": [
            "ems_field.operations.web",
            *("--interface=wsgi", "--no-ws", "--log-level=error", "--respawn-failed-workers"),
            *(f"--host={'127.0.0.1' if host == 'localhost' else host}", f"--port={port}"),
            *(f"--workers={workers}", f"--blocking-threads={THREADS_PER_PROCESS}"),
            *(f"--backpressure={CONNECTIONS_PER_PROCESS}", f"--workers-kill-timeout={STOP_WITHIN_S - 2}"),
            "ems_field.wsgi:application",
        ],
        "worker": ["ems_field", "worker", "--skip-checks"],
    }
    stop = threading.Event()
    for stopping in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stopping, lambda *_: stop.set())
    opened = _database_file()
    children = {name: _start(command, child_env) for name, command in commands.items()}
    try:
        while not stop.wait(WATCH_EVERY_S):
            if announce and _is_listening(host, port):
                announce()
                announce = None
            was, opened = opened, _database_file()
            if was not in (None, opened):
                # They would go on confirming requests into a file that nothing will open again.
                logger.error("The database file was moved or replaced, so everything is restarting")
                for child in children.values():
                    with suppress(ProcessLookupError):
                        os.killpg(child.pid, signal.SIGKILL)
            for name, child in children.items():
                if child.poll() is not None:
                    logger.error("The %s ended with status %s, and is restarting", name, child.returncode)
                    _end(child)
                    children[name] = _start(commands[name], child_env)
    finally:
        for child in children.values():
            child.terminate()
        for child in children.values():
            _end(child)
