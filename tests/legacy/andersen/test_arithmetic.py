from decimal import Decimal

import numpy as np
import pytest
from numpy.polynomial import Polynomial

from soilpress import published, verify
from soilpress.legacy import andersen, andersen_data
from soilpress.legacy._andersen import arithmetic

# EI y of a propped cantilever, worked by hand in fractions: above the sand, and in it.
EXACT = {
    "1": (
        [0, 625 / 1056, 0, -3125 / 127776],
        [-81 / 40, 4189 / 1056, -9 / 4, 92707 / 127776, -1 / 8, 1 / 120],
    ),
    "2": (
        [0, 70625 / 16896, 0, -263125 / 1533312],
        [-81 / 8, 1721701 / 84480, -81 / 8, 4336811 / 1533312, -3 / 8, 0, 1 / 360],
    ),
    "m": ([0, -11 / 8, 1 / 2, -1 / 22],) * 2,
}
COEFFICIENTS = published.rows("polynomials")


@pytest.mark.parametrize("row", COEFFICIENTS, ids=lambda row: "{function} {part} {power}".format(**row))
def test_an_inferred_coefficient_rounds_to_each_printed_form_of_it(row):
    size = Decimal(row["inferred_deflection"])
    power = int(row["power"])
    assert arithmetic.rounded(size, 5) == Decimal(row["deflection"])
    if power > 1:
        curvature = power * (power - 1) * size
        assert arithmetic.rounded(curvature, 5) == Decimal(row["curvature"])
        assert arithmetic.rounded(curvature / Decimal("0.096"), 5) == Decimal(row["rise"])


@pytest.mark.parametrize("function", "12m")
@pytest.mark.parametrize(("readings", "derivative"), [("deflection", 0), ("curvature", 2)])
def test_the_printed_functions_are_those_of_beam_theory(readings, derivative, function):
    """To a unit in the sixth decimal of each coefficient, and in the fifth of 1/EI, which the authors kept."""
    series = andersen_data.SERIES[readings]
    column = series.letter + function
    printed = andersen_data.table(series.basis)[column]
    for label, x, value in zip(
        arithmetic.labels(series.basis), andersen_data.positions(readings), printed, strict=True
    ):
        coefficients = np.array(EXACT[function][int(x > 3)])
        exact = Polynomial(coefficients).deriv(derivative)(x)
        # The terms of the moment's function mix 0.09051 and 0.09052 for 1/EI, so their errors do not cancel.
        size = Polynomial(abs(coefficients)).deriv(derivative)(x) if function == "m" else abs(exact)
        rounding = Polynomial(np.full(len(coefficients), 1e-6)).deriv(derivative)(x)
        mended = value - andersen_data.slips(series.basis).get((label, column), 0)
        assert abs(mended / series.per_unit - exact / andersen_data.STIFFNESS) <= rounding + 1e-5 * size


def test_few_cells_stay_close_and_the_inferred_digits_are_marked():
    (paper,) = verify.run("andersen").papers
    tables = {table.name: table for table in paper.tables}
    assert paper.total.counts["close"] <= 129
    assert tables["Table VI"].counts["equal"] == len(tables["Table VI"].cells)
    assert all("inferred" in tables[name].note for name in ("Table V", "Table VIII", "Table IX", "Load equations"))
    assert "the sixth decimals" in andersen("strain", 1, 1).inferred
    assert "the sixth decimals" not in andersen("strain", 1, 1, "exact").inferred


def test_a_function_is_held_to_its_last_digit():
    (paper,) = verify.run("andersen").papers
    functions = [cell for cell in paper.total.cells if cell.column in ("f1", "f2", "fm", "g1", "g2", "gm")]
    assert len(functions) == 96
    assert max(cell.tolerance for cell in functions) < 13e-6
