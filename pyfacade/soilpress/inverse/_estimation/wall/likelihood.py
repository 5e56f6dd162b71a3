"""The evidence for walls whose stiffness or props' depths differ from those of one that was fitted: equation 18.

The props' forces are taken out of the wall and left free, and all forces are taken over the factor on EI. So only the
data change from one wall to the next, and nothing is factorised again.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from soilpress._shared.checks import Floats
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.fit.gauges import Gauges, alike_surveys, read_in, rows_of
from soilpress.inverse._estimation.fit.models import Reductions
from soilpress.inverse._estimation.fit.prior import CORE
from soilpress.inverse._estimation.fit.stretches import Stretches
from soilpress.inverse._estimation.fit.survey_fit import SurveyFit, fit_alike
from soilpress.inverse._estimation.wall.beam import Beam
from soilpress.inverse._model.prop import Prop

MOST_READINGS = 2000
"""Of a set whose likelihood is wanted. Beyond this, neighbours are averaged."""


class Likelihood:
    def __init__(self, fit: SurveyFit) -> None:
        """The fit is of one survey."""
        models = fit.models
        self.beam = beam = cast(Beam, models.structure)
        self._sets = sets = models.sets
        state = fit.posterior.mean[:, 0]
        self._forces = beam.prop_rows @ state
        self._free = [number for number, prop in enumerate(beam.props) if prop.force is None or prop.noise]
        unpropped = Beam(replace(beam.wall, props=[Prop(prop.depth, 0) for prop in beam.props]), beam.numbers)
        unpropped = unpropped.linearised(beam.linearisation)
        self._unpropped = unpropped
        self._weighing = models._replace(
            structure=unpropped,
            chosen_errors=np.union1d(models.chosen_errors[: tuning.FEW], 0),
            chosen_priors=np.union1d(models.chosen_priors[: tuning.FEW], np.arange(len(CORE) * (1 + bool(beam.props)))),
        ).weighed()

        self._by_cells = np.zeros((len(self._weighing.data), len(beam.props)))
        self._of_forces = np.zeros(len(self._weighing.data))  # the data that are in units of force, less known loads
        for rows, gauges in zip(rows_of(sets).values(), sets.values(), strict=True):
            if gauges.quantity == "prop":
                self._by_cells[rows] = (gauges.place == beam.numbers) / gauges.deviations
            if gauges.reads_force:
                self._of_forces[rows] = gauges.scaled(gauges.sampled(beam.rows)) @ state
        # If the known pressure spoke for EI, EI would go to whatever leaves the least of the unknown one.
        self._of_forces -= unpropped.by_known_forces(sets.values())
        self._feels_stiffness = not all(each.reads_force for each in sets.values())

    def log_likelihood(self, factors: Floats, depths: Floats) -> Floats:
        """Up to a constant, for each factor on this wall's EI, with a row of `depths` for all stages' props."""
        factors = factors if self._feels_stiffness else np.ones(len(factors))
        depths = depths[:, self.beam.numbers]
        distinct, which = np.unique(depths, return_inverse=True)
        by_forces = self._unpropped.by_forces(self._sets.values(), distinct)[:, which.reshape(depths.shape)]
        by_props = self._by_cells[:, None] - by_forces  # by datum, trial and prop
        # Free forces are taken off too, at their fitted values, since that spares rounding.
        data = self._weighing.data - by_props @ self._forces / factors - np.outer(self._of_forces, 1 - 1 / factors)

        evidence = self._weighing.evidence
        columns = [*(evidence.coordinates(by_props[..., number]) for number in self._free), evidence.coordinates(data)]
        # A misfit is put down to more noise, so that it does not sharpen the answer.
        least = np.full(len(factors), self._weighing.least_noise[0])
        return evidence.weigh_freed(columns, least, balances=len(evidence.reduction.unknowns.balance))[0]


def clearest_fits(beams: Sequence[Beam], sets: Sequence[Gauges]) -> list[SurveyFit]:
    """For each set and prop, fit the survey that stands highest above its noise; each such survey once.

    The surveys of one wall have much the same pressure. Counted one by one, they would repeat whatever its shape
    suggests about a prop's depth, and make that seem certain. With a stated noise, their mean is used.
    """
    surveys = np.arange(sets[0].values.shape[1])
    may_pool = all(beam.is_linear for beam in beams) and all(each.noise is not None for each in sets)
    groups = alike_surveys(sets, beams, surveys) if may_pool else list(surveys[:, None])
    props = {number for beam in beams for number in beam.numbers}
    has_prop = [[number in beams[group[0]].numbers for group in groups] for number in props]
    chosen = set()
    for gauges in sets:
        signal = np.array([np.nansum(gauges.values[:, group].sum(axis=1) ** 2) / len(group) for group in groups])
        chosen |= set((signal * np.array([[True] * len(groups), *has_prop])).argmax(axis=1))
    pooled = {groups[number][0]: read_in(sets, groups[number]) for number in sorted(chosen)}
    return [
        fit_alike(beams[first], {key: _pooled(each) for key, each in read.items()}, np.zeros(1, int), Reductions())
        for first, read in pooled.items()
        if read
    ]


def _pooled(gauges: Gauges) -> Gauges:
    if gauges.noise is None:
        return gauges
    values = gauges.values.mean(axis=1, keepdims=True)
    noise = gauges.noise / np.sqrt(gauges.values.shape[1])
    if len(values) <= MOST_READINGS or gauges.accumulating:
        return gauges._replace(values=values, noise=noise)
    stretches = Stretches.of(gauges.place, 1 + 2 * len(values) // MOST_READINGS)
    noise = np.sqrt(stretches.means(noise[:, None] ** 2)[:, 0] / stretches.counts[0])
    return gauges._replace(place=stretches.middles, values=stretches.means(values), noise=noise, stretches=stretches)
