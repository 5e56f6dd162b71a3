"""HATEM's deck. legacy_listings/khafagy-1979/README.md has the format."""

from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.cards import CardReader, Field
from soilpress._shared.results.result import FilePath

SIZES = (Field("columns", "number of columns", 3), Field("equations", "number of equations", 3))
PER_CARD = 13


class Problem(NamedTuple):
    place: str
    """The file and the line of its first card, for messages."""
    rows: Floats
    spare_rows: Floats
    """The two that replace others in the second pass."""


def read_problems(path: FilePath) -> list[Problem]:
    cards = CardReader(path)
    problems: list[Problem] = []
    while cards.line < len(cards.lines):
        columns, equations = cards.fields(f"the first card of problem {len(problems) + 1}", SIZES).values()
        if columns == 0:
            break
        if equations < 1 or columns != equations + 1:
            message = f"there must be one more column than equations, not {columns} and {equations}"
            raise cards.error(cards.line, SIZES, "columns equations", message)
        place = f"{cards.name}, line {cards.line}"
        rows = _rows(cards, "row", equations, columns)
        spare_rows = _rows(cards, "spare row", 2, columns)
        problems.append(Problem(place, rows, spare_rows))
    if not problems:
        raise InputError(f"{cards.name}, line 1: the deck holds no problem")
    if unread := cards.remaining():
        warn(f"{cards.name}, line {unread[0]}: the cards from here on follow the end card, and are ignored")
    return problems


def _rows(cards: CardReader, kind: str, count: int, columns: int) -> Floats:
    """The values run on from card to card, without regard to the ends of the rows."""
    total = count * columns
    values: list[float] = []
    for start in range(0, total, PER_CARD):
        layout = []
        for index in range(start, min(start + PER_CARD, total)):
            row, column = divmod(index, columns)
            layout.append(Field(str(index), f"{kind} {row + 1}, column {column + 1}", width=6, decimals=1))
        values += cards.fields(f"the card of {kind} {start // columns + 1}", layout).values()
    return np.reshape(values, (count, columns))
