"""Consistent copies of a database that is in use, and putting one back."""

import getpass
import os
import re
import shutil
import sqlite3
import subprocess
import tempfile
import time
from contextlib import closing
from datetime import datetime
from pathlib import Path

from django.db import connection, transaction
from django.utils import timezone
from psycopg.conninfo import make_conninfo
from psycopg.pq import Conninfo

from ems_field.errors import Problem, RefusedError
from ems_field.missions.models import LIVE, Event, Request
from ems_field.operations.models import Backup

SIGNATURES = {"sqlite": b"SQLite format 3\0", "postgresql": b"PGDMP"}
LEAST_IDS_SKIPPED = 1_000_000


def _postgres_tool(name: str, *arguments: str) -> str:
    if not shutil.which(name):
        raise RefusedError(Problem.INVALID, f"{name} is not installed. Install postgresql-client.")
    database = connection.settings_dict
    address = {key.lower(): database[key] for key in ("HOST", "PORT", "USER") if database[key]}
    # Some of the options are Django's or psycopg's own, and PostgreSQL's tools refuse those.
    known = {option.keyword.decode() for option in Conninfo.get_defaults()}
    options = {name: value for name, value in database["OPTIONS"].items() if name in known}
    target = make_conninfo(dbname=database["NAME"], **address, **options)
    # Not on the command line, which every user of the machine can read.
    password = {"PGPASSWORD": database["PASSWORD"]} if database["PASSWORD"] else {}
    command = [name, "--no-password", "--no-owner", "--no-privileges", f"--dbname={target}", *arguments]
    result = subprocess.run(command, env=os.environ | password, capture_output=True, text=True, check=False)
    if result.returncode:
        raise RefusedError(Problem.INVALID, f"{name} failed: {result.stderr.strip()}")
    return result.stdout


def _copy_sqlite(source_path: Path, target_path: Path, *, is_at_rest: bool = False) -> None:
    # Otherwise SQLite makes files beside its source, which a read-only folder refuses.
    address = source_path.resolve().as_uri() + ("?immutable=1" if is_at_rest else "")
    try:
        with closing(sqlite3.connect(address, uri=True)) as source:
            if source.execute("PRAGMA integrity_check").fetchall() != [("ok",)]:
                raise sqlite3.DatabaseError("it is damaged")
            if not source.execute("SELECT 1 FROM sqlite_master WHERE name = 'missions_event'").fetchone():
                raise sqlite3.DatabaseError("it holds no EMS Field data")
            with closing(sqlite3.connect(target_path)) as target:
                source.backup(target)
    except sqlite3.Error as error:
        raise RefusedError(Problem.INVALID, f"{source_path} cannot be copied: {error}.") from error


def _has_backup_table() -> bool:
    """A database that has yet to get an upgrade's migrations may have none."""
    return Backup._meta.db_table in connection.introspection.table_names()


def _note_in_sqlite_copy(copy: Path) -> None:
    """A backup is recorded only once it is whole, so the copy would not otherwise know of itself."""
    made_at = connection.ops.adapt_datetimefield_value(timezone.now())
    with closing(sqlite3.connect(copy)) as database, database:
        database.execute("INSERT INTO operations_backup (made_at) VALUES (?)", [made_at])


def _note_restored_dump(source: Path) -> None:
    """A dump cannot be added to, but it holds its own time, in the zone that Django gave pg_dump."""
    contents = _postgres_tool("pg_restore", "--list", str(source.resolve()))
    if made := re.search(r"Archive created at (\S+ \S+)", contents):
        zone = timezone.get_default_timezone()
        Backup.objects.create(made_at=datetime.fromisoformat(made[1]).replace(tzinfo=zone))


def back_up(*, to: Path) -> None:
    if to.exists():
        raise RefusedError(Problem.CONFLICT, f"{to} already exists. Name a new file.")
    if not to.parent.is_dir():
        raise RefusedError(Problem.INVALID, f"There is no folder {to.parent}.")
    if not os.access(to.parent, os.W_OK):
        raise RefusedError(
            Problem.INVALID, f"The user {getpass.getuser()} cannot write in {to.parent.resolve()}."
        )
    # The name appears only on a whole backup, which only its owner can read.
    with tempfile.TemporaryDirectory(dir=to.parent) as folder:
        partial = Path(folder, "partial")
        if connection.vendor == "sqlite":
            _copy_sqlite(connection.settings_dict["NAME"], partial)
            if _has_backup_table():
                _note_in_sqlite_copy(partial)
        else:
            _postgres_tool("pg_dump", "--format=custom", f"--file={partial}")
        partial.chmod(0o600)
        partial.rename(to)
    if _has_backup_table():
        Backup.objects.create()


@transaction.atomic
def skip_lost_ids() -> None:
    """A CAD's cursor, or a board's revision, may be ahead of a restored database.

    Nothing says how far, and the same backup can be restored twice. So counting goes on from the time in
    milliseconds, which no count can have reached. Plain SQL, since the backup may be of an earlier release.
    """
    now_ms = time.time_ns() // 1_000_000
    with connection.cursor() as cursor:
        cursor.execute("SELECT COALESCE(MAX(id), 0) FROM missions_event")
        last_id = max(now_ms, cursor.fetchone()[0] + LEAST_IDS_SKIPPED)
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = 'missions_event'")
            cursor.execute("INSERT INTO sqlite_sequence VALUES ('missions_event', %s)", [last_id])
        else:
            cursor.execute("SELECT setval(pg_get_serial_sequence('missions_event', 'id'), %s)", [last_id])
        cursor.execute("UPDATE missions_activity SET revision = revision + %s", [now_ms])


def newest_event_and_live_count() -> tuple[datetime | None, int]:
    """Reads only columns that every release has, since a restored database is yet to be migrated."""
    newest = Event.objects.order_by("pk").values_list("at", flat=True).last()
    return newest, Request.objects.filter(state__in=LIVE, drill=False).count()


def restore(*, source: Path) -> None:
    with source.open("rb") as file:
        if not file.read(16).startswith(SIGNATURES[connection.vendor]):
            raise RefusedError(Problem.INVALID, f"{source} is not a {connection.display_name} backup.")
    if connection.introspection.table_names():
        raise RefusedError(
            Problem.CONFLICT,
            "The database is not empty, and a restore never overwrites. "
            "Stop the server and set the database aside: move ems-field.sqlite3* out of the data folder, "
            "or on PostgreSQL rename it and create an empty one in its place.",
        )
    connection.close()
    if connection.vendor == "sqlite":
        # A plain copy of a database in use keeps its latest changes in a log beside it.
        has_log = Path(f"{source}-wal").exists()
        _copy_sqlite(source, connection.settings_dict["NAME"], is_at_rest=not has_log)
    else:
        _postgres_tool("pg_restore", "--single-transaction", str(source.resolve()))
    # At once, since a server that was left running can write from here on.
    skip_lost_ids()
    if connection.vendor == "postgresql" and _has_backup_table():
        _note_restored_dump(source)
