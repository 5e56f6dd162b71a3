"""The errors of an inclinometer's steps, as one survey's own readings show them.

They have three parts. One is white, with the heavy tails of Student's t. One is alike over a few steps. And a slip of
the probe's depth reads the casing's own kinks at another place (Mikkelsen and DiBiagio 2015). The sizes of the first
two are averaged, together with the pressure's prior and scale, by how well they predict the readings.
"""

from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from soilpress._shared.checks import Floats
from soilpress.inverse._estimation.prior import Matern, Unknowns

FEWEST_SPARE = 5
"""Steps, beyond those that the wall's rigid movements take, from which their errors can be learnt."""

_TAILS = 4  # the degrees of freedom of Student's t
_WILD = 1.5  # times the error that one sound step in 5,000 exceeds: six deviations, or more among few steps
_ALIKE_OVER = (0.8, 2)  # the correlation lengths, in steps
_ALIKE_SIZES = (0.35, 0.7, 1.4, 2.8, 5.6, 11)  # over the white part's
_ODDS_OF_WHITE = 0.2  # that there is no such part
_SLIP = 0.3  # one deviation, in steps
_SIGNAL = np.logspace(-1, 7, 49)  # the pressure's largest mode, over the white part
_MOST_MODES = 30  # of each prior; those beyond are a millionth of the first
_SET_ASIDE = 1e4
_ROUNDS, _REWEIGHINGS = 3, 4
_LEAST_NOISE = 1e-6  # of the largest step: sums of squares would lose a smaller one to rounding


class StepErrors(NamedTuple):
    covariance: Floats
    white: float
    """One deviation of a usual step; likewise `alike`."""
    alike: float
    slip: float
    """How much deeper the probe was than in the baseline, or NaN if the baseline is not known."""
    slip_deviation: float
    wild: NDArray[np.bool_]
    precision: Floats
    """The inverse of the steps' covariance, with the wall's bending counted in and its rigid movements free."""

    def explains(self, steps: Floats) -> bool:
        """Whether another survey's steps, less the known loads', are no more surprising than these errors allow."""
        missed = self.precision @ steps
        squares = float(steps @ missed)
        has_no_wild_step = (missed**2 <= 4**2 * np.abs(self.precision.diagonal())).all()
        return bool(has_no_wild_step and not self.wild.any() and len(steps) / 3 < squares < 1.5 * len(steps))


class _Average(NamedTuple):
    """Over the models."""

    white: float
    """A variance."""
    alike: Floats
    """A covariance; likewise `bending`."""
    bending: Floats


class Casing:
    """What the surveys that were read at the same depths have in common."""

    def __init__(
        self, unknowns: Unknowns, design: Floats, depth: Floats, lengths: Floats, curvature: Floats | None
    ) -> None:
        """`design` gives the steps, and `lengths` are theirs over the usual one.

        The columns of `curvature` are the first and second rates of change, with depth, of the baseline's steps.
        """
        self.known = design @ unknowns.offset
        self._lengths = lengths
        self._free = scipy.linalg.orth(_normalised(design @ unknowns.free))
        self.spare = len(depth) - self._free.shape[1]
        by_load = design @ unknowns.by_load
        self._modes = np.array([self._largest_modes(by_load @ prior.root) for prior in unknowns.priors])

        self._step = max(float(np.median(np.diff(depth))), np.ptp(depth) / 100)
        distance = np.abs(depth[:, None] - depth)
        shapes = [Matern(True, length * self._step).correlation(distance) for length in _ALIKE_OVER]
        alike = [size**2 * np.outer(lengths, lengths) * shape for shape in shapes for size in _ALIKE_SIZES]
        self._alike = np.array([np.zeros(distance.shape), *alike])
        self._log_prior = np.log([_ODDS_OF_WHITE * len(alike), *np.ones(len(alike))])

        self._has_baseline = curvature is not None
        self._by_slip, by_its_square = np.zeros((2, len(depth))) if curvature is None else curvature.T
        slip = _SLIP * self._step
        self._of_slip = slip**2 * np.outer(self._by_slip, self._by_slip)
        self._of_slip += (slip**2 / 2) ** 2 * np.outer(by_its_square, by_its_square)
        self._of_unit_slip = self._doubt_of_correction(depth)

    def errors_of(self, steps: Floats, floor: float) -> StepErrors:
        """Learn the errors of one survey. The white part is at least the `floor`."""
        steps = steps - self.known
        floor = max(floor, _LEAST_NOISE * np.abs(steps).max(), 1e-100)
        white, weights = self._first_guess(steps, floor)
        of_slip = self._of_slip
        surprise = np.zeros(len(steps))
        for _ in range(_ROUNDS):
            if surprise.any():  # among few steps a wild one hides by swelling the noise, so the worst is set aside
                weights[surprise.argmax()] *= _SET_ASIDE
            white, alike, bending = self._averaged(steps, weights, of_slip / white, floor)
            for _ in range(_REWEIGHINGS):
                variances = white * weights
                precision = self._precision(bending + alike + of_slip + np.diag(variances))
                missed = precision @ steps
                squares = (variances * missed) ** 2 + variances - variances**2 * precision.diagonal()
                weights = self._lengths * np.maximum((_TAILS + squares / (white * self._lengths)) / (_TAILS + 1), 1)
                surprise = missed**2 / np.maximum(precision.diagonal(), 1e-12 * precision.diagonal().max())
                slip = (_SLIP * self._step) ** 2 * float(self._by_slip @ missed)
                of_slip = self._of_slip + slip**2 * self._of_unit_slip
        white, alike, bending = self._averaged(steps, weights, of_slip / white, floor)

        doubt_of_noise = self.spare / (self.spare - 2)
        covariance = doubt_of_noise * (alike + np.diag(white * weights)) + of_slip
        precision = self._precision(bending + covariance)
        slip_variance = (_SLIP * self._step) ** 2
        slip_variance -= slip_variance**2 * float(self._by_slip @ precision @ self._by_slip)
        least_wild = _WILD * scipy.special.stdtrit(self.spare, 1e-4)
        wild = weights / self._lengths > (_TAILS + least_wild**2) / (_TAILS + 1)
        return StepErrors(
            covariance,
            white=max(float(np.sqrt(doubt_of_noise * np.mean((squares / self._lengths)[~wild]))), floor),
            alike=float(np.sqrt(np.median(alike.diagonal() / self._lengths**2))),
            slip=slip if self._has_baseline else np.nan,
            slip_deviation=float(np.sqrt(max(slip_variance, 0))) if self._has_baseline else np.nan,
            wild=wild,
            precision=precision,
        )

    def _first_guess(self, steps: Floats, floor: float) -> tuple[float, Floats]:
        """The white part's variance and each step's weight on it, from the steps' roughness alone."""
        tilts = steps / self._lengths
        deviation = max(floor, 0.6 * float(np.median(np.abs(np.diff(tilts, 2)))))  # 1.48 / sqrt(6)
        departure = (tilts - scipy.ndimage.median_filter(tilts, 5, mode="mirror")) / deviation
        return deviation**2, self._lengths * np.maximum((departure / 4) ** 2, 1)

    def _averaged(self, steps: Floats, weights: Floats, of_slip: Floats, floor: float) -> _Average:
        """Average over the size and length of the alike part, and the pressure's prior and scale.

        `weights` and `of_slip` are in units of the white part's variance, which each model then fits.
        """
        roots = np.linalg.cholesky(self._alike + np.diag(weights) + of_slip)
        free = self._free.shape[1]
        columns = np.column_stack([self._free, steps, *self._modes])
        whitened = np.array([scipy.linalg.lapack.dtrtrs(root, columns, lower=True)[0] for root in roots])
        q, r = np.linalg.qr(whitened[..., :free])
        whitened = whitened[..., free:] - q @ (q.mT @ whitened[..., free:])
        log_determinant = _log_determinants(roots) + _log_determinants(r)

        # The axes are now the errors' model, the prior, the scale and the mode.
        values = whitened[..., 0]
        priors, _, count = self._modes.shape
        modes = whitened[..., 1:].reshape(len(roots), -1, priors, count).transpose(0, 2, 1, 3)
        sizes, turns = np.linalg.eigh(modes.mT @ modes)
        seen = (turns.mT @ (modes.mT @ values[:, None, :, None])).mT
        scales = _SIGNAL**2
        gains = 1 + scales[:, None] * np.maximum(sizes[:, :, None, :], 0)
        explained = (scales[:, None] * seen**2 / gains).sum(axis=3)
        squares = np.maximum((values**2).sum(axis=1)[:, None, None] - explained, 0)

        variance = np.maximum(squares / self.spare, floor**2)
        misfit = log_determinant[:, None, None] + np.log(gains).sum(axis=3)
        misfit += self.spare * np.log(variance) + squares / variance
        shares = scipy.special.softmax(self._log_prior[:, None, None] - misfit / 2) * variance
        by_prior = (shares * scales).sum(axis=(0, 2))
        return _Average(
            white=float(shares.sum()),
            alike=np.tensordot(shares.sum(axis=(1, 2)), self._alike, 1),
            bending=np.tensordot(by_prior, self._modes @ self._modes.mT, 1),
        )

    def _precision(self, covariance: Floats) -> Floats:
        """Its inverse, once the wall may move freely as a rigid body."""
        inverse = np.linalg.inv(covariance)
        by_free = inverse @ self._free
        return np.asarray(inverse - by_free @ np.linalg.solve(self._free.T @ by_free, by_free.T))

    def _largest_modes(self, root: Floats) -> Floats:
        """The steps of a prior's chief shapes, less their rigid movements, with the largest of size 1."""
        shapes, sizes, _ = np.linalg.svd(root - self._free @ (self._free.T @ root), full_matrices=False)
        modes = np.zeros((len(root), _MOST_MODES))
        count = min(len(sizes), _MOST_MODES)
        modes[:, :count] = shapes[:, :count] * sizes[:count] / (sizes[0] or 1)
        return modes

    def _doubt_of_correction(self, depth: Floats) -> Floats:
        """The covariance that is left after correcting for a slip of 1.

        The slip may vary by half down the casing. And the smooth part of the correction looks like bending, so the
        readings cannot check it: it is taken to be as doubtful as it is large.
        """
        varying = Matern(True, 0.2 * np.ptp(depth)).correlation(np.abs(depth[:, None] - depth))
        smooth = np.polynomial.Legendre.fit(depth, self._by_slip, min(3, len(depth) - 1))(depth)
        return np.asarray(0.5**2 * varying * np.outer(self._by_slip, self._by_slip) + np.outer(smooth, smooth))


def _normalised(columns: Floats) -> Floats:
    return np.asarray(columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-300))


def _log_determinants(roots: Floats) -> Floats:
    """Of the matrices whose triangular square roots these are."""
    return np.asarray(2 * np.log(np.abs(roots.diagonal(axis1=1, axis2=2))).sum(axis=1))
