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
OWNERLESS = ("--no-owner", "--no-privileges")
LEAST_IDS_SKIPPED = 1_000_000
# No model has this table: it exists only in a rehearsal, whichever release made the backup.
REHEARSAL_MARK = "operations_rehearsal"
# A copy knows the same CAD, mailboxes and devices as the original, and would tell them of calls long over.
TELLING_NOBODY = (
    "UPDATE delivery_webhook SET is_active = false",
    "UPDATE delivery_delivery SET status = 'failed' WHERE status = 'pending'",
    "DELETE FROM delivery_pushsubscription",
    "UPDATE agencies_person SET is_supervisor = false",
    f"CREATE TABLE IF NOT EXISTS {REHEARSAL_MARK} (mark integer)",
)


def holds_a_rehearsal() -> bool:
    return REHEARSAL_MARK in connection.introspection.table_names()


def _postgres_tool(name: str, *arguments: str) -> str:
    if not shutil.which(name):
        raise RefusedError(Problem.INVALID, f"{name} is not installed. Install postgresql-client.")
    password = connection.settings_dict["PASSWORD"]
    # Not on the command line, which every user of the machine can read.
    env = os.environ | ({"PGPASSWORD": password} if password else {})
    result = subprocess.run([name, *arguments], env=env, capture_output=True, text=True, check=False)
    if result.returncode:
        raise RefusedError(Problem.INVALID, f"{name} failed: {result.stderr.strip()}")
    return result.stdout


def _connecting() -> list[str]:
    """The arguments that lead a PostgreSQL tool to our database."""
    database = connection.settings_dict
    address = {key.lower(): database[key] for key in ("HOST", "PORT", "USER") if database[key]}
    # Some of the options are Django's or psycopg's own, and PostgreSQL's tools refuse those.
    known = {option.keyword.decode() for option in Conninfo.get_defaults()}
    options = {name: value for name, value in database["OPTIONS"].items() if name in known}
    return ["--no-password", f"--dbname={make_conninfo(dbname=database['NAME'], **address, **options)}"]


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
            _postgres_tool("pg_dump", *_connecting(), *OWNERLESS, "--format=custom", f"--file={partial}")
        partial.chmod(0o600)
        partial.rename(to)
    if _has_backup_table():
        Backup.objects.create()


def _skipping_lost_ids() -> list[str]:
    """A CAD's cursor, or a board's revision, may be ahead of a restored database.

    Nothing says how far, and the same backup can be restored twice. So counting goes on from the time in
    milliseconds, which no count can have reached. Plain SQL, since the backup may be of an earlier release.
    """
    now_ms = time.time_ns() // 1_000_000
    least = f"(SELECT COALESCE(MAX(id), 0) + {LEAST_IDS_SKIPPED} FROM missions_event)"
    if connection.vendor == "sqlite":
        events = [
            "DELETE FROM sqlite_sequence WHERE name = 'missions_event'",
            f"INSERT INTO sqlite_sequence VALUES ('missions_event', MAX({now_ms}, {least}))",
        ]
    else:
        events = [
            f"SELECT setval(pg_get_serial_sequence('missions_event', 'id'), GREATEST({now_ms}, {least}))"
        ]
    return [*events, f"UPDATE missions_activity SET revision = revision + {now_ms}"]


@transaction.atomic
def skip_lost_ids() -> None:
    with connection.cursor() as cursor:
        for statement in _skipping_lost_ids():
            cursor.execute(statement)


def newest_event_and_live_count() -> tuple[datetime | None, int]:
    """Reads only columns that every release has, since a restored database is yet to be migrated."""
    newest = Event.objects.order_by("pk").values_list("at", flat=True).last()
    return newest, Request.objects.filter(state__in=LIVE, drill=False).count()


def _restore_sqlite(source: Path, then: list[str]) -> None:
    target = Path(connection.settings_dict["NAME"])
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        prepared = Path(folder, "prepared")
        # A plain copy of a database in use keeps its latest changes in a log beside it.
        _copy_sqlite(source, prepared, is_at_rest=not Path(f"{source}-wal").exists())
        try:
            with closing(sqlite3.connect(prepared)) as database, database:
                for statement in then:
                    database.execute(statement)
        except sqlite3.Error as error:
            raise RefusedError(Problem.INVALID, f"{source} cannot be restored: {error}.") from error
        _copy_sqlite(prepared, target)


def _restore_postgres(source: Path, then: list[str]) -> None:
    # pg_restore can add nothing to its own transaction, so psql runs its script.
    with tempfile.TemporaryDirectory() as folder:
        script = f"--file={Path(folder, 'restore.sql')}"
        _postgres_tool("pg_restore", *OWNERLESS, script, str(source.resolve()))
        after = [f"--command={statement}" for statement in ("RESET search_path", *then)]
        all_or_nothing = ("--no-psqlrc", "--single-transaction", "--set=ON_ERROR_STOP=1")
        _postgres_tool("psql", *_connecting(), *all_or_nothing, script, *after)
    if _has_backup_table():
        _note_restored_dump(source)


def restore(*, source: Path, is_rehearsal: bool = False) -> None:
    """The data appears at once, its ids already skipped, since a server may have been left running."""
    with source.open("rb") as file:
        if not file.read(16).startswith(SIGNATURES[connection.vendor]):
            raise RefusedError(Problem.INVALID, f"{source} is not a {connection.display_name} backup.")
    if connection.introspection.table_names():
        name = connection.settings_dict["NAME"]
        aside = f"move {name}* away" if connection.vendor == "sqlite" else "rename it and create an empty one"
        repair = (
            "Rehearse in a new EMS_FIELD_DATA_DIR or, on PostgreSQL, a new DATABASE_URL."
            if is_rehearsal
            else f"To replace it, stop the server that uses it, and {aside}."
        )
        raise RefusedError(
            Problem.CONFLICT, f"The database {name} is not empty, and a restore never overwrites. {repair}"
        )
    connection.close()
    load = _restore_sqlite if connection.vendor == "sqlite" else _restore_postgres
    load(source, [*_skipping_lost_ids(), *(TELLING_NOBODY if is_rehearsal else ())])
