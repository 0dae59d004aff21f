"""Finds a sheet's formulas in its XML. To openpyxl, one with no stored result is a blank cell."""

from collections import defaultdict


def attribute(attributes: list[str], name: str) -> str:
    """expat gives names and values in turn."""
    names = attributes[::2]
    return attributes[2 * names.index(name) + 1] if name in names else ""


def is_set(attributes: list[str], name: str) -> bool:
    return attribute(attributes, name) in ("1", "true")


class Formulas:
    """Leaves out those whose stored result is text, which may rightly be empty."""

    def __init__(self, last_column: int) -> None:
        self._last_column = last_column
        # By row number, a bit for each column: a sheet may hold millions.
        self._columns: defaultdict[int, int] = defaultdict(int)
        self._row = self._column = 0
        self._cell: list[str] = []
        self._formula_bit = 0

    def begin_row(self, attributes: list[str]) -> None:
        number = attribute(attributes, "r")
        self._row, self._column = int(float(number)) if number else self._row + 1, 0

    def note(self, depth: int, name: str, attributes: list[str]) -> None:
        """Takes each element within a row. A cell's `depth` is 1."""
        if depth == 1:
            self._cell, self._column, self._formula_bit = attributes, self._column + 1, 0
        elif name == "f" or name.endswith(":f"):
            from openpyxl.utils import coordinate_to_tuple

            address = attribute(self._cell, "r")
            column = coordinate_to_tuple(address)[1] if address else self._column
            self._formula_bit = 1 << column if column <= self._last_column else 0
            self._columns[self._row] |= self._formula_bit
        elif self._formula_bit and attribute(self._cell, "t") in ("str", "inlineStr"):
            self._columns[self._row] &= ~self._formula_bit

    def columns_in(self, row: int) -> list[int]:
        """Rows and columns count from 1."""
        bits = self._columns.get(row, 0)
        return [column for column in range(bits.bit_length()) if bits >> column & 1]
