"""What is assumed of a load before the readings are seen: that it is continuous, but not how smooth or how large."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from soilpress._shared.checks import Floats


class Matern(NamedTuple):
    """The shape of a random load."""

    smooth: bool
    """Whether the slope is continuous too."""
    length: float
    """The correlation length, over the loaded length."""

    def correlation(self, distance: Floats) -> Floats:
        reach = distance / self.length
        return (1 + reach) * np.exp(-reach) if self.smooth else np.exp(-reach)


SHAPES = (Matern(smooth=True, length=0.5), Matern(smooth=True, length=0.125), Matern(smooth=False, length=2))


class Prior(NamedTuple):
    """The load is `mean`, plus an unknown scale times `root` times independent unit normal variables."""

    mean: Floats
    root: Floats

    def given(self, rows: Floats, totals: Floats) -> "Prior":
        """This prior, whose mean must be zero, on the condition that `rows @ load == totals`."""
        left, sizes, right = np.linalg.svd(rows @ self.root)
        settled = right[: len(rows)]
        untouched = right[len(rows) :]
        return Prior(self.root @ settled.T @ (totals @ left / sizes), self.root @ untouched.T)


class Unknowns(NamedTuple):
    """The unknowns are `offset + by_load @ load + free @ u`: the load has a prior, and nothing is assumed of u."""

    offset: Floats
    by_load: Floats
    free: Floats
    priors: Sequence[Prior]


def priors(
    distance: Floats,
    features: Floats | None = None,
    rows: Floats | None = None,
    totals: Floats | None = None,
    others: Sequence[float] = (),
) -> list[Prior]:
    """One for each shape, all with `rows @ load == totals`. The columns of `features` may be added to the load.

    `others` are the sizes of further, independent loads, which come last.
    """
    found = []
    for shape in SHAPES:
        covariance = shape.correlation(distance)
        if features is not None:
            covariance += features @ features.T
        covariance += 1e-12 * np.eye(len(distance))  # or rounding may leave it indefinite
        root = scipy.linalg.cholesky(covariance, lower=True, check_finite=False)
        if others:
            root = scipy.linalg.block_diag(root, np.diag(others))
        prior = Prior(np.zeros(len(root)), root)
        if rows is not None and totals is not None and len(rows):
            prior = prior.given(rows, totals)
        found.append(prior)
    return found
