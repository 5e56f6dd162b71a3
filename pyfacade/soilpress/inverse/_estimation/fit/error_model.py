"""The errors of a set whose noise is not stated: equations 7 to 9 of docs/inverse-method.md.

A reading here is a gauge's, the mean over a stretch of a fibre, or a probe's step. Covariances are of the scaled
readings, over the variance of the white part, which the evidence settles.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from soilpress._shared.checks import Floats, Integers, Mask
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.fit.evidence import Whitener
from soilpress.inverse._estimation.fit.gauges import Gauges
from soilpress.inverse._estimation.fit.stretches import FEWEST_STRETCHES
from soilpress.inverse._estimation.fit.weighing import Weighing
from soilpress.inverse._estimation.tuning import WHITE, CorrelatedError

MOST_STEPS = 600
_LEAST_NOISE = 1e-6  # of the largest reading, so that exact readings do not have a noise of zero


class FoundErrors(NamedTuple):
    """Each is one standard deviation of a usual reading, with a value for each survey, unless it says otherwise."""

    white: Floats
    correlated: Floats
    proportional: Floats
    """As a share of the reading."""
    slip: Floats
    """How much deeper a probe was than in its baseline, or NaN if that is not known."""
    slip_deviation: Floats
    chance_of_white: Floats
    """That there is no other part."""
    wild: Mask | None
    """Which readings have lost so much weight that they are worth naming, if the errors have heavy tails."""


class DepthSlip(NamedTuple):
    """Equation 9: a slip of a probe's depth reads the casing's kinks at another place."""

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


class ErrorModel(NamedTuple):
    """The candidates for some surveys' errors, with what the fit so far has shown of their tails and their slip."""

    gauges: Gauges
    candidates: Sequence[CorrelatedError]
    amplitudes: Floats
    """Of a steady correlated error, at each scaled reading."""
    spacings: Floats
    """The distance between each pair of readings, over the usual one."""
    least_noise: Floats
    """For each survey."""
    noise: float = 1
    """The white part's deviation, as last found; likewise `slip`."""
    slip: float = 0
    tails: Floats | None = None
    """The variance of each reading's white part, over the usual one, if it may be larger."""
    depth_slip: DepthSlip | None = None
    sizes: Floats | None = None
    """Of the readings, to which an error may be proportional."""

    @classmethod
    def of(cls, gauges: Gauges, spare: int) -> "ErrorModel":
        """Start from the readings' roughness. There are `spare` more readings than free unknowns."""
        scaled = gauges.scaled(gauges.values)
        least = np.maximum(_LEAST_NOISE * np.abs(scaled).max(axis=0), 1e-100)
        if gauges.checksum_noise is not None:
            least = np.fmax(least, gauges.checksum_noise)
        candidates = candidates_for(gauges)
        if candidates is tuning.PROBE_ERRORS and spare < tuning.FEWEST_STEPS:
            candidates = (WHITE,)
        if len(candidates) == 1:
            return cls(gauges, candidates, np.zeros(0), np.zeros(0), least)
        depth = gauges.place[gauges.present]
        spacing = max(float(np.median(np.diff(depth))), np.ptp(depth) / 100) or 1
        # A probe's step that spans a gap has the correlated error of all that it spans.
        amplitudes = gauges.deviations ** (1 if gauges.accumulating else -1)
        model = cls(gauges, candidates, amplitudes, np.abs(depth[:, None] - depth) / spacing, least)
        values = np.median(scaled, axis=1) / amplitudes
        if candidates is tuning.GAUGE_ERRORS:
            return model._replace(sizes=np.abs(values))

        if gauges.baseline_rates is not None:
            rates = np.add.reduceat(gauges.baseline_rates, np.flatnonzero(gauges.present)) / gauges.deviations[:, None]
            slip = DepthSlip.of(depth, spacing, *rates.T)
            least = np.maximum(least, _LEAST_NOISE * np.sqrt(slip.before.max()))
            model = model._replace(depth_slip=slip, least_noise=least)
        noise = max(least.max(), 0.6 * float(np.median(np.abs(np.diff(values, 2)))))  # 1.48 / sqrt(6)
        smoothed = scipy.ndimage.uniform_filter1d(values, 1 + len(values) // 16, mode="nearest")
        model = model._replace(noise=noise, sizes=np.abs(smoothed))
        if not gauges.accumulating and _have_cracks(values, noise):
            return model
        departures = values - scipy.ndimage.median_filter(values, 5, mode="mirror")
        return model._with_tails(np.where(np.abs(departures) > 6 * noise, (departures / noise) ** 2, 1))

    def covariance(self, number: int) -> Floats:
        """Equation 7, for one of the candidates."""
        kernel, size, is_proportional = self.candidates[number]
        amplitudes = size * self.amplitudes
        if is_proportional and self.sizes is not None:
            amplitudes *= self.sizes / _root_mean_square(self.sizes)
        covariance = np.outer(amplitudes, amplitudes) * kernel.correlation(self.spacings)
        covariance += np.diag(np.ones(len(amplitudes)) if self.tails is None else self.tails)
        if self.depth_slip:
            covariance += self.depth_slip.covariance(self.slip) / self.noise**2
        return covariance

    def chance(self, number: int) -> float:
        others = len(self.candidates) - 1
        return (1 - tuning.CHANCE_OF_WHITE) / others if number else tuning.CHANCE_OF_WHITE

    def whitener(self, number: int) -> Whitener:
        if len(self.candidates) == 1:
            return Whitener(1)
        return Whitener.of(self.chance(number), [(slice(None), self.covariance(number))])

    def updated(self, weighing: Weighing, likeliest: int) -> tuple["ErrorModel", bool]:
        """Return the model with the tails, the slip and the sizes that a fit shows, and whether they have settled."""
        if self.candidates not in (tuning.PROBE_ERRORS, tuning.FIBRE_ERRORS):
            return self, True
        fitted = weighing.evidence.reduction.design @ weighing.posterior.mean
        model = self._replace(
            sizes=np.median(np.abs(fitted), axis=1) / self.amplitudes,
            noise=_root_mean_square(weighing.noise),
            slip=_root_mean_square(self._slip_in(weighing)[0]) if self.depth_slip else 0,
        )
        if self.tails is not None:
            missed, squares = self._left_out(weighing, self.tails)
            low, high = np.square(tuning.WILD_SURPRISES)
            wildness = np.clip((squares - low) / (high - low), 0, 1)
            by_survey = 1 + wildness * missed**2 * (1 - 1 / np.maximum(squares, 1))  # equation 8
            tails = np.quantile(by_survey, 0.5, axis=1, method="lower")
            # Two neighbours that lose weight together hide each other, so weight comes back only by halves.
            model = model._with_tails(np.maximum(tails, np.sqrt(tails * self.tails)))
        change = np.abs(np.log(model.covariance(likeliest).diagonal() / self.covariance(likeliest).diagonal()))
        return model, bool(change.max() < tuning.SETTLED_TAILS)

    def found(self, weighing: Weighing, numbers: Integers) -> FoundErrors:
        """Average the errors over the models of a fit, which had the candidates of these numbers."""
        variances = (weighing.chances * weighing.variances).sum(axis=(1, 2))
        sizes = np.array([self.candidates[number].size for number in numbers])
        is_proportional = np.array([self.candidates[number].is_proportional for number in numbers])
        least_wild = tuning.WILD_MARGIN * scipy.special.stdtrit(weighing.evidence.reduction.spare, 1e-4)
        wild, tails = None, np.ones(1)
        if self.tails is not None:
            wild = np.median(self._left_out(weighing, self.tails)[1], axis=1) > least_wild**2
            tails = np.minimum(self.tails, tuning.WILD_SURPRISES[1])  # wild ones are no part of the usual error
        return FoundErrors(
            np.sqrt(variances.sum(axis=0) * tails.mean()),
            np.sqrt((sizes * ~is_proportional) ** 2 @ variances),
            np.sqrt((sizes * is_proportional) ** 2 @ variances) / _root_mean_square(self.sizes),
            *self._slip_in(weighing),
            chance_of_white=(sizes == 0) @ weighing.chances.sum(axis=(1, 2)),
            wild=wild,
        )

    def _left_out(self, weighing: Weighing, tails: Floats) -> tuple[Floats, Floats]:
        """Return how far each reading is from what the others predict, and the square of that in deviations."""
        missed = weighing.residuals.values / weighing.residuals.freedom
        variance = 1 / weighing.residuals.freedom
        worst, departure = weighing.worst_reading  # among few readings, a wild one hides by swelling the noise
        at_worst = worst, np.arange(len(worst))
        missed[at_worst] = departure.amount
        variance[at_worst] = departure.deviation**2
        return missed, missed**2 / (1 + np.maximum(variance - tails[:, None], 0))

    def _with_tails(self, tails: Floats) -> "ErrorModel":
        tails = np.maximum(tails, 1)
        if self.gauges.tests_ends is not None:
            tails[self.gauges.tests_ends[self.gauges.present]] = 1
        return self._replace(tails=tails)

    def _slip_in(self, weighing: Weighing) -> tuple[Floats, Floats]:
        if self.depth_slip is None:
            return np.full(len(weighing.noise), np.nan), np.full(len(weighing.noise), np.nan)
        pattern = np.zeros((len(weighing.data), 1))
        pattern[: len(self.depth_slip.by_slip), 0] = self.depth_slip.by_slip
        return weighing.error_along(pattern, self.depth_slip.variance / self.noise**2)


def candidates_for(gauges: Gauges) -> Sequence[CorrelatedError]:
    """Return the errors that a set's kind of instrument may have. The first is always white."""
    if gauges.noise is not None or gauges.quantity == "matrix" or len(gauges.place) > MOST_STEPS:
        return (WHITE,)
    if gauges.accumulating:
        return tuning.PROBE_ERRORS
    places = len(np.unique(gauges.place[gauges.present]))
    is_dense = places >= (FEWEST_STRETCHES if gauges.stretches else tuning.DENSE_READINGS)
    return tuning.FIBRE_ERRORS if is_dense else tuning.GAUGE_ERRORS


def may_be_correlated(gauges: Gauges) -> bool:
    """Whether neighbours may share an error, so that residuals which are alike or far out are no sign of a fault."""
    return candidates_for(gauges) in (tuning.PROBE_ERRORS, tuning.FIBRE_ERRORS)


def _have_cracks(values: Floats, noise: float) -> bool:
    """Whether many readings stand far out, mostly away from zero. Such peaks are real, so they count in full."""
    usual = scipy.ndimage.median_filter(values, 9, mode="mirror")
    outward = (values - usual) * np.sign(usual)
    peaks = outward[np.abs(outward) > max(4 * noise, 0.1 * np.abs(usual).max())]
    return bool((peaks > 0).sum() >= tuning.FEWEST_CRACKS and peaks.sum() > np.abs(peaks).sum() / 3)


def _root_mean_square(values: Floats | None) -> float:
    """It is 1 where there is nothing to measure, so that it can divide."""
    return 1 if values is None else float(np.sqrt(np.mean(values**2))) or 1
