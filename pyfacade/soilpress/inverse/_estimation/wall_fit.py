"""The fit of the likeliest wall, with bands that are widened by the fits of the other walls that it may be."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.numerics.blas_threads import one_blas_thread
from soilpress.inverse._estimation.as_built import AsBuilt
from soilpress.inverse._estimation.beam import Beam
from soilpress.inverse._estimation.estimate import Estimate, deviations_for
from soilpress.inverse._estimation.wall_gauges import DrawnFit

Rows: TypeAlias = Callable[[Beam], Floats]
"""Gives the rows of some quantities on any of the walls."""

_SHIFT = 2  # standard deviations: about the end of a 95 % band, so that a jump which moves with a prop is spanned


class _Neighbour(NamedTuple):
    beam: Beam
    mean: Floats
    changes_stiffness: bool


class WallFit(NamedTuple):
    """Values come by row and survey."""

    as_built: AsBuilt
    beam: Beam
    estimate: Estimate
    neighbours: list[_Neighbour]
    """Two for each axis of `as_built`, one to either side."""

    def value(self, rows: Rows) -> Floats:
        return rows(self.beam) @ self.estimate.mean

    def deviation(self, rows: Rows) -> Floats:
        return np.asarray(np.hypot(*self.deviations(rows)))

    @one_blas_thread()
    def deviations(self, rows: Rows) -> tuple[Floats, Floats]:
        """The standard deviation at the likeliest EI, and that which the doubt in EI adds to it."""
        own_rows = rows(self.beam)
        centre = own_rows @ self.estimate.mean
        variance = self.estimate.deviation(own_rows) ** 2
        by_stiffness = np.zeros(variance.shape)
        for beam, mean, changes_stiffness in self.neighbours:
            total = by_stiffness if changes_stiffness else variance
            total += ((rows(beam) @ mean - centre) / _SHIFT) ** 2 / 2
        return np.sqrt(variance), np.sqrt(by_stiffness)

    def band(self, rows: Rows, level: float = 0.95) -> Floats:
        """The low and the high end."""
        reach = deviations_for(level) * self.deviation(rows)
        centre = self.value(rows)
        return np.array([centre - reach, centre + reach])


def along(quantity: str, depth: Floats) -> Rows:
    return lambda beam: beam.rows(quantity, depth)


def at_props(beam: Beam) -> Floats:
    """The rows of the props' forces."""
    return beam.prop_rows


def fit_around(as_built: AsBuilt, likeliest: DrawnFit) -> WallFit:
    """Add the neighbouring walls to the fit of the likeliest."""
    neighbours = []
    for axis in as_built.axes:
        for shift in (-_SHIFT * axis, _SHIFT * axis):
            other = likeliest.redrawn(as_built.wall(shift), checked=False)
            neighbours.append(_Neighbour(other.beam, other.estimate.mean, changes_stiffness=bool(axis[0])))
    return WallFit(as_built, likeliest.beam, likeliest.estimate, neighbours)
