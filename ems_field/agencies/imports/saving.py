"""Saves many records in one short transaction.

The ORM turns each record into SQL while it holds SQLite's write lock. For a long file that took longer than
a launch request will wait, so here every value is made ready first.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.db import connection, connections, models, transaction


def _statement(model: type[models.Model], fields: "list[models.Field[Any, Any]]", *, is_new: bool) -> str:
    quote = connection.ops.quote_name
    table, columns = quote(model._meta.db_table), [quote(str(field.column)) for field in fields]
    if is_new:
        return f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join(['%s'] * len(columns))})"
    return f"UPDATE {table} SET {', '.join(f'{column} = %s' for column in columns)} WHERE id = %s"


def save_together(records: Iterable[tuple[models.Model, list[str]]]) -> None:
    """Each record comes with the fields to update. A new one is inserted whole."""
    alike = defaultdict(list)
    for record, names in records:
        alike[type(record), None if record.pk is None else frozenset(names)].append(record)
    database, writes = connections[connection.alias], []
    for (model, updated), group in alike.items():
        fields = [
            field
            for field in model._meta.fields
            if not field.primary_key and (updated is None or field.name in updated)
        ]
        given = fields if updated is None else [*fields, model._meta.pk]
        rows = [
            [field.get_db_prep_save(getattr(record, field.attname), database) for field in given]
            for record in group
        ]
        writes.append((_statement(model, fields, is_new=updated is None), rows))
    with transaction.atomic(), database.cursor() as cursor:
        for statement, rows in writes:
            cursor.executemany(statement, rows)
