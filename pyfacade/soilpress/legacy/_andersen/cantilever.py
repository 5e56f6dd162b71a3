"""A polynomial load on a propped cantilever, fitted to readings by least squares."""

from math import comb

import numpy as np
from numpy.typing import ArrayLike

from soilpress import _core
from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, warn
from soilpress.legacy._andersen.results import LoadFit

MAX_DEGREE = 10
DERIVATIVES = {"deflection": 0, "slope": 1, "curvature": 2, "moment": 2, "strain": 2}


def fit_propped_cantilever(
    readings: str,
    positions: ArrayLike,
    values: ArrayLike,
    *,
    span: float,
    loaded_length: float,
    stiffness: float,
    end_moment: float = 0.0,
    degree: int = 1,
    zero_at_start: bool = True,
    thickness: float | None = None,
) -> LoadFit:
    """Fit the load on a beam that is pinned at x = 0, fixed at x = `span`, and loaded next to the fixed end.

    Parameters
    ----------
    readings : {"deflection", "slope", "curvature", "moment", "strain"}
        What was read: y in the direction of the load, y', y'', EI y'', or y'' times half the thickness.
    positions : array_like
        The x of each reading.
    values : array_like
        The readings, in any units that are consistent with the rest.
    span : float
        The beam's length.
    loaded_length : float
        The length that carries the load.
    stiffness : float
        The bending stiffness, EI.
    end_moment : float
        EI y'' at the pin.
    degree : int
        The degree of the pressure's polynomial, up to 10.
    zero_at_start : bool
        Whether the pressure starts from zero.
    thickness : float, optional
        The beam's thickness, which only strains need.

    Returns
    -------
    LoadFit
        The `coefficients` with their `standard_errors`, the `residuals`, and `pressure(x)`.

    Examples
    --------
    >>> x = np.array([1.0, 2.0, 3.0])  # a uniform load of 8 gives the moment 4x² - 12x
    >>> fit = fit_propped_cantilever(
    ...     "moment", x, 4 * x**2 - 12 * x, span=4, loaded_length=4, stiffness=1, degree=0, zero_at_start=False
    ... )
    >>> fit.pressure([1, 3]).round(9)
    array([8., 8.])
    """
    derivative = DERIVATIVES[check.choice("readings", readings, DERIVATIVES)]
    span = check.positive("span", span, 1e9)
    stiffness = check.positive("stiffness", stiffness)
    loaded_length = check.positive("loaded_length", loaded_length)
    start = span - check.number("loaded_length", loaded_length, 1e-6 * span, span)
    lowest = 1 if zero_at_start else 0  # the lowest power in the pressure
    degree = check.integer("degree", degree, lowest, MAX_DEGREE)
    x = check.array("positions", positions, 1)
    values = check.array("values", values, 1)
    if len(x) != len(values) or len(x) <= degree - lowest:
        raise InputError(f"positions and values must be equally many, and at least {degree + 1 - lowest}")
    if x.min() < 0 or x.max() > span * (1 + 1e-12):
        raise InputError(f"positions must lie between 0 and the span, {span:g}")
    scale = 1 if readings == "moment" else 1 / stiffness
    if readings == "strain":
        scale *= check.positive("thickness", thickness) / 2

    by_pressure, by_moment = _core.beam_propped_cantilever(x, span, start, degree + 1, derivative)
    target = values - scale * by_moment * check.number("end_moment", end_moment)
    basis = scale * by_pressure[:, lowest:]
    length = span - start
    unknowns, spread, residuals = _least_squares(basis, target, usual_size=scale * length ** (4 - derivative))

    # From the powers of (x - a)/length to those of x - a, and on to the paper's.
    to_local = np.diag(length ** -np.arange(degree + 1.0))[:, lowest:]
    to_paper = (_binomial_shift(start, degree) @ to_local)[1:]
    local = to_local @ unknowns
    return LoadFit(
        coefficients=to_paper @ unknowns,
        standard_errors=None if spread is None else np.linalg.norm(to_paper @ spread, axis=1),
        start_pressure=float(local[0]),
        sum_of_squares=float(residuals @ residuals),
        residuals=residuals,
        loaded=(start, span),
        local_coefficients=local,
    )


def _binomial_shift(start: float, degree: int) -> Floats:
    """The matrix whose column k holds the coefficients of (x - start)**k in the powers of x."""
    shift = np.zeros((degree + 1, degree + 1))
    for k in range(degree + 1):
        for j in range(k + 1):
            shift[j, k] = comb(k, j) * (-start) ** (k - j)
    return shift


def _least_squares(basis: Floats, target: Floats, usual_size: float) -> tuple[Floats, Floats | None, Floats]:
    """The solution by SVD, a square root of its covariance if there are readings to spare, and the residuals."""
    left, singular, right = np.linalg.svd(basis, full_matrices=False)
    if singular[-1] <= 1e-14 * max(singular[0], 1e-2 * usual_size):
        raise InputError("positions cannot determine a load of this degree; add some in the loaded length")
    if singular[0] > 1e8 * singular[-1]:
        warn(f"the fit is badly conditioned (condition number {singular[0] / singular[-1]:.2g}); lower the degree")
    solution = right.T @ (left.T @ target / singular)
    residuals = target - basis @ solution
    spare = len(target) - len(solution)
    if not spare:
        return solution, None, residuals
    deviation = np.sqrt(residuals @ residuals / spare)
    return solution, right.T / singular * deviation, residuals
