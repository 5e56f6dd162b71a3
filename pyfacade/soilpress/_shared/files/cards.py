"""Punched cards: numbers in fixed columns, read by Fortran's rules."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from soilpress._shared.checks import LARGEST
from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.fortran_numbers import fit_real, misreading, read_real
from soilpress._shared.files.text import LOOK_ALIKES, name_of, read_text, split_lines
from soilpress._shared.results.result import FilePath


class Field(NamedTuple):
    name: str
    meaning: str
    width: int = 4
    decimals: int | None = None
    """Implied where the field has no decimal point. None for an integer."""


class CardReader:
    """The lines of a file, read in turn as cards. `option` says how the user can name another encoding."""

    def __init__(self, path: FilePath, encoding: str | None = None, option: str = "") -> None:
        self.name = name_of(path)
        self.lines = split_lines(read_text(path, encoding, option))
        if not self.lines[-1]:
            self.lines.pop()  # what follows the last line's end is no card
        self.line = 0
        """The number of the last card read."""

    def text(self, card: str) -> str:
        """The next line. `card` describes it for messages."""
        if self.line == len(self.lines):
            raise InputError(f"{self.name}, line {self.line + 1}: the deck ends before {card}")
        self.line += 1
        return self.lines[self.line - 1].rstrip()

    def fields(self, card: str, layout: Sequence[Field]) -> dict[str, Any]:
        """The next card's numbers by name. Columns after the last field are ignored."""
        text = self.text(card).translate(LOOK_ALIKES)
        values = {}
        start = 0
        for field in layout:
            try:
                values[field.name] = _number(text[start : start + field.width], field.decimals)
            except ValueError as fault:
                raise self.error(self.line, layout, field.name, f"on {card}, {fault}") from None
            start += field.width
        return values

    def error(self, line: int, layout: Sequence[Field], names: str, message: str) -> InputError:
        """An error at one field, or from one field to another if `names` has two words."""
        in_order = [field.name for field in layout]
        first = in_order.index(names.split()[0])
        last = in_order.index(names.split()[-1])
        start = sum(field.width for field in layout[:first])
        end = sum(field.width for field in layout[: last + 1])
        meaning = layout[first].meaning
        if layout[last].meaning != meaning:
            meaning += f" to {layout[last].meaning}"
        return InputError(f"{self.name}, line {line}, columns {start + 1}-{end} ({meaning}): {message}")

    def remaining(self) -> list[int]:
        """The numbers of the unread lines that hold anything but a sequence number."""
        return [number for number, text in enumerate(self.lines[self.line :], self.line + 1) if text[:72].strip()]


def _number(text: str, decimals: int | None) -> float:
    if "\t" in text:
        raise ValueError("a tab leaves the columns unknown; replace it with blanks")
    if re.search(r"[\d.] +[\d.]", text):  # a blank was 0 to old compilers, and is skipped by new ones
        raise ValueError(f"{text!r} has a blank between digits; is a number out of its columns?")
    digits = text.replace(" ", "") or "0"
    value: float | None
    if decimals is None:
        value = int(digits) if re.fullmatch(r"[+-]?[0-9]+", digits) else None
    else:
        value = read_real(digits, decimals)
    if value is None:
        hint = " (a letter O for a zero?)" if "O" in digits.upper() else ""
        wanted = "whole number" if decimals is None else "number"
        raise ValueError(f"{text.strip()!r} is not a {wanted}{hint}")
    if abs(value) > LARGEST:
        raise ValueError(f"{text.strip()!r} is too large")
    return value


class CardPunch:
    """Writes cards, and warns once at the end if numbers had to be rounded to fit."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._rounded: list[str] = []

    def punch(self, layout: Sequence[Field], values: Iterable[float]) -> None:
        card = ""
        for field, value in zip(layout, values, strict=False):
            text = str(value) if field.decimals is None else fit_real(value, field.width, field.decimals)
            if len(text) > field.width:
                raise InputError(f"{field.meaning} is {value}, too long for the {field.width} columns of its card")
            if misreading(text, field.decimals or 0, value) > 1e-12 * abs(value):
                self._rounded.append(f"{field.meaning} {value} to {text}")
            card += text.rjust(field.width)
        self.lines.append(card)

    def finish(self) -> str:
        if self._rounded:
            warn(f"{len(self._rounded)} numbers were rounded to fit their columns, such as {self._rounded[0]}")
        return "\n".join(self.lines) + "\n"
