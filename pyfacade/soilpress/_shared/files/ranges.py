"""Ranges of cells as a spreadsheet writes them, such as C6:C17."""

import re
from typing import NamedTuple

from soilpress._shared.errors import InputError

_CELL = r"\$?([A-Z]{1,3})\$?([1-9]\d{0,6})"
_RANGE = re.compile(rf"{_CELL}(?::{_CELL})?")


class Range(NamedTuple):
    lines: range
    """From 1."""
    columns: range
    """From 0."""

    def holds(self, line: int, column: int) -> bool:
        return line in self.lines and column in self.columns

    def __str__(self) -> str:
        first = cell_at(self.lines[0], self.columns[0])
        last = cell_at(self.lines[-1], self.columns[-1])
        return first if first == last else f"{first}:{last}"


def cell_at(line: int, column: int) -> str:
    return f"{letters(column)}{line}"


def ranges_in(name: str, value: object) -> tuple[Range, ...]:
    """Check a range, or several in a list or parted by commas."""
    items = value if isinstance(value, list | tuple) else [value]
    if not items or not all(isinstance(item, str) for item in items):
        raise InputError(f'{name} must be a range of cells such as "C6:C17", or a list of them')
    return tuple(_range(name, text.strip()) for item in items for text in re.split("[,;]", str(item)))


def _range(name: str, text: str) -> Range:
    found = _RANGE.fullmatch(text.upper())
    if not found:
        advice = "; give the sheet as sheet" if "!" in text else ""
        raise InputError(f'{name} must be a range of cells such as "C6:C17", not {text[:40]!r}{advice}')
    lines = sorted([int(found[2]), int(found[4] or found[2])])
    columns = sorted([_column(found[1]), _column(found[3] or found[1])])
    return Range(range(lines[0], lines[1] + 1), range(columns[0], columns[1] + 1))


def _column(name: str) -> int:
    return sum(26**power * (ord(letter) - ord("A") + 1) for power, letter in enumerate(reversed(name))) - 1


def letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)
