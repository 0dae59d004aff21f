"""Triggers by which the database itself refuses to change or delete an event.

SQLite drops a table's triggers when a migration rebuilds it, so such a migration must lock it again.
"""

from django.db.backends.base.base import BaseDatabaseWrapper

REFUSAL = "Events cannot be changed or deleted"
LOCK = {
    "sqlite": [
        f"CREATE TRIGGER event_no_{change} BEFORE {change} ON missions_event "
        f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
        for change in ("update", "delete")
    ],
    "postgresql": [
        "CREATE FUNCTION refuse_event_change() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE EXCEPTION '{REFUSAL}' USING ERRCODE = 'restrict_violation'; END $$",
        "CREATE TRIGGER event_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON missions_event "
        "FOR EACH STATEMENT EXECUTE FUNCTION refuse_event_change()",
    ],
}
UNLOCK = {
    "sqlite": ["DROP TRIGGER event_no_update", "DROP TRIGGER event_no_delete"],
    "postgresql": ["DROP FUNCTION refuse_event_change CASCADE"],
}


def set_events_locked(connection: BaseDatabaseWrapper, *, locked: bool) -> None:
    with connection.cursor() as cursor:
        for statement in (LOCK if locked else UNLOCK)[connection.vendor]:
            cursor.execute(statement)
