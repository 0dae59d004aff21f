"""Starts a SQLite test database from a copy of the last one that the same migrations made.

`--cache-clear` discards the copy.
"""

import hashlib
import os
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from django.db.backends.sqlite3.creation import DatabaseCreation

ROOT = Path(__file__).parents[2]
COPIES = ROOT / ".pytest_cache/d/migrated"


def digest_of_migrations():
    """Covers the modules that they import, such as our triggers, and the libraries' versions."""
    paths = set(ROOT.glob("ems_field/*/migrations/*.py"))
    imported = re.findall(r"^(?:from|import) (ems_field[\w.]*)", "".join(map(Path.read_text, paths)), re.M)
    paths |= {ROOT / f"{name.replace('.', '/')}.py" for name in imported} | {ROOT / "requirements/base.txt"}
    return hashlib.sha256(b"".join(map(Path.read_bytes, sorted(paths)))).hexdigest()


@pytest.fixture(scope="session", autouse=True)
def _start_from_a_copy():
    COPIES.mkdir(parents=True, exist_ok=True)
    kept = COPIES / digest_of_migrations()
    create = DatabaseCreation.create_test_db

    def from_a_copy(creation, **options):
        if kept.exists():
            shutil.copyfile(kept, creation._get_test_db_name())
            return create(creation, **options | {"keepdb": True})
        name, partial = create(creation, **options), kept.with_suffix(f".{os.getpid()}")
        with closing(sqlite3.connect(partial)) as copy:
            creation.connection.connection.backup(copy)
        partial.replace(kept)
        return name

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(DatabaseCreation, "create_test_db", from_a_copy)
        yield
