"""A real server whose disk fills or whose database stops. It is never restarted."""

import resource
import sqlite3
from contextlib import closing, contextmanager, suppress
from functools import partial
from uuid import uuid4

import psutil
import psycopg
import pytest
from playwright.sync_api import expect

from tests.support.cast import PASSWORD
from tests.support.served_medic import add_medic
from tests.support.servers import PATIENCE_S, POSTGRES_URL, Installation, eventually
from tests.support.storage import ordinary_disk, own_cluster, small_disk
from tests.support.tablet import headline, request_launch, stored, until

MOST_THAT_STILL_FIT = 500


# Each setting yields an installation, and a context in which its storage is broken.


@contextmanager
def sqlite_disk_full(folder):
    @contextmanager
    def fault():
        disk.fill()
        yield
        disk.free()

    with small_disk() as disk, Installation(folder, "") as installation:
        installation.command = [*disk.prefix, *installation.command]
        installation.env["EMS_FIELD_DATA_DIR"] = str(disk.folder / "data")
        yield installation, fault


@contextmanager
def sqlite_writes_refused(folder):
    """A file size limit, which needs no right to mount a disk."""

    def limit(size):
        for process in installation.server.children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                process.rlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    @contextmanager
    def fault():
        limit(0)
        yield
        limit(resource.RLIM_INFINITY)

    with Installation(folder, "") as installation:
        yield installation, fault


@contextmanager
def sqlite_locked(folder):
    @contextmanager
    def fault():
        with closing(sqlite3.connect(folder / "data/ems-field.sqlite3", PATIENCE_S)) as database:
            database.execute("BEGIN EXCLUSIVE")
            yield

    with Installation(folder, "") as installation:
        yield installation, fault


@contextmanager
def postgres_stopped(mode, folder):
    @contextmanager
    def fault():
        cluster.stop(mode)
        assert installation.get("/healthz").status_code == 503
        yield
        cluster.start()

    with (
        ordinary_disk() as disk,
        own_cluster(disk) as cluster,
        Installation(folder, cluster.url) as installation,
    ):
        yield installation, fault


@contextmanager
def postgres_disk_full(folder):
    @contextmanager
    def fault():
        with psycopg.connect(cluster.url, autocommit=True) as database:
            # Rewritten, this table keeps no spare pages, so it must soon grow.
            database.execute("VACUUM FULL missions_request")
        disk.fill()
        yield
        disk.free()

    with (
        small_disk() as disk,
        own_cluster(disk) as cluster,
        Installation(folder, cluster.url) as installation,
    ):
        yield installation, fault


RESTART, CRASH = partial(postgres_stopped, "fast"), partial(postgres_stopped, "immediate")
SETTINGS = (
    {"disk full": postgres_disk_full, "restart": RESTART, "crash": CRASH}
    if POSTGRES_URL
    else {"disk full": sqlite_disk_full, "writes refused": sqlite_writes_refused, "locked": sqlite_locked}
)


@pytest.mark.parametrize("setting", SETTINGS)
def test_a_storage_fault_is_a_clear_503_and_the_tablet_sends_once_it_is_over(setting, browser, tmp_path):
    with SETTINGS[setting](tmp_path) as (installation, fault), browser.new_context() as device:
        put = add_medic(installation)
        installation.start()
        eventually(lambda: installation.get("/readyz").ok)
        processes = installation.server.children(recursive=True)
        confirmed = [uuid4()]
        assert put(confirmed[0]).status_code == 201

        tablet, answers = device.new_page(), []
        tablet.on("response", lambda reply: reply.request.method == "PUT" and answers.append(reply.status))
        if setting == "locked":
            # The tablet gives up, and tries again, before the server has done waiting for the lock.
            tablet.on("requestfailed", lambda call: call.method == "PUT" and answers.append(None))
        tablet.goto(f"{installation.url}/field/")
        tablet.fill("[name=username]", "medic")
        tablet.fill("[name=password]", PASSWORD)
        tablet.get_by_role("button", name="Sign in").click()
        expect(tablet.locator("#guided")).to_be_visible()

        with fault():
            while (refusal := put(refused := uuid4())).status_code == 201:
                confirmed.append(refused)
                assert len(confirmed) < MOST_THAT_STILL_FIT
            assert refusal.status_code == 503
            assert "Nothing is confirmed as saved" in refusal.json()["detail"]
            request_launch(tablet, place="Canyon")
            until(tablet, lambda: answers)
            assert set(answers) <= {503, None}
            headline(tablet).to_contain_text("NOT SENT")
            [kept] = stored(tablet, "outbox")

        until(tablet, lambda: stored(tablet, "outbox") == [])
        headline(tablet).to_have_text("Not yet seen by dispatch")
        tablet.goto("about:blank")
        assert put(refused).status_code == 201
        assert {put(request_id).status_code for request_id in confirmed} == {200}
        recorded = installation.python(
            "print(*Event.objects.filter(action='create').values_list('request', flat=True))"
        )
        assert sorted(recorded.split()) == sorted(map(str, [*confirmed, refused, kept["id"]]))
        eventually(lambda: installation.get("/readyz").ok)
        assert installation.server.children(recursive=True) == processes
