"""The authors' desk arithmetic, in decimals, with each rounding where they made it. README.md beside the tables has the
evidence for each.
"""

from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from typing import NamedTuple

import soilpress.legacy._andersen.model as data
from soilpress import published

_CURVATURE_PER_READING = Decimal("0.096")  # eqs. 15 and 16


class Products(NamedTuple):
    """A column of one of Tables VI, VII and IX to XII."""

    entries: list[Decimal]
    summed: Decimal
    total: Decimal
    """C of eqs. 21 and 33."""


def rounded(value: Decimal, places: int) -> Decimal:
    return value.quantize(Decimal(10) ** -places, ROUND_HALF_UP)


def polynomial(function: str, x: Decimal) -> dict[int, Decimal]:
    """Return the coefficients of eq. 11 or 12 by their powers, each with its inferred sixth decimal."""
    parts = ("both", "lower" if x > data.LOAD_START else "upper")
    rows = [row for row in published.rows("andersen-1950/polynomials") if row["function"] == function]
    return {int(row["power"]): Decimal(row["inferred_deflection"]) for row in rows if row["part"] in parts}


def deflection(function: str, x: Decimal) -> Decimal:
    """Return f of Table V: each term is rounded in feet, and their sum is turned into inches."""
    return 12 * sum((rounded(size * x**power, 6) for power, size in polynomial(function, x).items()), Decimal())


def rise(function: str, x: Decimal) -> Decimal:
    """Return g of Table VIII, from the second derivative, to the seven decimals that its products use."""
    bending = {power - 2: power * (power - 1) * size for power, size in polynomial(function, x).items() if power > 1}
    terms = [size / _CURVATURE_PER_READING * x**power for power, size in bending.items()]
    if function == "m":
        terms = [rounded(term, 6) for term in terms]
    if x > data.LOAD_START:
        terms.append(slip("table8", "lower x", f"g{function}") * x)
    return rounded(sum(terms, Decimal()), 7)


def labels(table: str) -> list[str]:
    """Return the first cell of each row, which is its position."""
    return [next(iter(row.values())) for row in published.rows(f"andersen-1950/{table}")]


@cache
def slip(table: str, row: str, column: str) -> Decimal:
    """Return what the authors' slip adds to a cell, or zero."""
    return Decimal(str(data.slips(table).get((row, column), 0)))


@cache
def basis(letter: str, function: str) -> list[Decimal]:
    """Return a function's values as the later tables use them. Those of Table V are the printed ones."""
    if letter == "f":
        return [Decimal(row[f"f{function}"]) for row in published.rows("andersen-1950/table5")]
    return [rise(function, Decimal(label)) for label in labels("table8")]


def cross_products(letter: str, first: str, second: str) -> list[Decimal]:
    """Return a column of squares or products of Table V or VIII."""
    return [rounded(a * b, 6) for a, b in zip(basis(letter, first), basis(letter, second), strict=True)]


@cache
def products(readings: str, case: int, term: int) -> Products:
    """Return the readings times a function, slips and all. All is worked to six decimals; VI and VII print five."""
    series = data.SERIES[readings]
    table = series.products[term - 1]
    column = f"case_{case}"
    function = f"{series.letter}{term}"
    places = 5 if readings == "deflection" else 6
    entries = []
    rows = zip(labels(series.basis), basis(series.letter, str(term)), data.values(readings, case), strict=True)
    for label, value, reading in rows:
        product = (value + slip(table, label, function)) * Decimal(f"{reading:.7f}")
        entries.append(rounded(product, 6) + slip(table, label, column))
    summed = sum(entries) + slip(table, "sum", column)
    of_moment = Decimal(data.constants()[f"{function}{series.letter}m"] * data.moment(case, as_used=True))
    total = summed - rounded(of_moment, 6)
    return Products([rounded(entry, places) for entry in entries], rounded(summed, places), rounded(total, places))
