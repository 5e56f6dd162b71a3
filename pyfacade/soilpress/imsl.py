"""Stand-ins for the two IMSL routines that the 1984 programs call, for other ports of that era's code."""

import ctypes
import math
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from soilpress import _core
from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, warn
from soilpress._shared.numerics import quadpack
from soilpress._shared.numerics.callbacks import Callbacks

__all__ = ["Integral", "Solution", "dblin", "leqt1f"]

Limit: TypeAlias = float | Callable[[float], float]
_Integrand: TypeAlias = Callable[[float, float], float]
_Curve: TypeAlias = Callable[[float], float]

_FAILURES = {131: "it ran out of samples", 132: "the integrand is ill-behaved or not finite"}
_EPSILON = float(np.finfo(float).eps)
_FOUR_DIGITS = 1e-4  # the 1984 programs' IDGT


class Integral(NamedTuple):
    """What `dblin` returns: the integral, an estimate of its absolute error, and IMSL's status."""

    value: float
    error: float
    ier: int


class Solution(NamedTuple):
    """What `leqt1f` returns: the unknowns, shaped as the right side, and IMSL's status."""

    x: Floats
    ier: int


def dblin(
    f: Callable[[float, float], float],
    a: float,
    b: float,
    lower: Limit,
    upper: Limit,
    aerr: float,
    method: str = "dblin",
) -> Integral:
    """Integrate a function of two variables, as IMSL's DBLIN did.

    Parameters
    ----------
    f : callable
        The integrand `f(x, y)`, with the outer variable first.
    a : float
        Where x starts.
    b : float
        Where x ends.
    lower : float or callable
        Where y starts: a number, or a function of x.
    upper : float or callable
        Where y ends, likewise.
    aerr : float
        The absolute tolerance. If it is finer than the integrand's rounding, `error` may exceed it.
    method : {"dblin", "quadpack"}
        Cautious Romberg, which samples the limits themselves, or QUADPACK, which does not.

    Returns
    -------
    value : float
        The integral, or 0 after a failure, which also warns.
    error : float
        An estimate of its absolute error.
    ier : int
        0; 65 if an end singularity was handled; 66 if a part was accepted only because its error looked small;
        or 131 or 132 for a failure.

    Examples
    --------
    >>> value, error, ier = dblin(lambda x, y: x * y, 0, 2, 0, lambda x: x, 1e-8)
    >>> round(value, 8), ier
    (2.0, 0)
    """
    if not callable(f):
        raise InputError(f"f must be a function of (x, y), not {f!r}")
    a = check.number("a", a)
    b = check.number("b", b)
    aerr = check.positive("aerr", aerr)
    integrate = _METHODS[check.choice("method", method, _METHODS)]
    integral = integrate(f, a, b, _limit("lower", lower), _limit("upper", upper), aerr)
    if integral.ier in _FAILURES:
        cure = '; try method="quadpack"' if method == "dblin" else ""
        warn(f"the integral failed (ier {integral.ier}: {_FAILURES[integral.ier]}) and counts as zero{cure}")
    return integral


def _limit(name: str, limit: Limit) -> _Curve:
    """Return the limit as a function of x, whose values are checked."""
    if not callable(limit):
        constant = check.number(name, limit)
        return lambda x: constant
    return lambda x: check.number(f"{name}({x:g})", limit(x))


def _romberg(f: _Integrand, a: float, b: float, lower: _Curve, upper: _Curve, aerr: float) -> Integral:
    def set_limits(pair: "ctypes._Pointer[ctypes.c_double]") -> float:
        x = pair[0]
        pair[0] = lower(x)
        pair[1] = upper(x)
        return 0.0

    with Callbacks() as callbacks:
        integrand = callbacks.address(ctypes.c_double, lambda point: f(point[0], point[1]))
        return Integral(*_core.dblin_run(integrand, a, b, callbacks.address(ctypes.c_double, set_limits), aerr))


def _adaptive_gauss(f: _Integrand, a: float, b: float, lower: _Curve, upper: _Curve, aerr: float) -> Integral:
    estimate = quadpack.double_integral(lambda y, x: f(x, y), a, b, lambda x: (lower(x), upper(x)), aerr)
    if estimate.converged and math.isfinite(estimate.value):
        return Integral(estimate.value, estimate.error, 0)
    return Integral(0.0, math.inf, 132)


_METHODS = {"dblin": _romberg, "quadpack": _adaptive_gauss}


def leqt1f(a: ArrayLike, b: ArrayLike) -> Solution:
    """Solve `a x = b` by LU with equilibration and partial pivoting (LAPACK's DGESVX).

    Parameters
    ----------
    a : array_like
        A square matrix. It is not overwritten.
    b : array_like
        A vector, or a column for each right side. Nor is this.

    Returns
    -------
    x : ndarray
        The solution, shaped like `b`. It comes with a warning if fewer than four digits are certain.
    ier : int
        0; 34 if elimination may have lost all but four digits of `a`, or its condition number is past 1/eps; or
        129 if a pivot is negligible beside its row, when `x` is NaN. Both warn.

    Examples
    --------
    >>> leqt1f([[2, 1], [1, 3]], [3, 5])
    Solution(x=array([0.8, 1.4]), ier=0)
    """
    from scipy.linalg.lapack import dgesvx

    matrix, sides = check.linear_system(a, b)
    n = len(matrix)
    scaled, factors, swaps, *_, x, _, error_bounds, _, info = dgesvx(matrix, sides.reshape(n, -1), fact="E")

    row_sizes = _pivot_row_sizes(scaled, swaps)
    has_zero_pivot = 0 < info <= n
    negligible_pivots = np.abs(factors.diagonal()) <= n * _EPSILON * row_sizes
    if has_zero_pivot or negligible_pivots.any():
        warn("the matrix is singular to working precision (ier 129), so the solution is NaN")
        return Solution(np.full_like(sides, np.nan), 129)
    if not np.isfinite(x).all():
        warn("the solution overflows (ier 129), so it is NaN")
        return Solution(np.full_like(sides, np.nan), 129)

    solution = x.reshape(sides.shape)
    if info == n + 1:
        warn("the matrix's condition number is past 1/eps, so no digit of the solution is certain (ier 34)")
        return Solution(solution, 34)
    if _backward_error(factors, row_sizes) > _FOUR_DIGITS:
        warn("the matrix's elements grew too much in elimination to keep four digits (ier 34)")
        return Solution(solution, 34)
    nonzero_columns = x.any(axis=0)  # the bounds are relative, so they say nothing of the others
    if (error_bounds[nonzero_columns] > _FOUR_DIGITS).any():
        warn("the matrix is so ill-conditioned that fewer than four digits of the solution are certain")
    return Solution(solution, 0)


def _pivot_row_sizes(matrix: Floats, swaps: Iterable[int]) -> Floats:
    """Return each row's largest magnitude, in the order that LAPACK's `swaps` (counted from 0) leave the rows."""
    sizes: Floats = np.abs(matrix).max(axis=1)
    for row, other in enumerate(swaps):
        sizes[row], sizes[other] = sizes[other], sizes[row]
    return sizes


def _backward_error(factors: Floats, row_sizes: Floats) -> float:
    """Bound the change of the matrix, relative to its rows, that the rounding of L and U amounts to."""
    n = len(factors)
    lower = np.abs(np.tril(factors, -1)) + np.eye(n)
    upper = np.abs(np.triu(factors))
    growth = (lower @ upper.max(axis=1) / row_sizes).max()
    return float(3 * n * _EPSILON / 2 * growth)
