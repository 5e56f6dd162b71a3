"""Test walls with known pressures, and the spline baselines. The truth comes from quadrature, in kN and m."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.integrate import quad
from scipy.interpolate import UnivariateSpline, make_smoothing_spline

from soilpress import inverse

LENGTH, STIFFNESS = 12, 1e5
GRID = 0.025 + 0.05 * np.arange(240)
GAUGES = {"curvature": 0.03 + 0.06 * np.arange(200), "deflection": 0.5 * np.arange(25)}
Profile = Callable[[np.ndarray], np.ndarray]


class StruttedWall:
    """Free at both ends, with a pressure of `driving` less the multiple of `resisting` that balances the strut."""

    def __init__(self, driving: Profile, resisting: Profile, strut: float, breaks: list[float]) -> None:
        self.driving, self.resisting, self.strut, self.breaks = driving, resisting, strut, breaks

    def _integral(self, pressure: Profile, depth: float, power: int) -> float:
        points = [point for point in self.breaks if point < depth]
        return quad(lambda t: pressure(t) * (depth - t) ** power, 0, depth, points=points, epsabs=1e-9)[0]

    @cached_property
    def balance(self) -> np.ndarray:
        """The multiple, and the strut's force."""
        matrix = [[self._integral(self.resisting, LENGTH, k), (LENGTH - self.strut) ** k] for k in (0, 1)]
        return np.linalg.solve(matrix, [self._integral(self.driving, LENGTH, k) for k in (0, 1)])

    def pressure(self, z: np.ndarray) -> np.ndarray:
        return self.driving(z) - self.balance[0] * self.resisting(z)

    def exact(self, kind: str, depths: np.ndarray) -> np.ndarray:
        power, factorial = {"curvature": (1, 1), "slope": (2, 2), "deflection": (3, 6)}[kind]
        loads = np.array([self._integral(self.pressure, depth, power) for depth in depths])
        return (loads - self.balance[1] * np.maximum(depths - self.strut, 0) ** power) / (factorial * STIFFNESS)

    def surveys(self, kind: str, count: int, depths: np.ndarray | None = None) -> "Surveys":
        """Noise is 1 % of the peak curvature, or 0.1 mm; survey k is drawn with the seed k."""
        depths = GAUGES[kind] if depths is None else depths
        exact = self.exact(kind, depths)
        noise = 0.01 * np.abs(exact).max() if kind == "curvature" else 1e-4
        draws = np.column_stack([np.random.default_rng(seed).standard_normal(len(depths)) for seed in range(count)])
        return Surveys(kind, depths, exact[:, None] + noise * draws, noise)


class Surveys(NamedTuple):
    kind: str
    depth: np.ndarray
    values: np.ndarray
    noise: float


def _arching(z: np.ndarray) -> np.ndarray:
    return (10 + 18 * z) / 3 + 20 * np.exp(-((z - 2.5) ** 2) / 2)


def _below(level: float, shape: Profile) -> Profile:
    return lambda z: (z > level) * shape(np.maximum(z - level, 0))


_PASSIVE = _below(8, lambda s: s * np.exp(-s / 3))
WALLS = {
    "strutted": StruttedWall(_arching, _PASSIVE, 2, [8]),
    "layered": StruttedWall(lambda z: _arching(z) + 15 * (z > 5), _PASSIVE, 2, [5, 8]),
    # The estimator's priors were chosen on the two above, before these were tried.
    "Rankine": StruttedWall(lambda z: 6 * z, _below(7, lambda s: s), 1, [7]),
    "Peck's envelope": StruttedWall(lambda z: 40 * np.minimum(z / 2, 1) * (z < 8), _below(8, np.ones_like), 3, [2, 8]),
    "smooth": StruttedWall(lambda z: 40 * np.sin(z / 4), lambda z: (z / 12) ** 4, 1.5, []),
    "line load": StruttedWall(
        lambda z: 5 * z + 80 * np.exp(-(((z - 4.5) / 0.5) ** 2)), _below(9, np.sqrt), 2, [4.5, 9]
    ),
    "soft seam": StruttedWall(
        lambda z: 6 * z + 35 * (abs(z - 5) < 1), _below(8, lambda s: s * (5 - s)), 2.5, [4, 6, 8]
    ),
}


class Score(NamedTuple):
    error: float
    coverage: float
    half_width: float


def solve(wall: StruttedWall, surveys: Surveys) -> inverse.InverseResult:
    """Told only where the strut is."""
    return inverse.solve(inverse.Wall(LENGTH, STIFFNESS, [wall.strut]), inverse.Readings(*surveys))


def median_error(pressures: np.ndarray, truth: np.ndarray) -> float:
    return np.median(np.linalg.norm(pressures.T - truth, axis=1)) / np.linalg.norm(truth)


def score(wall: StruttedWall, kind: str) -> Score:
    result, truth = solve(wall, wall.surveys(kind, 200)), wall.pressure(GRID)
    low, high = result.band(GRID)
    covered = (truth >= low.T) & (truth <= high.T)
    return Score(median_error(result.profiles(GRID)["pressure"], truth), covered.mean(), (high - low).mean() / 2)


def gcv_spline(surveys: Surveys) -> np.ndarray:
    """Smooth and differentiate twice, and for deflections twice more."""
    pressures = []
    for values in surveys.values.T:
        if surveys.kind == "deflection":
            values = make_smoothing_spline(surveys.depth, values)(surveys.depth, 2)
        pressures.append(STIFFNESS * make_smoothing_spline(surveys.depth, values)(GRID, 2))
    return np.transpose(pressures)


def quintic_spline(surveys: Surveys) -> np.ndarray:
    """Smoothed until the residuals match the known noise."""
    order, allowed = 4 if surveys.kind == "deflection" else 2, len(surveys.depth) * surveys.noise**2
    return STIFFNESS * np.transpose(
        [UnivariateSpline(surveys.depth, v, k=5, s=allowed)(GRID, order) for v in surveys.values.T]
    )


if __name__ == "__main__":
    for name, wall in WALLS.items():
        print(f"{name:16}", *("{} {:.3f} {:.3f} {:5.1f} ".format(kind, *score(wall, kind)) for kind in GAUGES))
