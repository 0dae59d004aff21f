"""A real server, killed as it writes, and backed up as it serves."""

import json
import random
import threading
from contextlib import suppress
from uuid import uuid4

import psutil
import pytest
import requests

from tests.support.receiver import Receiver
from tests.support.served_medic import add_medic
from tests.support.servers import eventually, new_installation

KILLS = 50


@pytest.fixture
def put(installation):
    put_request = add_medic(installation)
    installation.start()
    return put_request


@pytest.fixture
def cad(installation, put):
    with Receiver() as receiver:
        installation.run("add_webhook", "--region", "kern", receiver.url)
        yield receiver


def test_killing_the_server_and_worker_mid_write_loses_no_confirmed_request(installation, put, cad):
    confirmed, unconfirmed, chance = [], [], random.Random(911)

    def write_until_killed():
        with suppress(requests.RequestException):
            while put(request_id := uuid4()).status_code == 201:
                confirmed.append(request_id)
        unconfirmed.append(request_id)

    for kill in range(1, KILLS + 1):
        # Once the CAD hears of something, the new worker is writing too.
        heard = len(cad.received)
        confirmed.append(uuid4())
        assert put(confirmed[-1]).status_code == 201
        eventually(lambda heard=heard: len(cad.received) > heard)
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

    def messages():
        # A kill can cut a message short, and a receiver drops such a one.
        whole = [
            (headers, body) for headers, body in cad.received if len(body) == int(headers["Content-Length"])
        ]
        return {(headers["webhook-id"], json.loads(body)["data"]["id"]) for headers, body in whole}

    eventually(lambda: {about for _, about in messages()} == set(map(str, confirmed + unconfirmed)))
    assert len(messages()) == total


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
