"""Backups as they are really kept and used."""

import re
from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import requests

from tests.support.served_medic import add_medic
from tests.support.servers import POSTGRES_URL, eventually, new_installation, on_postgres_server
from tests.support.storage import Disk, mount_namespace

WRITE_THREE = """
from tests.support.calls import IN_PERSON, Caller
from django.test import override_settings
with override_settings(ALLOWED_HOSTS=["*"]):
    medic = Caller(Person.objects.get(username="medic"))
    made = [medic.create(commander=IN_PERSON) for _ in range(3)]
print(Event.objects.latest("id").id, *made)
"""


def test_a_cads_cursor_misses_nothing_after_each_of_two_restores(installation, tmp_path):
    add_medic(installation)
    installation.python("Person.objects.create_user('cad', role='dispatcher', region=Region.objects.get())")
    headers, backup = {"Authorization": f"Bearer {installation.run('token', 'cad')}"}, tmp_path / "backup"
    installation.run("backup", backup)
    cursor, *_ = installation.python(WRITE_THREE).split()
    for name in ("first", "second"):
        with new_installation(tmp_path / name) as restored:
            restored.run("restore", backup)
            latest, *made = restored.python(WRITE_THREE).split()
            restored.start()
            told = requests.get(f"{restored.url}/api/v1/changes?cursor={cursor}", headers=headers).json()
            assert {change["request_id"] for change in told["changes"]} == set(made)
            cursor = latest
    installation.run("after_restore")
    assert int(installation.python(WRITE_THREE).split()[0]) > int(cursor)


def test_a_backup_restores_from_a_read_only_folder(installation, tmp_path):
    installation.run("setup", "--region", "kern")
    (shelf := tmp_path / "off site? 100%").mkdir()
    installation.run("backup", shelf / "backup")
    assert installation.python("print(Backup.objects.count())") == "1"
    with (
        mount_namespace('mount --bind "$1" "$1"; mount -o remount,bind,ro "$1"', shelf) as holder,
        new_installation(tmp_path / "second") as second,
    ):
        second.command = [*Disk(shelf, holder).prefix, *second.command]
        second.refusal("backup", shelf / "another")
        second.run("restore", shelf / "backup")
        assert second.python("print(Region.objects.get().slug, Backup.objects.count())") == "kern 1"
        made_at = "print(Backup.objects.get().made_at.timestamp())"
        assert 0 <= float(installation.python(made_at)) - float(second.python(made_at)) < 600


def set_database_aside(installation):
    """As the manual says."""
    if not POSTGRES_URL:
        (aside := installation.folder / "aside").mkdir()
        for file in list((installation.folder / "data").glob("ems-field.sqlite3*")):
            file.rename(aside / file.name)
        return
    manual = (Path(__file__).parents[2] / "docs/deployment.md").read_text()
    name = urlsplit(installation.env["DATABASE_URL"]).path[1:]
    for statement in re.search(r"```sql\n(.*?)```", manual, re.DOTALL)[1].splitlines():
        on_postgres_server(statement.replace(" OWNER ems", "").replace("ems", name))
    on_postgres_server(f"DROP DATABASE {name}_replaced")


def test_a_server_left_running_through_a_restore_stores_nothing_in_the_database_set_aside(
    installation, tmp_path
):
    put, kept, later = add_medic(installation), uuid4(), uuid4()
    installation.env["EMS_FIELD_EMAIL_ULR"] = "smtp://127.0.0.1"
    installation.start()
    assert "Did you mean EMS_FIELD_EMAIL_URL?" in installation.log.read_text()
    assert put(kept).status_code == 201
    installation.run("backup", tmp_path / "backup")
    set_database_aside(installation)
    eventually(lambda: installation.get("/healthz").status_code == 503)
    assert put(later).status_code == 503
    assert "Requests that are live again: 1." in installation.attempt("restore", tmp_path / "backup").stdout
    assert put(later).status_code == 201
    installation.kill()
    assert installation.python("print(Request.objects.count())") == "2"


def test_no_data_appears_until_its_ids_are_skipped(installation, tmp_path):
    """Skipping is made to fail. Had the data gone in first, a running server could have written to it."""
    installation.run("setup", "--region", "kern")
    connected = "from django.db import connection\n"
    installation.python(
        connected + "connection.cursor().execute('ALTER TABLE missions_activity RENAME TO x')"
    )
    installation.run("backup", tmp_path / "backup")
    with new_installation(tmp_path / "second") as second:
        assert "missions_activity" in second.refusal("restore", tmp_path / "backup")
        assert second.python(connected + "print(connection.introspection.table_names())") == "[]"


WIRE_UP = """
Webhook.objects.create(region=Region.objects.get(), url="http://127.0.0.1/cad")
Person.objects.update(is_supervisor=True, email="chief@example.org")
Person.objects.get(username="medic").push_subscriptions.create(endpoint="http://127.0.0.1/", keys={})
"""
COUNT_UNSENT = """
from ems_field.delivery.worker import do_chores
Request.objects.update(state_at="2020-01-01T00:00Z")
do_chores()
print(Request.objects.count(), Delivery.objects.filter(status="pending").count())
"""


def test_a_rehearsal_has_nothing_to_send_to_the_real_cad_or_supervisors(installation, tmp_path):
    add_medic(installation)
    assert int(installation.python(WIRE_UP + WRITE_THREE + COUNT_UNSENT).split()[-1]) > 3
    installation.run("backup", tmp_path / "backup")
    with new_installation(tmp_path / "second") as second:
        told = second.attempt("restore", "--rehearsal", tmp_path / "backup").stdout
        assert ("This is a rehearsal" in told, "by radio" in told) == (True, False)
        assert second.python(WRITE_THREE + COUNT_UNSENT).splitlines()[-1] == "6 0"
        second.start()
        assert "Copy: not for real calls" in second.get("/").text
        assert "This database is a rehearsal" in second.log.read_text()
