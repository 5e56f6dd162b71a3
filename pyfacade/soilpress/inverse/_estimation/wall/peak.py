"""The peak of a density in a few variables, and a normal distribution that stands for it."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from soilpress._shared.checks import Floats

LogDensity: TypeAlias = Callable[[Floats], Floats]
"""At each of some points (rows): a likelihood times the prior of independent unit normal variables."""

_SCAN = np.linspace(-1, 1, 17)
_SPANS = (4, 0.5, 0.06)
_STEPS = np.geomspace(1e-3, 2, 12)
_NEWTON_STEPS = 3
_REACH = 2  # differences span this many standard deviations, so that they see the width of the peak and not its tip


def normal_fit(log_density: LogDensity, count: int) -> tuple[Floats, Floats]:
    """The highest point and the covariance about it, which is nowhere wider than the prior's."""
    point = np.zeros(count)
    for span in _SPANS:  # each variable is scanned, since there may be several peaks
        for axis in np.eye(count):
            point = _highest(log_density, point + span * np.outer(_SCAN, axis))
    covariance = np.eye(count)
    for _ in range(_NEWTON_STEPS):
        steps = np.array([_sized(log_density, point, axis) for axis in np.linalg.cholesky(covariance).T])
        slope, curvature = _differences(log_density, point, steps)
        # A peak that is far from normal may curve the wrong way along a diagonal.
        inverse = np.linalg.inv(_with_eigenvalues_within(-curvature, 0.25, np.inf))
        covariance = _with_eigenvalues_within(steps.T @ inverse @ steps, 1e-12, 1)
        point = _highest(log_density, point + np.outer([0, 0.5, 1], steps.T @ inverse @ slope))
    return point, covariance


def _highest(log_density: LogDensity, points: Floats) -> Floats:
    return np.asarray(points[log_density(points).argmax()])


def _sized(log_density: LogDensity, point: Floats, axis: Floats) -> Floats:
    """The step along an axis over which the density falls as a normal one does in `_REACH` deviations."""
    top, *sides = log_density(point + np.outer([0, *_STEPS, *-_STEPS], axis))
    fall = np.maximum.accumulate(np.maximum(top - np.reshape(sides, (2, -1)).mean(axis=0), 0))
    return float(np.interp(_REACH, np.sqrt(2 * fall), _STEPS)) * axis


def _differences(log_density: LogDensity, point: Floats, steps: Floats) -> tuple[Floats, Floats]:
    """The first and second central differences, over the rows of `steps`."""
    count = len(steps)
    along = (steps[:, None] + steps).reshape(-1, count) / 2
    across = (steps[:, None] - steps).reshape(-1, count) / 2
    ahead, behind, *aside = log_density(point + np.vstack([along, -along, across, -across])).reshape(4, count, count)
    return (ahead - behind).diagonal() / 2, ahead + behind - sum(aside)


def _with_eigenvalues_within(matrix: Floats, low: float, high: float) -> Floats:
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray(vectors * np.clip(values, low, high) @ vectors.T)
