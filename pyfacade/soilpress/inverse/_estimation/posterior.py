"""The unknowns, averaged over the models by their evidence: equation 13 of docs/inverse-method.md."""

from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import Floats
from soilpress.inverse._estimation.evidence import Coordinates, Evidence


class Posterior(NamedTuple):
    mean: Floats
    """By unknown and survey."""
    covariances: Floats
    """Some parts of the unknowns' covariance."""
    amounts: Floats
    """Of each of those parts (rows) in each survey."""
    shapes: Floats
    """Of each candidate's modes, by candidate, unknown and mode."""
    variances: Floats
    """Of their amplitudes, by candidate, mode and survey, times the candidate's probability."""
    departures: Floats
    """Of each candidate's mean, by candidate, unknown and survey, times the root of its probability."""

    def variance(self, rows: Floats) -> Floats:
        """Return that of `rows @ unknowns`, by row and survey."""
        by_part = np.array([((rows @ each) * rows).sum(axis=1) for each in self.covariances])
        total: Floats = np.maximum(by_part, 0).T @ self.amounts
        for shapes, variances, departure in zip(self.shapes, self.variances, self.departures, strict=True):
            total += (rows @ shapes) ** 2 @ variances + (rows @ departure) ** 2
        return total

    def compact(self) -> "Posterior":
        """Return the same with one covariance for each survey, if that takes less memory."""
        surveys = self.mean.shape[1]
        if surveys > len(self.covariances) + len(self.shapes):
            return self
        covariances = np.tensordot(self.amounts.T, self.covariances, 1)
        for survey, covariance in enumerate(covariances):
            of_modes = self.shapes * np.sqrt(self.variances[:, None, :, survey])
            root = np.hstack([*of_modes, self.departures[..., survey].T])
            covariance += root @ root.T
        return Posterior(self.mean, covariances, np.eye(surveys), *np.zeros((3, 0)))


def posterior_of(evidence: Evidence, coordinates: Coordinates, chances: Floats, noise_variances: Floats) -> Posterior:
    reduction, modes, free = evidence.reduction, evidence.modes, evidence.reduction.free
    by_free = reduction.by_free @ np.linalg.inv(evidence.triangles[:, :free, :free])
    by_load = reduction.by_load - by_free @ evidence.triangles[:, :free, free:] @ reduction.response
    unloaded = reduction.unknowns.by_condition @ coordinates.targets + by_free @ coordinates.free
    unloaded[:, -1] = 1  # the unknown that stands for the known loads
    noise_chances = chances * noise_variances

    likely = np.nonzero(chances.any(axis=(2, 3)))  # the pairs of errors and prior: the first axis from here
    errors, priors = likely
    chance = chances[likely].sum(axis=1, keepdims=True)
    seen = coordinates.seen[likely]
    spread = evidence.scale_squares[likely][..., None] * evidence.damping[likely]  # a variance, over the noise's
    gain = (spread * evidence.sizes[likely][:, None]).mT
    mean_gain = gain @ chances[likely] / np.maximum(chance, 1e-300)
    shapes = by_load[errors] @ (modes.loads[priors] @ evidence.right[likely].mT)
    of_priors = by_load[errors] @ modes.settled[priors] @ coordinates.settled[priors]
    means = unloaded[errors] + of_priors + shapes @ (mean_gain * seen)
    mean = (chance * means).sum(axis=0)
    # The scales disagree little, so their disagreement is counted mode by mode.
    between_scales = np.maximum(gain**2 @ chances[likely] - chance * mean_gain**2, 0)
    variances = spread.mT @ noise_chances[likely] + between_scales * seen**2

    of_unseen = (noise_chances * evidence.scale_squares[..., None]).sum(axis=(0, 2))
    roots = [*(reduction.by_load @ modes.unseen[np.unique(priors)]), *by_free]
    covariances = np.array([root @ root.T for root in roots])
    amounts = np.vstack([of_unseen[np.unique(priors)], noise_chances.sum(axis=(1, 2))])
    return Posterior(mean, covariances, amounts, shapes, variances, np.sqrt(chance) * (means - mean)).compact()
