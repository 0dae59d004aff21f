"""Real `ems-field` processes, each installation with its own folder and, on PostgreSQL, its own database."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import psutil
import psycopg
import pytest
import requests

MANAGE = [sys.executable, str(Path(__file__).parents[2] / "manage.py")]
POSTGRES_URL = os.environ.get("DATABASE_URL")
PATIENCE_S = 120


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(check):
    deadline = time.monotonic() + PATIENCE_S
    while True:
        with suppress(requests.ConnectionError):
            if result := check():
                return result
        assert time.monotonic() < deadline, "It never happened"
        time.sleep(0.05)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Installation:
    def __init__(self, folder, database_url):
        self.folder, self.port, self.server, self.command = folder, free_port(), None, MANAGE
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = folder / "server.log"
        self.env = {name: value for name, value in os.environ.items() if not name.startswith("DJANGO_")}
        self.env |= {"EMS_FIELD_DATA_DIR": str(folder / "data"), "DATABASE_URL": database_url}
        # Without bytecode, every start compiles the whole project again.
        self.env.pop("PYTHONDONTWRITEBYTECODE", None)

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self.kill()

    def attempt(self, *arguments, **env):
        command = [*self.command, *map(str, arguments)]
        options = {"capture_output": True, "text": True, "timeout": PATIENCE_S, "check": False}
        return subprocess.run(command, env=self.env | env, cwd=self.folder, **options)

    def run(self, *arguments):
        """The command's last line."""
        result = self.attempt(*arguments)
        assert result.returncode == 0, result.stderr
        return result.stdout.strip().rpartition("\n")[2]

    def refusal(self, *arguments, **env):
        result = self.attempt(*arguments, **env)
        assert result.returncode != 0
        assert "Traceback" not in result.stderr
        return result.stderr

    def python(self, code):
        return self.run("shell", "--command", code)

    def start(self, *arguments):
        command = [*self.command, *(arguments or ("serve", "--workers=1")), f"--port={self.port}"]
        with self.log.open("a") as log:
            self.server = psutil.Popen(command, env=self.env, cwd=self.folder, stdout=log, stderr=log)
        eventually(lambda: self.server.poll() is not None or self.get("/healthz").ok)
        assert self.server.poll() is None, self.log.read_text()

    def get(self, path, **options):
        return requests.get(self.url + path, timeout=PATIENCE_S, **options)

    def kill(self):
        if self.server and self.server.poll() is None:
            family = [self.server, *self.server.children(recursive=True)]
            for process in family:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            self.server.wait()
            eventually(lambda: all(map(has_ended, family)))


def on_postgres_server(statement):
    with psycopg.connect(POSTGRES_URL, autocommit=True) as connection:
        connection.execute(statement)


@contextmanager
def new_installation(folder):
    name = f"scratch_{uuid4().hex}"
    folder.mkdir(exist_ok=True)
    if POSTGRES_URL:
        on_postgres_server(f"CREATE DATABASE {name}")
    made = Installation(
        folder, urlsplit(POSTGRES_URL)._replace(path=f"/{name}").geturl() if POSTGRES_URL else ""
    )
    try:
        yield made
    finally:
        made.kill()
        if POSTGRES_URL:
            on_postgres_server(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def installation(tmp_path):
    with new_installation(tmp_path) as made:
        yield made
