"""Removes what SQLite still holds of deleted text: in free space, and in its write-ahead log."""

import time

from django.db import connection

from ems_field.errors import Problem, RefusedError

TRIES = 30
# Emptying the log holds up writes while it waits for readers, so each try is short.
EACH_TRY_MS = 500


def erase_leftovers() -> None:
    with connection.cursor() as cursor:
        cursor.execute("VACUUM")
        cursor.execute(f"PRAGMA busy_timeout={EACH_TRY_MS}")
        for _ in range(TRIES):
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            is_busy, *_ = cursor.fetchone()
            if not is_busy:
                break
            time.sleep(EACH_TRY_MS / 1000)
    connection.close()
    if is_busy:
        raise RefusedError(
            Problem.CONFLICT,
            "The identifiers are removed, but a long read, such as a backup or an export, "
            "keeps copies of them in the database's files. Run this again when it has ended.",
        )
