"""Changes values in a policy file, and leaves its comments and layout alone."""

import tomllib
from collections.abc import Mapping
from contextlib import suppress
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, InlineTable

from ems_field.errors import Problem, RefusedError

Keys = tuple[str, ...]


def edited(source: str, changes: Mapping[Keys, object]) -> str:
    """`source` is valid TOML. A value of None removes its key, so that the default applies."""
    source = source.removeprefix("\ufeff")
    wanted = tomllib.loads(source)
    for keys, value in changes.items():
        _put(wanted, keys, value)
    # tomlkit misplaces keys in some unusual layouts, so what it writes is read back.
    with suppress(TOMLKitError, tomllib.TOMLDecodeError, ValueError):
        document = tomlkit.parse(source)
        _make_equal(document, wanted)
        if tomllib.loads(text := document.as_string()) == wanted:
            return text
    raise RefusedError(
        Problem.INVALID,
        "The fields cannot be written into a file laid out like this. Change its text instead.",
    )


def _put(table: dict[str, Any], keys: Keys, value: object) -> None:
    *parents, last = keys
    for key in parents:
        table = table.get(key, {}) if value is None else table.setdefault(key, {})
    if value is None:
        table.pop(last, None)
    else:
        table[last] = value


def _make_equal(table: Any, wanted: dict[str, object]) -> None:
    for key in [key for key in table if key not in wanted]:
        del table[key]
    for key, value in wanted.items():
        if key in table:
            _update(table, key, value)
        else:
            table[key] = _written(value, inline=isinstance(table, InlineTable))


def _update(holder: Any, key: str | int, value: object) -> None:
    old = holder[key]
    if isinstance(old, dict) and isinstance(value, dict):
        _make_equal(old, value)
    elif isinstance(old, list) and isinstance(value, list) and old and value:
        _update_list(old, value)
    elif old != value:
        holder[key] = _written(value, inline=True)


def _update_list(items: Any, wanted: list[object]) -> None:
    def texts(values: list[object]) -> list[str]:
        return [repr(sorted(each.items()) if isinstance(each, dict) else each) for each in values]

    steps = SequenceMatcher(None, texts(items.unwrap()), texts(wanted), autojunk=False).get_opcodes()
    for _, start, end, first, last in reversed(steps):
        kept = min(end - start, last - first)
        for offset in range(kept):
            _update(items, start + offset, wanted[first + offset])
        for position in reversed(range(start + kept, end)):
            del items[position]
        for position, value in enumerate(wanted[first + kept : last], start + kept):
            items.insert(position, _written(value, inline=not isinstance(items, AoT)))


def _written(value: object, *, inline: bool) -> object:
    if isinstance(value, dict):
        table = tomlkit.inline_table() if inline else tomlkit.table()
        table.update({key: _written(part, inline=inline) for key, part in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(_written(part, inline=True) for part in value)
        return array.multiline(any(isinstance(part, dict) for part in value))
    return value
