"""Two servers on one database, as behind a load balancer."""

from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import psycopg
import pytest
import requests

from ems_field.operations.server import THREADS_PER_PROCESS
from tests.support.cast import PASSWORD
from tests.support.served_medic import add_medic
from tests.support.servers import POSTGRES_URL, Installation, eventually

WRONG_CODES_ALLOWED = 5


@pytest.fixture
def machines(installation, tmp_path):
    installation.env["EMS_FIELD_SECRET_KEY"] = uuid4().hex + uuid4().hex
    (tmp_path / "second").mkdir()
    with Installation(tmp_path / "second", "") as second:
        second.env = installation.env
        yield installation, second


def post(browser, url, **form):
    browser.get(url)
    return browser.post(url, {"csrfmiddlewaretoken": browser.cookies["csrftoken"], **form})


def test_either_machine_serves_any_call_and_they_share_the_count_of_wrong_codes(machines):
    first, second = machines
    put = add_medic(first)
    first.python(
        "from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret\n"
        f"staff = Person.objects.create_user('staff', '', '{PASSWORD}')\n"
        "TOTP.activate(staff, generate_totp_secret())"
    )
    first.start()
    second.start()

    with requests.Session() as guesser:
        post(guesser, f"{first.url}/accounts/login/", username="staff", password=PASSWORD)
        for _ in range(WRONG_CODES_ALLOWED):
            assert "Incorrect code" in post(guesser, f"{first.url}/accounts/2fa/authenticate/", code="0").text
        assert "Too many attempts" in post(guesser, f"{second.url}/accounts/2fa/authenticate/", code="0").text

    with requests.Session() as tablet:
        post(tablet, f"{first.url}/accounts/login/", username="medic", password=PASSWORD)
        request_id = uuid4()
        assert put(request_id, at=first).status_code == 201
        first.kill()
        assert put(request_id, at=second).status_code == 200
        assert tablet.get(f"{second.url}/api/v1/requests/{request_id}").json()["state"] == "submitted"
    eventually(lambda: second.get("/readyz").ok)
    if POSTGRES_URL:
        assert not (first.folder / "data").exists()


@pytest.mark.skipif(not POSTGRES_URL, reason="only PostgreSQL counts connections")
def test_a_web_thread_that_ends_takes_its_connection_with_it(installation):
    put = add_medic(installation)
    installation.env["GRANIAN_BLOCKING_THREADS_IDLE_TIMEOUT"] = "5"
    installation.start()
    with psycopg.connect(installation.env["DATABASE_URL"], autocommit=True) as watcher:

        def connections():
            others = "pg_stat_activity WHERE datname = current_database() AND pid != pg_backend_pid()"
            return watcher.execute(f"SELECT count(*) FROM {others} AND client_addr IS NOT NULL").fetchone()[0]

        with ThreadPoolExecutor(16) as callers:
            assert all(callers.map(put, [uuid4() for _ in range(48)]))
        assert 4 < connections() <= THREADS_PER_PROCESS + 2
        eventually(lambda: connections() <= 3)
