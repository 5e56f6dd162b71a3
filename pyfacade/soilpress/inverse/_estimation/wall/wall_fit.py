"""Any quantity of the fitted structure, with its band. A wall's is widened by the other walls that it may be."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np
import scipy
from numpy.typing import ArrayLike

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats, Integers
from soilpress._shared.numerics.blas_threads import one_blas_thread
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.fit.gauges import gathered
from soilpress.inverse._estimation.fit.models import Structure
from soilpress.inverse._estimation.fit.survey_fit import SurveyFit
from soilpress.inverse._estimation.fit.weighing import Posterior
from soilpress.inverse._estimation.wall.as_built import AsBuilt, beams_of
from soilpress.inverse._estimation.wall.beam import Beam
from soilpress.inverse._model.construction import Construction

_SHIFT = 2  # standard deviations: about the end of a 95 % band, so that a jump which moves with a prop is spanned


class Rows(NamedTuple):
    """A quantity at some places."""

    quantity: str
    place: Floats


class Estimate(NamedTuple):
    """Values come by row and survey."""

    parts: list[tuple[Integers, Structure, Posterior]]
    """Each is for some of the surveys."""

    @classmethod
    def of(cls, fits: Sequence[SurveyFit]) -> "Estimate":
        return cls([(fit.surveys, fit.models.structure, fit.posterior) for fit in fits])

    @classmethod
    def redrawn(cls, fits: Sequence[SurveyFit], construction: Construction) -> "Estimate":
        """Return the means on a wall with other depths or another stiffness, under the same candidates."""
        beams = beams_of(construction, fits)
        parts: list[tuple[Integers, Structure, Posterior]] = []
        for fit in fits:
            models, weighing = fit.models._replace(structure=beams[fit.surveys[0]]).settled(updates=0)
            parts.append((fit.surveys, models.structure, Posterior(weighing.posterior.mean, *np.zeros((5, 0)))))
        return cls(parts)

    def of_surveys(self, surveys: Integers) -> "Estimate":
        """They are in order, and hold each part whole or not at all."""
        parts = [part for part in self.parts if part[0][0] in surveys]
        return Estimate([(surveys.searchsorted(own), structure, posterior) for own, structure, posterior in parts])

    def value(self, rows: Rows) -> Floats:
        return self._gathered(rows, lambda matrix, posterior: matrix @ posterior.mean)

    def variance(self, rows: Rows) -> Floats:
        return self._gathered(rows, lambda matrix, posterior: posterior.variance(matrix))

    def _gathered(self, rows: Rows, of_part: Callable[[Floats, Posterior], Floats]) -> Floats:
        matrix_of = lru_cache(1)(lambda structure: structure.rows(*rows))
        groups, structures, posteriors = zip(*self.parts, strict=True)
        return gathered(groups, map(of_part, map(matrix_of, structures), posteriors))


class WallFit(NamedTuple):
    as_built: AsBuilt
    built: Construction
    """The likeliest."""
    estimate: Estimate
    neighbours: list[tuple[Estimate, bool]]
    """Two for each axis of `as_built`, one to either side; each with whether it changes the stiffness."""

    @classmethod
    def around(cls, as_built: AsBuilt, fits: Sequence[SurveyFit]) -> "WallFit":
        neighbours = [
            (Estimate.redrawn(fits, as_built.built(shift)), bool(axis[0]))
            for axis in as_built.axes
            for shift in (-_SHIFT * axis, _SHIFT * axis)
        ]
        return cls(as_built, as_built.built(), Estimate.of(fits), neighbours)

    @property
    def at_props(self) -> Rows:
        return Rows("prop", np.arange(len(self.built.props), dtype=float))

    def by_stage(self, figures_of: Callable[["WallFit", Beam], ArrayLike]) -> Floats:
        """Return figures that are found for each stage's surveys, from their fit and their beam."""
        groups = [np.flatnonzero(self.built.stages == stage) for stage in np.unique(self.built.stages)]
        figures = []
        for surveys in groups:
            neighbours = [(each.of_surveys(surveys), flag) for each, flag in self.neighbours]
            fit = self._replace(estimate=self.estimate.of_surveys(surveys), neighbours=neighbours)
            figures.append(figures_of(fit, cast(Beam, fit.estimate.parts[0][1])))
        return gathered(groups, figures)

    def value(self, rows: Rows) -> Floats:
        return self.estimate.value(rows)

    def deviation(self, rows: Rows) -> Floats:
        deviation = np.hypot(*self.deviations(rows))
        if rows.quantity in ("deflection", "slope", "curvature"):
            return np.asarray(deviation)
        size = np.abs(self.value(rows))
        widened = np.maximum(deviation, tuning.MODEL_ERROR * size)
        if rows.quantity == "prop":
            widened *= widening(widened, size)
            for number, prop, surveys in self.built.placements():
                if prop.force is not None:  # a force that is given owes nothing to the beam
                    widened[number, surveys] = deviation[number, surveys]
        return np.asarray(widened)

    @one_blas_thread()
    def deviations(self, rows: Rows) -> tuple[Floats, Floats]:
        """The standard deviation at the likeliest EI, and that which the doubt in EI adds to it."""
        variance = self.estimate.variance(rows)
        by_stiffness = np.zeros(variance.shape)
        centre = self.value(rows) if self.neighbours else 0
        for neighbour, changes_stiffness in self.neighbours:
            total = by_stiffness if changes_stiffness else variance
            total += ((neighbour.value(rows) - centre) / _SHIFT) ** 2 / 2
        return np.sqrt(variance), np.sqrt(by_stiffness)

    def band(self, rows: Rows, level: float = 0.95) -> Floats:
        """The low and the high end."""
        reach = deviations_for(level) * self.deviation(rows)
        centre = self.value(rows)
        return np.array([centre - reach, centre + reach])


def deviations_for(level: float) -> float:
    """How many standard deviations a band with this probability reaches to either side."""
    return float(scipy.special.ndtri((1 + check.number("level", level, 0, 1 - 1e-9)) / 2))


def widening(deviation: Floats, size: Floats) -> Floats:
    """Return the factor on a deviation that allows for how far a figure of this size rests on the prior."""
    return np.asarray(np.interp(deviation / (size + 1e-100), tuning.RELATIVE_DEVIATIONS, tuning.WIDENINGS))


def uncertainty(profile: Floats, deviation: Floats) -> Floats:
    """For each survey (columns), the reach of the 95 % band over the profile, both as root mean squares."""
    size = np.maximum(np.linalg.norm(profile, axis=0), 1e-300)
    return np.asarray(np.minimum(deviations_for(0.95) * np.linalg.norm(deviation, axis=0), 1e30 * size) / size)
