"""Triggers by which the database itself refuses to change or delete a published policy version.

SQLite drops a table's triggers when a migration rebuilds it, so such a migration must lock it again.
"""

from django.db.backends.base.base import BaseDatabaseWrapper

REFUSAL = "A published policy cannot be changed or deleted"
LOCK = {
    "sqlite": [
        f"CREATE TRIGGER policy_no_{change} BEFORE {change} ON agencies_policyversion "
        f"WHEN OLD.published_at IS NOT NULL BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
        for change in ("update", "delete")
    ],
    "postgresql": [
        "CREATE FUNCTION refuse_policy_change() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE EXCEPTION '{REFUSAL}' USING ERRCODE = 'restrict_violation'; END $$",
        "CREATE TRIGGER policy_no_change BEFORE UPDATE OR DELETE ON agencies_policyversion "
        "FOR EACH ROW WHEN (OLD.published_at IS NOT NULL) EXECUTE FUNCTION refuse_policy_change()",
        "CREATE TRIGGER policy_no_truncate BEFORE TRUNCATE ON agencies_policyversion "
        "FOR EACH STATEMENT EXECUTE FUNCTION refuse_policy_change()",
    ],
}
UNLOCK = {
    "sqlite": ["DROP TRIGGER policy_no_update", "DROP TRIGGER policy_no_delete"],
    "postgresql": ["DROP FUNCTION refuse_policy_change CASCADE"],
}


def set_policies_locked(connection: BaseDatabaseWrapper, *, locked: bool) -> None:
    with connection.cursor() as cursor:
        for statement in (LOCK if locked else UNLOCK)[connection.vendor]:
            cursor.execute(statement)
