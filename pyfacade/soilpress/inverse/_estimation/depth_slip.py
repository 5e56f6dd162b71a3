"""The error that is a probe's own: a slip of its depth reads the casing's kinks at another place.

This is equation 9 of docs/inverse-method.md.
"""

from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import Floats
from soilpress.inverse._estimation import tuning


class DepthSlip(NamedTuple):
    variance: float
    """Of the slip, before the readings are seen."""
    by_slip: Floats
    """What a slip of 1 adds to each step."""
    before: Floats
    """The covariance that an unknown slip gives the steps."""
    after: Floats
    """That which is left after correcting for a slip of 1."""

    @classmethod
    def of(cls, depth: Floats, step: float, first: Floats, second: Floats) -> "DepthSlip":
        """`first` and `second` are the rates of change, with depth, of the baseline's steps."""
        variance = (tuning.SLIP_DEVIATION * step) ** 2
        before = variance * np.outer(first, first) + (variance / 2) ** 2 * np.outer(second, second)
        varying = tuning.Kernel("matern", 0.2 * np.ptp(depth)).correlation(np.abs(depth[:, None] - depth))
        # The smooth part of the correction looks like bending, so it is taken to be as doubtful as it is large.
        smooth = np.polynomial.Legendre.fit(depth, first, min(3, len(depth) - 1))(depth)
        after = tuning.SLIP_VARIATION**2 * varying * np.outer(first, first) + np.outer(smooth, smooth)
        return cls(variance, first, before, after)

    def covariance(self, slip: float) -> Floats:
        return self.before + slip**2 * self.after
