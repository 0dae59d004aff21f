from django.core.management import call_command
from django.db import connection

MIGRATION_LOCK = 911


def migrate() -> None:
    """Machines that start together on one PostgreSQL take turns. Closing the connection frees the lock."""
    try:
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        call_command("migrate", interactive=False, verbosity=0)
    finally:
        connection.close()
