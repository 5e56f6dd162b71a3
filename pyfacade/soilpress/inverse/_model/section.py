"""A section whose stiffness falls as it cracks."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, warn
from soilpress._shared.results.result import plain

MAX_POINTS = 500
_LEAST_USUAL_STIFFNESS = 1e-2
_SOFTEST = 1e-4  # of the first slope
# The moments, over that at cracking, between which Eurocode 2's curve is straight to a few parts in 10,000.
_CRACKED_MOMENTS = np.linspace(1, 0.03, 100) ** -2


@dataclass(frozen=True)
class Section:
    """A curve of curvature and moment, on first loading. It goes wherever an EI does.

    The curve starts from zero, and goes on past its last point at its last slope.

    >>> Section([(3e-4, 150), (2e-3, 450)]).moment([1e-4, -2e-3])
    array([  50., -450.])
    """

    curve: ArrayLike
    """Pairs of curvature and moment, both positive and rising."""
    opposite: ArrayLike | None = None
    """The same for negative moments, by their sizes. By default it is the `curve`."""
    _made_from: tuple[tuple[str, float], ...] = field(default=(), repr=False, compare=False)

    def __post_init__(self) -> None:
        check.attributes(self, _checked_curve, "curve", "opposite")

    @classmethod
    def cracking(cls, stiffness: float, cracked: float, moment: float, beta: float = 1) -> "Section":
        """Return a concrete section, from its EI before cracking, its EI when fully cracked, and its cracking moment.

        Above that moment the curvature lies between the two, as in Eurocode 2. Its `beta` is 1 for a single, short
        loading, and 0.5 for one that lasts or is repeated.

        >>> print(f"{Section.cracking(stiffness=5e5, cracked=1.75e5, moment=150).curvature(300):.5f}")
        0.00144
        """
        given = {"stiffness": stiffness, "cracked": cracked, "moment": moment}
        given = {name: check.positive(name, value) for name, value in given.items()}
        stiffness, cracked, moment = given.values()
        if not 2 * _SOFTEST * stiffness <= cracked <= stiffness:
            raise InputError(f"cracked is the EI after cracking, from {2 * _SOFTEST:g} to 1 times the stiffness")
        if (beta := check.number("beta", beta, 0, 1)) != 1:
            given["beta"] = beta
        moments = moment * _CRACKED_MOMENTS
        cracked_share = 1 - beta * (moment / moments) ** 2
        cracked_share[0] = 0  # so a beta below 1 gives a step of curvature, over the next 2 % of the moment
        curvatures = moments * (cracked_share / cracked + (1 - cracked_share) / stiffness)
        return cls(np.column_stack([curvatures, moments]), _made_from=tuple(given.items()))

    @property
    def stiffness(self) -> float:
        """EI before cracking, which is the first slope of the `curve`."""
        curvature, moment = np.asarray(self.curve)[0]
        return float(moment / curvature)

    def moment(self, curvature: ArrayLike) -> Floats:
        """Return the moment at each curvature."""
        curvatures, moments = self._points()
        return _along(check.array("curvature", curvature), curvatures, moments)

    def curvature(self, moment: ArrayLike) -> Floats:
        """Return the curvature at each moment."""
        curvatures, moments = self._points()
        return _along(check.array("moment", moment), moments, curvatures)

    def _as_input(self) -> dict[str, object]:
        return self.to_dict()

    def _points(self) -> Floats:
        """The curvatures and the moments (rows) of both signs, in order."""
        opposite = np.asarray(self.curve if self.opposite is None else self.opposite)
        return np.vstack([-opposite[::-1], [0, 0], np.asarray(self.curve)]).T

    def _cracking_moments(self) -> tuple[float, float]:
        """The negative and the positive moment at which the slope first falls. It is infinite if it never does."""
        found = []
        for curve in (self.curve if self.opposite is None else self.opposite, self.curve):
            curvatures, moments = np.vstack([[0, 0], np.asarray(curve)]).T
            slopes = np.diff(moments) / np.diff(curvatures)
            found.append(float(moments[:-1][slopes < 0.98 * slopes[0]].min(initial=np.inf)))
        return -found[0], found[1]

    def _scaled(self, factor: float) -> "Section":
        """Return the section with every moment times a factor."""
        opposite = None if self.opposite is None else np.asarray(self.opposite) * [1, factor]
        return Section(np.asarray(self.curve) * [1, factor], opposite)

    def to_dict(self) -> dict[str, object]:
        """Return the arguments that it was made from."""
        return dict(self._made_from) or plain({"curve": self.curve, "opposite": self.opposite})


def _checked_curve(name: str, value: ArrayLike) -> tuple[tuple[float, ...], ...]:
    points = check.array(name, value)
    if points.ndim != 2 or points.shape[1] != 2 or not 0 < len(points) <= MAX_POINTS:
        raise InputError(f"{name} must be from 1 to {MAX_POINTS} pairs of curvature and moment")
    if name == "opposite" and (points <= 0).all():
        points = -points
    if not points[0].any():
        points = points[1:]
    rises = np.diff(points, axis=0, prepend=0)
    if not len(points) or (rises <= 0).any():
        raise InputError(f"{name} must be pairs of curvature and moment that are positive, and that both rise")
    if rises.min() < 1 / check.LARGEST:
        raise InputError(f"{name} rises by only {rises.min():.0e} to one of its points, which is too little to use")
    if (stiffness := points[0, 1] / points[0, 0]) < _LEAST_USUAL_STIFFNESS:
        warn(f"{name} has an EI of only {stiffness:.2g}: each pair should be a curvature and then a moment")
    slopes = rises[:, 1] / rises[:, 0]
    if slopes.min() < _SOFTEST * slopes.max():
        raise InputError(f"{name} has a slope below {_SOFTEST:g} of its steepest: end the curve before it yields")
    return tuple(map(tuple, points.tolist()))


def _along(x: Floats, xs: Floats, ys: Floats) -> Floats:
    """Return the value of a broken line, which goes on straight past its ends."""
    segment = (xs.searchsorted(x, side="right") - 1).clip(0, len(xs) - 2)
    slope = (np.diff(ys) / np.diff(xs))[segment]
    return np.asarray(ys[segment] + slope * (x - xs[segment]))[()]
