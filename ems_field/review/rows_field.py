"""A form field for a short list of records: a table of inputs, with spare rows for adding more."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

# A table of the policy file. Keys with no column are kept as they are.
Row = dict[str, object]
SPARE_ROWS = 3


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    # Typed with commas between.
    is_list: bool = False
    # The first is what a blank means.
    choices: dict[str, str] = field(default_factory=dict)

    def typed(self, row: Row) -> str:
        value = row.get(self.key, "")
        return ", ".join(value) if isinstance(value, list) else str(value)


class RowsWidget(forms.Widget):
    def __init__(self, columns: list[Column]) -> None:
        super().__init__()
        self.columns = columns

    def id_for_label(self, id_: str) -> str:
        return f"{id_}-0-{self.columns[0].key}"

    def value_from_datadict(self, data: Mapping[str, str], files: object, name: str) -> list[Row]:
        rows: list[Row] = []
        while (kept := data.get(f"{name}-{len(rows)}")) is not None:
            cells = {each.key: data.get(f"{name}-{len(rows)}-{each.key}", "") for each in self.columns}
            rows.append(_record(kept) | cells)
        return rows

    def render(
        self, name: str, value: list[Row] | None, attrs: object = None, renderer: object = None
    ) -> SafeString:
        keys = [column.key for column in self.columns]
        filled = [
            row for row in value or [] if any(row.get(each.key) for each in self.columns if not each.choices)
        ]
        rows = [
            {
                # Keys with no column travel unseen, and stay with their row.
                "kept": json.dumps({key: part for key, part in row.items() if key not in keys}),
                "cells": [(column, column.typed(row)) for column in self.columns],
            }
            for row in [*filled, *[{}] * SPARE_ROWS]
        ]
        return render_to_string("policy/rows.html", {"name": name, "columns": self.columns, "rows": rows})


def _record(text: str) -> Row:
    try:
        record = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    return record if isinstance(record, dict) else {}


class RowsField(forms.Field):
    """A row whose first column is blank is dropped."""

    def __init__(self, columns: list[Column], **options: Any) -> None:
        super().__init__(widget=RowsWidget(columns), required=False, **options)
        self.columns = columns

    def clean(self, value: list[Row]) -> list[Row]:
        return [row for row in map(self.tidied, value) if self.columns[0].key in row]

    def has_unnamed_row(self, typed: list[Row], shown: list[Row]) -> bool:
        """Whether a row that would be dropped holds something new, so that nobody meant to remove it."""
        first, *others = (column.key for column in self.columns)
        rests = [
            {key: row[key] for key in others if key in row}
            for row in map(self.tidied, typed)
            if first not in row
        ]
        return any(rest and not any(rest.items() <= row.items() for row in shown) for rest in rests)

    def tidied(self, row: Row) -> Row:
        """Without blanks and defaults, so that a row which nobody touched equals the one in the file."""
        tidy = dict(row)
        for column in self.columns:
            value: str | list[str] = column.typed(row).strip()
            if column.is_list:
                value = [part.strip() for part in column.typed(row).split(",") if part.strip()]
            tidy[column.key] = value
            if not value or value == next(iter(column.choices), None):
                del tidy[column.key]
        return tidy

    def in_words(self, row: Row) -> str:
        cells = (column.choices.get(column.typed(row), column.typed(row)) for column in self.columns)
        return " · ".join(filter(None, cells))
