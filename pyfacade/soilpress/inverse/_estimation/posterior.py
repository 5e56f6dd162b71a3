"""The unknowns, averaged over the models by their evidence: equation 13 of docs/inverse-method.md."""

from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import Floats
from soilpress.inverse._estimation.weighing import Weighing


class _Candidate(NamedTuple):
    """What one prior with one candidate for the errors adds to the variance, over all its scales."""

    shapes: Floats
    """By unknown and mode."""
    variances: Floats
    """Of the modes' amplitudes, by mode and survey, times the candidate's probability."""
    departure: Floats
    """Of its mean from the average, by unknown and survey, times the root of its probability."""


class Posterior(NamedTuple):
    mean: Floats
    """By unknown and survey."""
    candidates: list[_Candidate]
    covariances: Floats
    """Further parts of the unknowns' covariance."""
    amounts: Floats
    """Of each of those parts (rows) in each survey."""

    def variance(self, rows: Floats) -> Floats:
        """Return that of `rows @ unknowns`, by row and survey."""
        by_part = np.array([((rows @ each) * rows).sum(axis=1) for each in self.covariances])
        total: Floats = np.maximum(by_part, 0).T @ self.amounts
        for shapes, variances, departure in self.candidates:
            total += (rows @ shapes) ** 2 @ variances + (rows @ departure) ** 2
        return total

    def compact(self) -> "Posterior":
        """Return the same with one covariance for each survey, if that takes less memory."""
        surveys = self.mean.shape[1]
        if surveys > len(self.covariances) + len(self.candidates):
            return self
        shapes = np.hstack([each.shapes for each in self.candidates])
        variances = np.vstack([each.variances for each in self.candidates])
        departures = np.array([each.departure for each in self.candidates])
        covariances = np.tensordot(self.amounts.T, self.covariances, 1)
        for survey, covariance in enumerate(covariances):
            root = np.hstack([shapes * np.sqrt(variances[:, survey]), departures[..., survey].T])
            covariance += root @ root.T
        return Posterior(self.mean, [], covariances, np.eye(surveys))


def posterior_of(weighing: Weighing) -> Posterior:
    evidence, chances, seen = weighing.evidence, weighing.chances, weighing.coordinates.seen
    reduction = evidence.reduction
    spread = evidence.scale_squares[..., None] * evidence.damping  # each amplitude's variance, over the noise's
    gain = spread * evidence.sizes[:, :, None]
    noise_chances = chances * weighing.variances
    mean = weighing.mean()
    candidates = []
    for pair, chance, own_mean, shapes in weighing.likely_means:
        # The scales disagree little, so their disagreement is counted mode by mode.
        between_scales = (gain[pair] ** 2).T @ chances[pair]
        between_scales -= (gain[pair].T @ chances[pair]) ** 2 / np.maximum(chance, 1e-300)
        variances = spread[pair].T @ noise_chances[pair] + np.maximum(between_scales, 0) * seen[pair] ** 2
        candidates.append(_Candidate(shapes, variances, np.sqrt(chance) * (own_mean - mean)))

    of_unseen = (noise_chances * evidence.scale_squares[..., None]).sum(axis=(0, 2))
    is_likely = of_unseen.any(axis=1)
    roots = [*(reduction.by_load @ evidence.modes.unseen[is_likely]), *weighing.by_free]
    amounts = np.vstack([of_unseen[is_likely], noise_chances.sum(axis=(1, 2))])
    return Posterior(mean, candidates, np.array([root @ root.T for root in roots]), amounts).compact()
