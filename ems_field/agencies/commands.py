"""The base of every management command."""

from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError

from ems_field.errors import RefusedError


class PlainCommand(BaseCommand):
    """Fails with a message that names the cause, and no traceback."""

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except RefusedError as refusal:
            raise CommandError(refusal.message) from refusal
        except DatabaseError as error:
            raise CommandError(
                f"The database cannot be used: {error}\n"
                "Check EMS_FIELD_DATA_DIR or DATABASE_URL. A new database needs `ems-field migrate`."
            ) from error
        except OSError as error:
            raise CommandError(
                f"{error.filename}: {error.strerror}." if error.filename else str(error)
            ) from error
