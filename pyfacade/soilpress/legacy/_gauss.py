"""Gauss elimination, in place of the ICL library routine that Khafagy called. Andersen's fits use it too."""

import sys

from numpy.typing import ArrayLike

from soilpress import _core
from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, SingularMatrixError, warn
from soilpress._shared.results.notebook import Table
from soilpress._shared.results.result import Result, record

MAX_ORDER = 2000
_ROUNDING = 4 * sys.float_info.epsilon  # for each equation
_NEARLY_SINGULAR = 1e-13  # the ratio of the least pivot to the largest


@record
class GaussResult(Result):
    """The solution `x`, shaped like the right-hand side, with the determinant and rank of the matrix."""

    x: Floats
    determinant: float
    """Infinite or zero where it is beyond the range of floating point; `log_determinant` is not."""
    log_determinant: float
    """The natural logarithm of its size."""
    rank: int

    def _table(self) -> Table:
        if self.x.ndim == 1:
            return self._fields("x")
        return {f"x_{side}": column for side, column in enumerate(self.x.T)}


def gauss(a: ArrayLike, b: ArrayLike, tolerance: float | None = None) -> GaussResult:
    """Solve `a x = b`, where `b` is a vector or has a column for each right side.

    Pivots no larger than `tolerance` times the largest entry count as zero. By default the rows and columns
    are first scaled alike, and only rounding error counts as zero. A singular matrix raises
    `SingularMatrixError`, which has its `rank`.

    >>> result = gauss([[2, 1], [1, 3]], [3, 5])
    >>> result.x, round(result.determinant, 9), result.rank
    (array([0.8, 1.4]), 5.0, 2)
    """
    matrix, sides = check.linear_system(a, b)
    order = check.integer("the order of a", len(matrix), 1, MAX_ORDER)
    balance = tolerance is None
    negligible = order * _ROUNDING if balance else check.number("tolerance", tolerance, 0, 1)
    x, rank, determinant, logarithm, pivot_ratio, overflows = _core.gauss_solve(matrix.T, sides, balance, negligible)
    if rank < order:
        error = SingularMatrixError(f"the matrix is singular: its rank is {rank} of {order}, to {negligible:.2g}")
        error.rank = rank
        raise error
    if overflows:
        raise InputError("the solution overflows; scale a or b")
    if pivot_ratio < _NEARLY_SINGULAR:
        warn(f"the matrix is nearly singular (a pivot is {pivot_ratio:.1g} of the largest), so few digits are right")
    return GaussResult(x, determinant, logarithm, rank)
