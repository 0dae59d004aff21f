"""Queries compiled once and run many times, for the reads that every open screen makes every second.

Building and compiling a queryset costs several times what running it does. Only the SQL and the way to read
its rows are kept, never a row, so an answer cannot be stale.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

import django
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Expression, Field, QuerySet, Value, query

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


def _model_reader(compiler: Any) -> Callable[[list[Any]], Any]:
    model, columns = compiler.klass_info["model"], compiler.klass_info["select_fields"]
    own = slice(columns[0], columns[-1] + 1)
    names = [column.target.attname for column, *_ in compiler.select[own]]
    populators_for = query.get_related_populators  # type: ignore[attr-defined]
    related = populators_for(compiler.klass_info, compiler.select, DEFAULT_DB_ALIAS)

    def read(row: list[Any]) -> Any:
        instance = model.from_db(DEFAULT_DB_ALIAS, names, row[own])
        for populator in related:
            populator.populate(row, instance)
        for name, position in compiler.annotation_col_map.items():
            setattr(instance, name, row[position])
        return instance

    return read


class _Statement(NamedTuple):
    sql: str
    parameters: Sequence[Any]
    # A column's position, one of its converters, and its expression.
    conversions: list[tuple[int, Callable[..., Any], Expression]]
    read: Callable[[list[Any]], Any]

    def rows(self, values: Sequence[object]) -> Iterator[Any]:
        connection = connections[DEFAULT_DB_ALIAS]
        bound = [
            each.output_field.get_db_prep_value(values[each.position], connection)
            if isinstance(each, _Argument)
            else each
            for each in self.parameters
        ]
        with _planned_once(connection), connection.cursor() as cursor:
            cursor.execute(self.sql, bound)
            found = cursor.fetchall()
        for row in map(list, found):
            for position, convert, column in self.conversions:
                row[position] = convert(row[position], column, connection)
            yield self.read(row)


def _compiled(rows: Any) -> _Statement | None:
    """None for a queryset that gives anything but plain instances, tuples or single values."""
    compiler = rows.query.get_compiler(DEFAULT_DB_ALIAS)
    sql, parameters = compiler.as_sql()
    readers: dict[type, Callable[[list[Any]], Any]] = {
        query.ValuesListIterable: tuple,
        query.FlatValuesListIterable: itemgetter(0),
    }
    if rows._iterable_class is query.ModelIterable and not rows._prefetch_related_lookups:
        readers[query.ModelIterable] = _model_reader(compiler)
    if rows._iterable_class not in readers or compiler.has_extra_select:
        return None
    by_column = compiler.get_converters([column for column, *_ in compiler.select])
    conversions = [
        (position, convert, column)
        for position, (converters, column) in by_column.items()
        for convert in converters
    ]
    return _Statement(sql, parameters, conversions, readers[rows._iterable_class])


def prepared(
    *kinds: type[Field[Any, Any]],
) -> Callable[[Callable[..., QuerySet[Any, Row]]], Callable[..., list[Row]]]:
    """Turns a function that builds a queryset into one that returns its rows.

    `kinds` are the model field types of its arguments. The function runs once, on stand-ins, so it must
    neither branch on its arguments nor read the clock. As in SQL, an argument of None equals nothing.
    """

    def decorate(build: Callable[..., QuerySet[Any, Row]]) -> Callable[..., list[Row]]:
        @cache
        def statement() -> _Statement | None:
            if django.VERSION[:2] not in TESTED_DJANGO:
                return None
            return _compiled(build(*(_Argument(position, kind) for position, kind in enumerate(kinds))).all())

        def run(*values: object) -> list[Row]:
            if compiled := statement():
                return list(compiled.rows(values))
            return list(build(*(Value(value, kind()) for value, kind in zip(values, kinds, strict=True))))

        return run

    return decorate
