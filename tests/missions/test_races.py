from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier
from uuid import uuid4

import pytest
from django.db import connection

from ems_field.missions.models import Event, Request
from tests.support.calls import Caller

pytestmark = pytest.mark.django_db(transaction=True)


def race(*calls):
    start = Barrier(len(calls))

    def run(call):
        start.wait()
        try:
            return call().status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def test_sixteen_copies_of_a_request_make_one(crew):
    request_id = uuid4()
    statuses = race(*[partial(Caller(crew.cast.medic).put, request_id) for _ in range(16)])
    assert sorted(statuses) == [200] * 15 + [201]
    assert Event.objects.count() == 1


def test_a_cancellation_is_never_lost_to_an_approval(crew):
    for _ in range(10):
        request_id = crew.medic.create()
        statuses = race(
            partial(crew.commander.attempt, request_id, "approve"),
            partial(crew.medic.attempt, request_id, "cancel"),
        )
        assert (*statuses, crew.medic.read(request_id)["state"]) in [
            (200, 200, "cancel_requested"),
            (409, 200, "cancelled"),
        ]


def test_one_aircraft_goes_to_one_of_several_dispatchers(crew):
    calls = [partial(Caller(crew.cast.dispatcher).attempt, crew.submitted(), "assign") for _ in range(4)]
    assert sorted(race(*calls)) == [200, 409, 409, 409]
    assert Request.objects.filter(state="assigned").count() == 1


def test_sqlite_is_set_up_to_queue_writers_and_survive_a_power_cut():
    if connection.vendor != "sqlite":
        pytest.skip("These settings are SQLite's")
    cursor = connection.cursor()
    assert cursor.execute("PRAGMA journal_mode").fetchone() == ("wal",)
    assert cursor.execute("PRAGMA synchronous").fetchone() == (2,)
    assert connection.transaction_mode == "IMMEDIATE"
