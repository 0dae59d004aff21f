"""Grows a region's fictional history inside the database, which is many times faster than playing it."""

from django.db import connection, models, transaction

from ems_field.agencies.models import Region
from ems_field.field.models import GroundDecision
from ems_field.missions.models import Event, Incident, Request
from ems_field.refusals.models import Refusal
from ems_field.review.models import Bookmark, PatientOutcome, ReviewEntry, Summary

# Each table, and the order in which use would have filled it.
TABLES: dict[type[models.Model], str] = {
    Incident: "id",
    Request: "received_at",
    Event: "id",
    Summary: "received_at",
    Refusal: "received_at",
    ReviewEntry: "id",
    GroundDecision: "decided_at",
    PatientOutcome: "id",
}


def _copied(field: "models.Field[object, object]") -> str:
    column = f'original."{field.column}"'
    if not isinstance(getattr(field, "target_field", field), models.UUIDField):
        return column
    return f"CAST(MD5(CAST({column} AS text) || n) AS {field.db_type(connection)})"


@transaction.atomic
def repeat_history(region: Region, times: int) -> None:
    """Adds that many copies of each request and of all that is kept about it, under scattered ids."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("PRAGMA cache_size=-600000")  # In kB: room for every index of scattered ids.
        for model, order in TABLES.items():
            fields = [each for each in model._meta.fields if not isinstance(each, models.AutoField)]
            columns = ", ".join(f'"{field.column}"' for field in fields)
            of_region = {"request__region" if model in (Event, ReviewEntry) else "region": region}
            rows, given = model._default_manager.filter(**of_region).query.sql_with_params()
            cursor.execute(
                f"INSERT INTO {model._meta.db_table} ({columns}) "
                "WITH RECURSIVE copies(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM copies WHERE n < %s) "
                f"SELECT {', '.join(map(_copied, fields))} FROM ({rows}) original, copies "
                f"ORDER BY original.{order}",
                [times, *given],
            )
        if connection.vendor == "postgresql":
            cursor.execute("ANALYZE")  # As autovacuum would have.
    Bookmark.objects.update(event_id=Event.objects.latest("pk").pk)
