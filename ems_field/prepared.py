"""Queries compiled once and run many times, for the reads of every poll and every write.

Building and compiling a queryset costs several times what running it does. Only the SQL and the way to read
its rows are kept, never a row, so an answer cannot be stale.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

import django
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.sqlite3.base import SQLiteCursorWrapper
from django.db.models import Expression, Field, QuerySet, Value, query
from django.db.models.base import ModelState

Row = TypeVar("Row")
Reader = Callable[[list[Any]], Any]
# This reaches into Django's compiler, which any feature release may change. Others get plain querysets.
TESTED_DJANGO = {(5, 2)}


class _Argument(Expression):
    """Stands in the compiled parameters where a call's value will go."""

    def __init__(self, position: int, kind: type[Field[Any, Any]]) -> None:
        super().__init__(output_field=kind())
        self.position = position

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        return "%s", [self]

    def __str__(self) -> str:
        raise TypeError("A lookup would match this stand-in's text, as `iexact` does on SQLite. Use `Lower`.")


_with_question_marks = cache(partial(SQLiteCursorWrapper.convert_query, None))  # type: ignore[attr-defined]


def _cursor_for_repeats(connection: Any) -> Any:
    """One that does not work out again what it did for the same statement before."""
    if connection.vendor == "sqlite":
        cursor = connection.cursor()
        cursor.cursor.convert_query = _with_question_marks
        return cursor
    # Django's query log would lose the text of a statement that the server already holds.
    if connection.queries_logged:
        return connection.cursor()
    # PostgreSQL takes longer to plan a wide join than to run it, and keeps only plans with bound values.
    connection.ensure_connection()
    driver, usual = connection.connection, connection.connection.cursor_factory
    driver.cursor_factory = connection.Database.Cursor
    try:
        return connection.cursor()
    finally:
        driver.cursor_factory = usual


def _instance_reader(about: dict[str, Any], select: list[Any]) -> Reader:
    """Fills each instance in as unpickling does. Calling its class would cost more than the query."""
    model, own = about["model"], about["select_fields"]
    columns = {select[position][0].target.attname: position for position in own}
    key = columns[model._meta.pk.attname]
    related = [(each, _instance_reader(each, select)) for each in about.get("related_klass_infos", [])]

    def read(row: list[Any]) -> Any:
        if row[key] is None:
            return None
        instance, state = model.__new__(model), ModelState()
        state.adding, state.db = False, DEFAULT_DB_ALIAS
        vars(instance).update({name: row[position] for name, position in columns.items()}, _state=state)
        for relation, read_other in related:
            relation["local_setter"](instance, other := read_other(row))
            if other is not None:
                relation["remote_setter"](other, instance)
        return instance

    return read


class _Statement(NamedTuple):
    sql: str
    parameters: Sequence[Any]
    # A column's position, one of its converters, and its expression.
    conversions: list[tuple[int, Callable[..., Any], Expression]]
    read: Reader

    def rows(self, values: Sequence[object]) -> Iterator[Any]:
        connection = connections[DEFAULT_DB_ALIAS]
        bound = [
            each.output_field.get_db_prep_value(values[each.position], connection)
            if isinstance(each, _Argument)
            else each
            for each in self.parameters
        ]
        with _cursor_for_repeats(connection) as cursor:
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
    readers: dict[type, Reader] = {
        query.ValuesListIterable: tuple,
        query.FlatValuesListIterable: itemgetter(0),
    }
    if rows._iterable_class is query.ModelIterable and not (
        rows._prefetch_related_lookups or compiler.annotation_col_map
    ):
        readers[query.ModelIterable] = _instance_reader(compiler.klass_info, compiler.select)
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
