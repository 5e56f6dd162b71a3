"""How well each model predicts the readings: equations 10 to 12 of docs/inverse-method.md.

A model is one candidate for the errors, with one prior, at one scale. Arrays have those three axes, in that order, as
far as they depend on them; the surveys run along the last. *Data* are the readings less the known loads', over their
usual noise, followed by the targets of the conditions.
"""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
import scipy

from soilpress import _core
from soilpress._shared.checks import Floats, Integers
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.fit.reduction import Reduction


class Whitener(NamedTuple):
    """One candidate for the errors of a survey. It makes them independent, and of one size."""

    chance: float
    blocks: Sequence[tuple[slice, Floats]] = ()
    """Some of the readings, and the inverse of their covariance's Cholesky factor. The others are white."""

    @classmethod
    def of(cls, chance: float, covariances: Sequence[tuple[slice, Floats]]) -> "Whitener":
        roots = [(rows, np.linalg.cholesky(covariance)) for rows, covariance in covariances]
        return cls(chance, [(rows, scipy.linalg.lapack.dtrtri(root, lower=1)[0]) for rows, root in roots])

    def times(self, matrix: Floats, transposed: bool = False) -> Floats:
        product = matrix.copy() if self.blocks else matrix
        for rows, block in self.blocks:
            product[rows] = (block.T if transposed else block) @ matrix[rows]
        return product

    def precisions(self, count: int) -> Floats:
        """Return the diagonal of the covariance's inverse."""
        diagonal = np.ones(count)
        for rows, block in self.blocks:
            diagonal[rows] = (block**2).sum(axis=0)
        return diagonal

    @property
    def log_determinant(self) -> float:
        return float(sum(np.log(block.diagonal()).sum() for _, block in self.blocks))


class Coordinates(NamedTuple):
    """Some data, in the parts that are independent under each model."""

    targets: Floats
    outside: Floats
    """What no unknown can explain, by errors and reading."""
    free: Floats
    """What the free unknowns explain, by errors and unknown."""
    rest: Floats
    """What only a prior's later modes could explain, by errors, prior and column of the basis."""
    seen: Floats
    """By errors, prior and mode."""
    settled: Floats
    """The amplitudes that the balance needs, by prior."""


class Departure(NamedTuple):
    """How much of some pattern each survey's data hold, if they are free to: equation 14."""

    amount: Floats
    """Over the white error's deviation; likewise `deviation`."""
    deviation: Floats
    surprise: Floats
    """The amount over its deviation, as each model finds it."""
    chance: Floats
    """That data without the pattern would show as much."""


class Evidence:
    """The models, each factorised so that any data can be weighed quickly."""

    def __init__(self, reduction: Reduction, errors: Sequence[Whitener], priors: Integers) -> None:
        self.reduction = reduction
        self.errors = errors
        self.modes = reduction.modes(priors)
        free = reduction.free
        factors = [_orthonormal(each, reduction.basis) for each in errors]
        self.bases = np.array([basis for basis, _ in factors])
        self.triangles = np.array([triangle for _, triangle in factors])
        responses = self.triangles[:, None, free:, free:] @ self.modes.readings
        self.left, self.sizes, self.right = np.linalg.svd(responses, full_matrices=False)

        self.scale_squares = (tuning.SIGNAL / np.maximum(self.sizes[..., :1], 1e-100)) ** 2
        # The share of each mode's amplitude in the readings that is put down to error.
        self.damping = 1 / (1 + self.scale_squares[..., None] * self.sizes[:, :, None] ** 2)

        of_free = np.log(np.abs(self.triangles.diagonal(axis1=1, axis2=2)[:, :free])).sum(axis=1)
        of_errors = np.array([np.log(each.chance) + each.log_determinant for each in errors]) - of_free
        of_priors = np.log([reduction.unknowns.priors.candidates[number].chance for number in priors])
        of_scales = np.log(tuning.SIGNAL / (1 + tuning.SIGNAL / tuning.USUAL_SIGNAL))
        of_modes = np.log(self.damping).sum(axis=3) / 2
        self.log_factor = of_errors[:, None, None] + of_priors[:, None] + of_scales + of_modes

    def coordinates(self, data: Floats) -> Coordinates:
        reduction, free = self.reduction, self.reduction.free
        readings, targets = np.split(data, [len(reduction.basis)])
        readings = readings - reduction.of_conditions @ targets
        whitened = np.array([each.times(readings) for each in self.errors])
        inside = self.bases.mT @ whitened
        settled = self.modes.by_target @ targets
        of_means = self.triangles[:, None, free:, free:] @ (reduction.response @ self.modes.settled)
        unexplained = inside[:, None, free:] - of_means @ settled
        seen = self.left.mT @ unexplained
        outside = whitened - self.bases @ inside
        return Coordinates(targets, outside, inside[:, :free], unexplained - self.left @ seen, seen, settled)

    def product(self, one: Coordinates, other: Coordinates) -> Floats:
        """Return the product of two sets of data, weighted by the inverse of each model's covariance."""
        undamped = (one.outside * other.outside).sum(axis=1)[:, None] + (one.rest * other.rest).sum(axis=2)
        total: Floats = self.damping @ (one.seen * other.seen)
        total += undamped[:, :, None]
        if one.settled.any() and other.settled.any():
            total += (one.settled * other.settled).sum(axis=1)[:, None] / self.scale_squares[..., None]
        return total

    def weigh(self, data: Coordinates, least: Floats, most: float) -> tuple[Floats, Floats]:
        """Equation 12: return each model's chance, and its variance of the noise, from `least` to `most` squared."""
        squares = self.product(data, data)
        by_model = self.log_factor.reshape(1, -1), squares.reshape(-1, len(least)).T
        chances, variances, _ = _core.weigh_models(*by_model, self.reduction.spare, least**2, most**2)
        return chances.T.reshape(squares.shape), variances.T.reshape(squares.shape)

    def weigh_freed(
        self, columns: Sequence[Coordinates], least: Floats, is_noise_known: bool = False, balances: int = 0
    ) -> tuple[Floats, Floats]:
        """Equations 14 and 18. The `columns` are some patterns, whose amounts are free, and then the data.

        Return the logarithm of each survey's evidence, and the fields (columns) of the last pattern's `Departure`.
        The evidence counts so many `balances` as if the patterns brought them about.
        """
        products = np.broadcast_arrays(*(self.product(*pair) for pair in combinations_with_replacement(columns, 2)))
        log_factor = self.log_factor - balances * np.log(self.scale_squares) / 2
        by_model = log_factor.ravel(), np.reshape(products, (len(products), -1, len(least))).T
        log_evidence, fields = _core.weigh_freed(
            len(columns) - 1, *by_model, self.reduction.spare, least**2, is_noise_known
        )
        return log_evidence, fields


def _orthonormal(errors: Whitener, basis: Floats) -> tuple[Floats, Floats]:
    """Return Q and R of the whitened basis."""
    if not errors.blocks:
        return basis, np.eye(basis.shape[1])
    return np.linalg.qr(errors.times(basis))
