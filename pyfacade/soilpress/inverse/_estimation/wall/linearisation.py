"""A wall that cracks or has an axial load, made linear about a fit: equations 2 and 16 of docs/inverse-method.md."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from soilpress import _core
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.fit.weighing import Posterior
from soilpress.inverse._model.wall import Wall, breaks_of, curves_of


class Linearisation(NamedTuple):
    """Each section is replaced by a line through its likely moments, and the axial load acts on a known sway."""

    edges: Floats
    """Of the slices, over which slopes and deflections are summed."""
    moment: Floats
    """In the middle of each slice."""
    spread: Floats
    """Its standard deviation, over which the curve is averaged."""
    sway: Floats
    """At each edge: the deflection, less the head's."""
    reached: Floats
    """The largest negative and positive curvature (columns) of each slice, in earlier surveys."""

    @classmethod
    def at_rest(cls, wall: Wall) -> "Linearisation":
        edges = np.union1d(np.linspace(0, wall.length, tuning.SLICES + 1), breaks_of(wall))
        zeros = np.zeros(len(edges) - 1)
        return cls(edges, moment=zeros, spread=zeros, sway=np.zeros(len(edges)), reached=np.zeros((len(zeros), 2)))

    @property
    def middles(self) -> Floats:
        return (self.edges[1:] + self.edges[:-1]) / 2

    def toward(
        self, wall: Wall, rows_at: Callable[[str, Floats], Floats], fit: Posterior, share: float
    ) -> tuple["Linearisation", float]:
        """Move toward a fit. Also return how far its moment was off, beyond what is lost in its band, over its peak."""
        state = fit.mean[:, 0]
        moment_rows = rows_at("moment", self.middles)
        spread = np.sqrt(fit.variance(moment_rows)[:, 0])
        lines = self.middles, self.moment, self.spread, self.reached, *curves_of(wall)
        moment, miss = _core.step_moments(*lines, moment_rows @ state, spread)
        deflection = rows_at("deflection", self.edges) @ state if wall.axial_load else self.sway
        sway = deflection - deflection[0]
        if np.abs(sway).max() > 10 * wall.length:
            raise InputError("the sway under axial_load grows without bound: check its units, and the stiffness")
        miss += np.abs(wall.axial_load * (sway - self.sway))[1:] - tuning.SETTLED_IN_BAND * spread
        moved = self._replace(
            moment=self.moment + share * (moment - self.moment),
            spread=self.spread + share * (spread - self.spread),
            sway=self.sway + share * (sway - self.sway),
        )
        return moved, float(miss.max() / (np.abs(moment).max() or 1))
