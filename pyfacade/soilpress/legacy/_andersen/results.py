"""Fitted loads."""

import numpy as np
from numpy.typing import ArrayLike

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.drawing.figures import Picture
from soilpress._shared.results.notebook import Table, stacked
from soilpress._shared.results.result import Drawable, record


@record
class LoadFit(Drawable):
    """The pressure p = `start_pressure` + A1 (x - a) + A2 (x² - a²) + ..., from x = a to the fixed end."""

    coefficients: Floats
    """A1, A2, ..."""
    standard_errors: Floats | None
    """Of the coefficients; None where they cannot be had."""
    start_pressure: float
    sum_of_squares: float
    residuals: Floats
    """Read less fitted, in the unit of the readings."""
    loaded: tuple[float, float]
    """a and the span."""
    local_coefficients: Floats
    """Of the powers of (x - a), which lose fewer digits."""
    inferred: tuple[str, ...] = ()
    """Inputs that the paper does not print."""

    def pressure(self, x: ArrayLike) -> Floats:
        """Evaluate the fitted pressure.

        Parameters
        ----------
        x : array_like
            Distances from the pinned end.

        Returns
        -------
        ndarray
            The pressure at each, which is zero outside the loaded length.
        """
        at = check.array("x", x)
        start, span = self.loaded
        inside = np.polynomial.polynomial.polyval(np.clip(at, start, span) - start, self.local_coefficients)
        return np.where((at >= start) & (at <= span), inside, 0.0)[()]

    def _picture(self) -> Picture:
        from soilpress.legacy._andersen.plot import single

        return single(self)

    def _table(self) -> Table:
        errors = np.full(len(self.coefficients), np.nan) if self.standard_errors is None else self.standard_errors
        return {"power": range(1, len(errors) + 1), "coefficient": self.coefficients, "standard_error": errors}


@record
class AllFits(Drawable):
    """Every fit of the paper, by one kind of arithmetic."""

    arithmetic: str
    fits: dict[str, list[list[LoadFit]]]
    """By kind of reading, then case, then degree."""

    def _picture(self) -> Picture:
        from soilpress.legacy._andersen.plot import figures_13_to_16

        return figures_13_to_16(self)

    def _table(self) -> Table:
        def of_case(fits: list[LoadFit]) -> Table:
            return stacked("degree", [len(fit.coefficients) for fit in fits], [fit._table() for fit in fits])

        by_kind = [stacked("case", range(1, len(cases) + 1), map(of_case, cases)) for cases in self.fits.values()]
        return stacked("readings", self.fits, by_kind)
