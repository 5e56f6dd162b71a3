"""The apparatus and readings of Andersen and Mukhopadhyay (1950), per inch of width, in lb and ft."""

import math
from typing import NamedTuple

import numpy as np

from soilpress import published
from soilpress._shared.checks import Floats

SPAN = 5.5
LOADED_LENGTH = 2.5
LOAD_START = SPAN - LOADED_LENGTH
STIFFNESS = 9.7745e6 * (1 / 8) ** 3 / 12 / 12**2
"""EI of a plate 1/8 in thick, whose modulus is 9.7745e6 psi, in lb ft²."""
RANKINE_PSF = 108 * LOADED_LENGTH * math.tan(math.radians(45 - 35 / 2)) ** 2
"""At the foot, for sand of 108 pcf and 35 degrees."""


class Series(NamedTuple):
    """One kind of reading, and the tables of its arithmetic."""

    cases: int
    equations: tuple[int, int]
    """The published linear and quadratic loads."""
    kind: str
    """What the readings measure, as `fit_propped_cantilever` names it."""
    per_unit: float
    """Readings per foot of deflection, or per unit of curvature (eqs. 15 and 16)."""
    letter: str
    """The paper's name for its basis functions."""
    basis: str
    """The table of those functions."""
    products: tuple[str, str]
    """The tables of the readings times the first and the second function."""
    inferred: tuple[str, ...]
    """Inputs that the paper does not print."""


SIXTH_DECIMALS = "the sixth decimals"
"""Of the polynomials of eqs. 11 and 12, which print five."""
_MOMENT = "the moment at the top"
SERIES = {
    "deflection": Series(
        cases=5,
        equations=(24, 25),
        kind="deflection",
        per_unit=12,
        letter="f",
        basis="table5",
        products=("table6", "table7"),
        inferred=(_MOMENT,),
    ),
    "curvature": Series(
        cases=5,
        equations=(36, 37),
        kind="curvature",
        per_unit=1 / 0.096,
        letter="g",
        basis="table8",
        products=("table9", "table10"),
        inferred=(_MOMENT, "the rises"),
    ),
    "strain": Series(
        cases=8,
        equations=(39, 40),
        kind="curvature",
        per_unit=1 / 0.096,
        letter="g",
        basis="table8",
        products=("table11", "table12"),
        inferred=(_MOMENT, "gauge 11"),
    ),
}


def table(name: str) -> dict[str, Floats]:
    """The columns of one of the paper's tables, by their headings."""
    return published.load(f"andersen-1950/{name}")


def constants() -> dict[str, float]:
    """The sums and factors that the paper prints, by name."""
    return {row["name"]: float(row["value"]) for row in published.rows("andersen-1950/constants")}


def positions(readings: str) -> Floats:
    """Distances from the top. The gauges are at 6.5, 12.5, ... in, which the tables round, and at the foot."""
    inches: Floats = np.arange(3.0, 64, 3) if readings == "deflection" else np.append(np.arange(6.5, 61, 6), 66)
    return inches / 12


def values(readings: str, case: int) -> Floats:
    """The readings as fitted: inches, thousandths of an inch of rise, or indicated strain times 1000."""
    column = f"case_{case}"
    if readings == "deflection":
        return table("table2_deflection_in")[column][:-1]
    if readings == "curvature":
        return table("inferred_rise_mil")[column]
    first_ten = table("table4_microstrain")[column][:-1]
    eleventh = table("inferred_gauge11")["microstrain"][case - 1]
    microstrain: Floats = np.append(first_ten, eleventh)
    return microstrain / 1000


def moment(case: int, *, as_used: bool) -> float:
    """The moment at the top, in lb ft. `as_used` gives the value that the authors' arithmetic implies."""
    moments = table("inferred_moments")
    if as_used:
        return float(moments["ma_lb_ft_per_in_as_used"][case - 1])
    return float(moments["ma_lb_in_per_in"][case - 1] / 12)


def slips(name: str) -> dict[tuple[str, str], float]:
    """What the authors' slips add to a table, by (row, column)."""
    listed = published.rows("andersen-1950/slips")
    return {(slip["row"], slip["column"]): float(slip["added"]) for slip in listed if slip["table"] == name}
