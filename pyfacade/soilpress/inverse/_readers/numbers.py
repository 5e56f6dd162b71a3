"""Numbers as people write them: with either decimal mark, with groups of thousands, and with marks for gaps."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import LARGEST, Floats
from soilpress._shared.errors import InputError
from soilpress._shared.files.tables import Row, looks_numeric

_GAPS = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "---", "\u2014", "inf", "+inf", "-inf"}


class Cell(NamedTuple):
    line: int
    text: str


class Notation:
    def __init__(self, decimal: str, thousands: str) -> None:
        whole = rf"\d+|[1-9]\d{{0,2}}([{thousands} ']\d{{3}})+"
        self.form = re.compile(rf"[-+]?(({whole})([{decimal}]\d*)?|[{decimal}]\d+)([eEdD][-+]?\d+)?")
        self._to_python = str.maketrans({decimal: ".", thousands: "", " ": "", "'": "", "d": "e", "D": "e"})

    def number(self, text: str, line: int, column: str) -> float:
        """The value of a cell, or NaN for a gap."""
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
    rows: Sequence[Row], places: Sequence[int], names: Sequence[str], delimiter: str, decimal: str | None
) -> Floats:
    """The numbers at these places, by row and place. `names` are the places' headings, for a message."""
    if decimal is None:
        decimal = _decimal_mark((Cell(row.line, row.cells[place]) for row in rows for place in places), delimiter)
    number = NOTATIONS[decimal].number
    columns = list(zip(places, names, strict=True))
    values = [[number(row.cells[place], row.line, name) for place, name in columns] for row in rows]
    return np.array(values, dtype=float).reshape(len(rows), len(places))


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
