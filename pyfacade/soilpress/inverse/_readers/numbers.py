"""Numbers as people write them: with either decimal mark, with groups of thousands, and with marks for gaps."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import LARGEST, Floats
from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.sheet_layout import Merged
from soilpress._shared.files.tables import Row, looks_numeric
from soilpress._shared.files.workbook import RECALCULATE, Percentage, Uncalculated
from soilpress.inverse._readers.units import size_of

_GAPS = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "---", "\u2014", "inf", "+inf", "-inf"}


class Cell(NamedTuple):
    line: int
    text: str


class Notation:
    def __init__(self, decimal: str, thousands: str) -> None:
        whole = rf"\d+|[1-9]\d{{0,2}}([{thousands} ']\d{{3}})+"
        self.form = re.compile(rf"[-+]?(({whole})([{decimal}]\d*)?|[{decimal}]\d+)([eEdD][-+]?\d+| ?%)?")
        marks = {decimal: ".", thousands: "", " ": "", "'": "", "d": "e", "D": "e", "%": "e-2"}
        self._to_python = str.maketrans(marks)

    def number(self, text: str, line: int, column: str) -> float:
        """The value of a cell, or NaN for a gap. That of 0.43 % is 0.0043."""
        if isinstance(text, Uncalculated):
            raise InputError(f"line {line}: a formula has no saved value, under {column[:40]!r}; {RECALCULATE}")
        if is_gap(text):
            return math.nan
        if len(text) <= 60 and self.form.fullmatch(text):
            value = float(text.translate(self._to_python))
            if abs(value) <= LARGEST:
                return value
        raise InputError(f"line {line}: {text[:40]!r} under {column[:40]!r} is not a number")


NOTATIONS = {".": Notation(decimal=".", thousands=","), ",": Notation(decimal=",", thousands=".")}


def is_gap(text: str) -> bool:
    return text.lower() in _GAPS


def numbers_in(
    rows: Sequence[Row],
    places: Sequence[int],
    names: Sequence[str],
    delimiter: str,
    decimal: str | None,
    units: Sequence[str | None] | None = None,
) -> Floats:
    """The numbers at these places, by row and place. Each place has its heading in `names`, and its unit in `units`."""
    if decimal is None:
        decimal = _decimal_mark((Cell(row.line, row.cells[place]) for row in rows for place in places), delimiter)
    number = NOTATIONS[decimal].number
    columns = list(zip(places, names, units or [None] * len(places), strict=True))
    values = np.empty((len(rows), len(places)))
    for row, numbers in zip(rows, values, strict=True):
        numbers[:] = [number(row.cells[place], row.line, name) for place, name, _ in columns]
        for at, (place, name, unit) in enumerate(columns):
            if _is_percentage(row.cells[place]):
                numbers[at] *= _per_ratio(unit, row.line, name)
            if at and isinstance(row.cells[place], Merged) and not math.isnan(numbers[at]):
                warn(f"line {row.line}: the reading under {name[:40]!r} is that of a merged cell: unmerge it for a gap")
    return values


def unit_shown(rows: Sequence[Row], places: Sequence[int]) -> str | None:
    """Return "%" if the cells at these places all show it."""
    cells = [row.cells[place] for row in rows for place in places if not is_gap(row.cells[place])]
    return "%" if cells and all(map(_is_percentage, cells)) else None


def _is_percentage(cell: str) -> bool:
    return isinstance(cell, Percentage) or cell.endswith("%")


def _per_ratio(unit: str | None, line: int, column: str) -> float:
    """How many of the unit make a ratio of 1. Under mm/m, say, either the cell's format or the unit is a slip."""
    size = size_of("slope", unit or "") or size_of("strain", unit or "")
    if size not in (1, 0.01):
        said = f"its unit is {unit[:40]!r}" if unit else "the column has no such unit"
        raise InputError(f"line {line}: a cell under {column[:40]!r} is in per cent, but {said}: correct one of them")
    return 1 / size


def setting(text: str) -> float | None:
    """The number in the head of an instrument's file, if there is one. A comma in it is a decimal one."""
    if not re.fullmatch(r"[-+]?\d{1,12}([.,]\d{0,20})?([eE][-+]?0?\d)?", text):
        return None
    return float(text.replace(",", "."))


def _decimal_mark(cells: Iterable[Cell], delimiter: str) -> str:
    """The mark that the numbers themselves show. A doubt is an error."""
    marked = [cell for cell in cells if ("," in cell.text or "." in cell.text) and looks_numeric(cell.text)]
    commas = [cell for cell in marked if "," in cell.text]
    points = [cell for cell in marked if "." in cell.text]
    some_have_both = any("." in cell.text for cell in commas)
    if commas and points and not some_have_both:
        raise InputError(
            f"line {commas[0].line} has {commas[0].text} and line {points[0].line} has {points[0].text}: "
            "use one decimal mark, or say which it is with decimal"
        )
    possible = [
        mark for mark, notation in NOTATIONS.items() if all(notation.form.fullmatch(cell.text) for cell in marked)
    ]
    # 1.250 is taken for a decimal, unless semicolons suggest a country that writes decimal commas.
    if len(possible) == 2 and (commas or (points and delimiter == ";")):
        raise InputError(
            f"line {marked[0].line}: {marked[0].text} may be a decimal or thousands; say which mark is the decimal"
        )
    if possible:
        return possible[0]
    return "," if commas and not points else "."  # some cell is faulty, and reading it will say which
