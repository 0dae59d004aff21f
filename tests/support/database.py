"""Lets Django empty the test database between tests, which our triggers would refuse."""

import pytest
from django.db import transaction
from django.db.backends.base.operations import BaseDatabaseOperations

from ems_field.agencies.published_policies import set_policies_locked
from ems_field.missions.append_only import set_events_locked


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_triggers():
    flush = BaseDatabaseOperations.execute_sql_flush

    def unlocked_flush(operations, statements):
        with transaction.atomic():
            set_events_locked(operations.connection, locked=False)
            set_policies_locked(operations.connection, locked=False)
            flush(operations, statements)
            set_events_locked(operations.connection, locked=True)
            set_policies_locked(operations.connection, locked=True)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", unlocked_flush)
        yield
