"""Queries compiled once and run many times, for the reads that every open screen makes every second.

Building and compiling a queryset costs several times what running it does. Only the SQL is kept, never a
row, so an answer cannot be stale.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from functools import cache
from typing import Any, TypeVar

import django
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Expression, Field, QuerySet, Value

Row = TypeVar("Row")
# This reaches into Django's compiler, which any feature release may change. Others get plain querysets.
TESTED_DJANGO = {(5, 2)}


class _Argument(Expression):
    """Stands in the compiled parameters where a call's value will go."""

    def __init__(self, position: int, kind: type[Field[Any, Any]]) -> None:
        super().__init__(output_field=kind())
        self.position = position

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        return "%s", [self]


@contextmanager
def _planned_once(connection: Any) -> Iterator[None]:
    """PostgreSQL takes longer to plan a wide join than to run it, and keeps only plans with bound values."""
    # Django's query log would lose the text of a statement that the server already holds.
    if connection.vendor != "postgresql" or connection.queries_logged:
        yield
        return
    connection.ensure_connection()
    driver, usual = connection.connection, connection.connection.cursor_factory
    driver.cursor_factory = connection.Database.Cursor
    try:
        yield
    finally:
        driver.cursor_factory = usual


def prepared(
    *kinds: type[Field[Any, Any]],
) -> Callable[[Callable[..., QuerySet[Any, Row]]], Callable[..., list[Row]]]:
    """Turns a function that builds a queryset into one that returns its rows.

    `kinds` are the model field types of its arguments. The function runs once, on stand-ins, so it must
    neither branch on its arguments nor read the clock. As in SQL, an argument of None equals nothing.
    """

    def decorate(build: Callable[..., QuerySet[Any, Row]]) -> Callable[..., list[Row]]:
        @cache
        def compiled() -> tuple[QuerySet[Any, Row], Any, str, tuple[Any, ...]]:
            template = build(*(_Argument(position, kind) for position, kind in enumerate(kinds)))
            compiler = template.all().query.get_compiler(DEFAULT_DB_ALIAS)
            sql, parameters = compiler.as_sql()
            converters = compiler.get_converters([column for column, *_ in compiler.select])
            compiler.get_converters = lambda _: converters
            return template, compiler, sql, tuple(parameters)

        def run(*values: object) -> list[Row]:
            template, first_compiler, sql, parameters = compiled()
            connection = connections[DEFAULT_DB_ALIAS]
            bound = [
                each.output_field.get_db_prep_value(values[each.position], connection)
                if isinstance(each, _Argument)
                else each
                for each in parameters
            ]
            # Each thread has a connection of its own, so each call gets a compiler of its own.
            compiler = copy(first_compiler)
            compiler.connection, compiler.as_sql = connection, lambda: (sql, bound)
            rows = template.all()
            rows.query.get_compiler = lambda *_, **__: compiler  # type: ignore[method-assign]
            with _planned_once(connection):
                return list(rows)

        def run_plainly(*values: object) -> list[Row]:
            return list(build(*(Value(value, kind()) for value, kind in zip(values, kinds, strict=True))))

        return run if django.VERSION[:2] in TESTED_DJANGO else run_plainly

    return decorate
