"""Some surveys' data, weighed under every model, and what follows for the unknowns and for each reading."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from soilpress._shared.checks import Floats, Integers
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.fit.evidence import Coordinates, Departure, Evidence


class Residuals(NamedTuple):
    """By reading and survey. With white errors they are the residual over the noise, and one less the leverage."""

    values: Floats
    freedom: Floats

    @property
    def surprise(self) -> Floats:
        """Each residual over its standard deviation."""
        return np.asarray(self.values / np.sqrt(self.freedom))


class Posterior(NamedTuple):
    """The unknowns, averaged over the models by their evidence: equation 13."""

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


class Weighing:
    def __init__(self, evidence: Evidence, data: Floats, least_noise: Floats | None) -> None:
        """Without a `least_noise` for each survey, the noise is known to be 1."""
        self.evidence = evidence
        self.data = data
        self.is_noise_known = least_noise is None
        self.least_noise = np.ones(data.shape[1]) if least_noise is None else least_noise
        self._sample = np.unique(np.linspace(data.shape[1] - 1, 0, tuning.SAMPLED_SURVEYS).astype(int))
        self.coordinates = evidence.coordinates(data)
        most = 1 if self.is_noise_known else np.inf
        chances, self.variances = evidence.weigh(self.coordinates, self.least_noise, most)
        if not self.is_noise_known:  # the mean over the doubt in the noise
            self.variances *= evidence.reduction.spare / max(evidence.reduction.spare - 2, 1)

        self.candidate_chances = chances.sum(axis=2)
        kept = self.candidate_chances * (self.candidate_chances > tuning.NEGLIGIBLE)
        self.kept = kept / kept.sum(axis=(0, 1))
        chances *= (self.kept / np.maximum(self.candidate_chances, 1e-300))[:, :, None]
        self.chances = chances
        self.noise = np.sqrt(self.average(self.variances))

    def average(self, by_model: Floats) -> Floats:
        return np.asarray(np.einsum("epls,epls->s", self.chances, by_model))  # errors, prior, scale, survey

    @cached_property
    def posterior(self) -> Posterior:
        evidence, coordinates, chances = self.evidence, self.coordinates, self.chances
        reduction, modes, free = evidence.reduction, evidence.modes, evidence.reduction.free
        by_free = reduction.by_free @ np.linalg.inv(evidence.triangles[:, :free, :free])
        by_load = reduction.by_load - by_free @ evidence.triangles[:, :free, free:] @ reduction.response
        unloaded = reduction.unknowns.by_condition @ coordinates.targets + by_free @ coordinates.free
        unloaded[:, -1] = 1  # the unknown that stands for the known loads
        noise_chances = chances * self.variances

        likely = np.nonzero(self.kept.any(axis=2))  # the pairs of errors and prior: from here, the first axis
        errors, priors = likely
        chance = self.kept[likely][:, None]
        seen = coordinates.seen[likely]
        spread = evidence.scale_squares[likely][..., None] * evidence.damping[likely]  # over the noise's variance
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

    @cached_property
    def residuals(self) -> Residuals:
        evidence, coordinates = self.evidence, self.coordinates
        free = evidence.reduction.free
        values = np.zeros(coordinates.outside.shape[1:])
        freedom = np.zeros(values.shape)
        for errors, chance in enumerate(self.kept.sum(axis=1)):
            whitener = evidence.errors[errors]
            basis = whitener.times(evidence.bases[errors], transposed=True)
            inside = (self.kept[errors, :, None] * coordinates.rest[errors]).sum(axis=0)
            freedom += np.outer(whitener.precisions(len(basis)) - (basis[:, :free] ** 2).sum(axis=1), chance)
            for prior in np.flatnonzero(self.kept[errors].any(axis=1)):
                pair = errors, prior
                damping = evidence.damping[pair].T @ self.chances[pair]
                inside += evidence.left[pair] @ (damping * coordinates.seen[pair])
                freedom -= (basis[:, free:] @ evidence.left[pair]) ** 2 @ (self.kept[pair] - damping)
            values += chance * whitener.times(coordinates.outside[errors], transposed=True) + basis[:, free:] @ inside
        return Residuals(values / self.noise, np.maximum(freedom, 1e-12))

    def departure(self, pattern: Floats, surveys: Integers | slice = slice(None)) -> Departure:
        """The `pattern` has the rows of the data, and one column or one for each survey. Only `surveys` are tried.

        A departure from the model makes the load look rough, which hides it. So the models are weighed again.
        """
        of_pattern = self.evidence.coordinates(pattern if pattern.shape[1] == 1 else pattern[:, surveys])
        columns = of_pattern, Coordinates(*(part[..., surveys] for part in self.coordinates))
        fields = np.tile([0.0, 0, 0, 1], (len(self.least_noise), 1))
        _, fields[surveys] = self.evidence.weigh_freed(columns, self.least_noise[surveys], self.is_noise_known)
        return Departure(*fields.T)

    @cached_property
    def worst_reading(self) -> tuple[Integers, Departure]:
        """The most surprising reading of each survey; and its departure, unless it is one of many that look sound."""
        surprise = np.abs(self.residuals.surprise)
        worst = surprise.argmax(axis=0)
        pattern = np.arange(len(self.data))[:, None] == worst
        is_doubtful = 2 * len(surprise) * scipy.special.ndtr(-surprise.max(axis=0)) < 0.05
        is_doubtful |= not self.is_noise_known  # a wild reading may hide by swelling it
        return worst, self.departure(pattern.astype(float), np.union1d(self._sample, np.flatnonzero(is_doubtful)))

    def lasting_departure(self, pattern: Floats) -> Departure:
        """Return that of a pattern which a long series would show in many surveys, and so in a sample of them."""
        found = self.departure(pattern, self._sample)
        is_suspect = found.chance.min() < tuning.END_ALARM
        return self.departure(pattern) if is_suspect and len(self._sample) < len(self.least_noise) else found

    def error_along(self, pattern: Floats, variance: float) -> tuple[Floats, Floats]:
        """Return the mean and deviation of a pattern in the errors, which has this variance among them."""
        of_pattern = self.evidence.coordinates(pattern)
        precision = self.evidence.product(of_pattern, of_pattern)
        cross = self.evidence.product(of_pattern, self.coordinates)
        mean = self.average(variance * cross)
        within = self.variances * np.maximum(variance - variance**2 * precision, 0)
        return mean, np.sqrt(self.average(within + (variance * cross - mean) ** 2))
