"""What is assumed of a load before the readings are seen: equations 3 to 6 of docs/inverse-method.md."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from soilpress._shared.checks import Floats
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.tuning import Kernel

CORE = np.arange(len(tuning.KERNELS))
"""The candidates that come first, one for each kernel, and are never dropped. The last is the roughest."""


class Prior(NamedTuple):
    """One candidate for the load's covariance."""

    chance: float
    kernel: Kernel
    local_parts: Sequence[tuple[Floats, Kernel]] = ()
    """The amplitudes of some parts, by node and part, and their kernel."""
    unnamed_depth: float = np.nan
    """That of a reaction for which the wall names no cause."""


class Priors(NamedTuple):
    candidates: Sequence[Prior]
    distance: Floats
    """Between each pair of nodes, over the loaded length."""
    features: Floats
    """Shapes (columns) that the load may have besides: steps and bends."""
    force_lengths: Sequence[float] = ()
    """Forces that follow the nodes' loads in the list. Each is about the load on such a length."""

    def root(self, number: int) -> Floats:
        """Return the Cholesky factor of one candidate's covariance, at a scale of 1."""
        _, kernel, local_parts, _ = self.candidates[number]
        covariance = kernel.correlation(self.distance)
        for amplitudes, local in local_parts:
            covariance += amplitudes @ amplitudes.T * local.correlation(self.distance)
        force_sizes = np.sqrt(covariance.diagonal().mean()) * np.array(self.force_lengths)
        covariance += self.features @ self.features.T
        covariance += 1e-12 * np.diag(covariance.diagonal())  # or rounding may leave it indefinite
        root = np.diag(np.concatenate([np.zeros(len(covariance)), force_sizes]))
        root[: len(covariance), : len(covariance)] = scipy.linalg.cholesky(covariance, lower=True, check_finite=False)
        return root


class Unknowns(NamedTuple):
    """The unknowns are `by_condition @ targets + by_load @ load + free @ u`, with `balance @ load == totals @ targets`.

    The `targets` are what the conditions must come to. The load has the `priors`, and nothing is assumed of u.
    """

    targets: Floats
    by_condition: Floats
    by_load: Floats
    free: Floats
    balance: Floats
    totals: Floats
    priors: Priors

    def balanced(self, number: int) -> tuple[Floats, Floats, Floats]:
        """Equation 6: return one prior's root given the balance, and the two factors of its mean for unit targets.

        The second factor gives the unit normal variables that the balance settles, and the first their loads.
        """
        root = self.priors.root(number)
        left, sizes, right = np.linalg.svd(self.balance @ root, full_matrices=False)
        settled = root @ right.T
        return root - settled @ right, settled, (left / sizes).T @ self.totals
