"""Gauss elimination, in place of the ICL library routine that Khafagy called. Andersen's fits use it too."""

from numpy.typing import ArrayLike

from soilpress import _core
from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.results.notebook import Table
from soilpress._shared.results.result import Result, record
from soilpress.legacy._fortran import relay

MAX_ORDER = 2000
_NO_TOLERANCE = -1.0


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
    """Solve `a x = b` by Gauss elimination with rook pivoting.

    Parameters
    ----------
    a : array_like
        A square matrix, of order up to 2000.
    b : array_like
        A vector, or a column for each right side.
    tolerance : float, optional
        Pivots no larger than this share of the largest entry count as zero. By default the rows and columns
        are first scaled alike, and only rounding error counts as zero.

    Returns
    -------
    GaussResult
        The solution `x`, shaped like `b`, with the `determinant` and the `rank`.

    Raises
    ------
    SingularMatrixError
        If a pivot counts as zero. It has the `rank`.

    Examples
    --------
    >>> result = gauss([[2, 1], [1, 3]], [3, 5])
    >>> result.x, round(result.determinant, 9), result.rank
    (array([0.8, 1.4]), 5.0, 2)
    """
    matrix, sides = check.linear_system(a, b)
    check.integer("the order of a", len(matrix), 1, MAX_ORDER)
    negligible = _NO_TOLERANCE if tolerance is None else check.number("tolerance", tolerance, 0, 1)
    x, determinant, logarithm, rank, status, text, length = _core.gauss_run(matrix.T, sides, negligible)
    if length:
        relay(status, text, length, rank=rank)
    return GaussResult(x, determinant, logarithm, rank)
