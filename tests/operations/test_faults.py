"""A real server, under the faults that a real machine has."""

import random
import resource
import sqlite3
import threading
from contextlib import closing, contextmanager, suppress
from uuid import uuid4

import psutil
import psycopg
import pytest
import requests

from tests.support.calls import IN_PERSON, request_body
from tests.support.servers import PATIENCE_S, POSTGRES_URL, eventually, new_installation, on_postgres_server

KILLS = 50


@pytest.fixture
def put(installation):
    headers = installation.add_medic()
    installation.start()

    def put_request(request_id, at=installation):
        url = f"{at.url}/api/v1/requests/{request_id}"
        return requests.put(url, json=request_body(commander=IN_PERSON), headers=headers, timeout=PATIENCE_S)

    return put_request


def test_killing_the_server_and_worker_mid_write_loses_no_confirmed_request(installation, put):
    confirmed, unconfirmed, chance = [], [], random.Random(911)

    def write_until_killed():
        with suppress(requests.RequestException):
            while put(request_id := uuid4()).status_code == 201:
                confirmed.append(request_id)
        unconfirmed.append(request_id)

    for kill in range(1, KILLS + 1):
        goal = len(confirmed) + chance.randint(1, 4)
        writers = [threading.Thread(target=write_until_killed) for _ in range(3)]
        for writer in writers:
            writer.start()
        eventually(lambda goal=goal: len(confirmed) >= goal)
        if kill % 10:
            for process in installation.server.children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        else:
            installation.kill()
        for writer in writers:
            writer.join()
        if installation.server.poll() is not None:
            installation.start()
        eventually(lambda: installation.get("/healthz").ok)

    assert {put(request_id).status_code for request_id in confirmed} == {200}
    assert {put(request_id).status_code for request_id in unconfirmed} <= {200, 201}
    total = len(confirmed) + len(unconfirmed)
    counts = installation.python(
        "print(Request.objects.count(), Event.objects.filter(action='create').count())"
    )
    assert counts == f"{total} {total}"


@contextmanager
def disk_full(installation):
    """SQLite's writes are refused by the kernel. PostgreSQL raises the error it gives for a full disk."""
    if POSTGRES_URL:
        with psycopg.connect(installation.env["DATABASE_URL"], autocommit=True) as database:
            database.execute(
                "CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql "
                "AS $$ BEGIN RAISE disk_full; END $$;"
                "CREATE TRIGGER no_space BEFORE INSERT ON missions_event EXECUTE FUNCTION no_space()"
            )
            yield
            database.execute("DROP FUNCTION no_space CASCADE")
        return
    family = installation.server.children(recursive=True)
    for process in family:
        process.rlimit(resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
    yield
    for process in family:
        with suppress(psutil.NoSuchProcess):
            process.rlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY, resource.RLIM_INFINITY))


@contextmanager
def database_away(installation):
    """PostgreSQL drops every connection and refuses new ones, as in a restart. SQLite stays locked."""
    if POSTGRES_URL:
        name = installation.database
        on_postgres_server(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        on_postgres_server(
            f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'"
        )
        assert installation.get("/healthz").status_code == 503
        yield
        on_postgres_server(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
        return
    with closing(sqlite3.connect(installation.folder / "data/ems-field.sqlite3", PATIENCE_S)) as database:
        database.execute("BEGIN EXCLUSIVE")
        yield


@pytest.mark.parametrize("fault", [disk_full, database_away])
def test_a_storage_fault_is_a_clear_503_and_the_retry_is_accepted(installation, put, fault):
    assert put(uuid4()).status_code == 201
    request_id = uuid4()
    with fault(installation):
        response = put(request_id)
    assert response.status_code == 503
    assert "Nothing is confirmed as saved" in response.json()["detail"]
    assert put(request_id).status_code == 201
    eventually(lambda: installation.get("/readyz").ok)


def test_a_backup_of_a_running_server_restores_into_a_working_one(installation, put, tmp_path):
    request_id, backup = uuid4(), tmp_path / "backup"
    assert put(request_id).status_code == 201
    installation.run("backup", backup)
    assert backup.stat().st_mode & 0o077 == 0
    assert "already exists" in installation.refusal("backup", backup)
    assert "never overwrites" in installation.refusal("restore", backup)

    with new_installation(tmp_path / "second") as second:
        cut_short = tmp_path / "cut-short"
        cut_short.write_bytes(backup.read_bytes()[:20_000])
        second.refusal("restore", cut_short)
        second.run("restore", backup)
        second.start()
        assert put(request_id, at=second).status_code == 200
        assert put(uuid4(), at=second).status_code == 201
        assert "cannot be changed" in second.attempt("shell", "-c", "Event.objects.update(action='x')").stderr
