"""The models that are weighed for some surveys, and the search that shortlists them and settles what they depend on."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Sequence
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from soilpress._shared.checks import Floats, Integers
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.fit.error_model import ErrorModel
from soilpress.inverse._estimation.fit.evidence import Evidence, Whitener
from soilpress.inverse._estimation.fit.gauges import Gauges, felt_by
from soilpress.inverse._estimation.fit.prior import CORE, Priors, Unknowns
from soilpress.inverse._estimation.fit.reduction import Reduction
from soilpress.inverse._estimation.fit.weighing import Posterior, Weighing

_MOST_ITERATIONS = 25
_MOST_REDUCTIONS = 6


Weighed: TypeAlias = tuple["Models", Weighing]
Assumption: TypeAlias = tuple[str, str]
"""An end, and a quantity that is said to be known there."""


class Structure(ABC):
    """Its last unknown is always 1, and stands for the known loads."""

    priors: Priors
    is_linear = True

    @abstractmethod
    def rows(self, quantity: str, place: Floats) -> Floats:
        """Return a quantity at each place (rows), for a unit of each unknown."""

    @abstractmethod
    def unknowns(self, felt: Collection[str], forces_follow_pressure: bool) -> Unknowns:
        """`felt` holds the quantities that are read."""

    def relinearised(self, fit: Posterior, share: float) -> tuple[Self, float]:
        """Return the structure linearised a `share` of the way to one survey's fit, and how far off it was."""
        return self, 0

    def after(self, earlier: Self, fit: Posterior) -> Self:
        """Return the structure as the survey before has left it."""
        return self

    def patterns(self, sets: Collection[Gauges]) -> dict[Assumption, Floats]:
        """Return what would be added to the data if each assumption were wrong."""
        return {}


class Reductions(dict[Hashable, Reduction]):
    """Keeps the last few, for the next surveys that are alike."""

    def of(self, structure: Structure, sets: Sequence[Gauges]) -> Reduction:
        mode_count = _mode_count(sets)
        key = structure, mode_count, *((each.label, each.present.tobytes(), each.usual_noise) for each in sets)
        if key not in self:
            if len(self) == _MOST_REDUCTIONS:
                del self[next(iter(self))]
            unknowns = structure.unknowns(felt_by(sets), any(each.noise is None for each in sets))
            design = np.vstack([each.scaled(each.sampled(structure.rows)) for each in sets])
            self[key] = Reduction(unknowns, design, mode_count)
        return self[key]


class Models(NamedTuple):
    structure: Structure
    sets: dict[int, Gauges]
    reductions: Reductions
    learnt: ErrorModel | None = None
    """The candidates for the errors of one set, whose noise is unknown. Otherwise they are those of `known` size."""
    known: Sequence[Whitener] = (Whitener(1),)
    chosen_errors: Integers = np.zeros(1, int)
    chosen_priors: Integers = CORE
    miss: float = 0
    """How far the last fit was from where the structure is linearised."""

    def weighed(self) -> Weighing:
        reduction = self.reductions.of(self.structure, list(self.sets.values()))
        readings = np.vstack([each.scaled(each.values) for each in self.sets.values()]) - reduction.design[:, -1:]
        data = np.vstack([readings, np.outer(reduction.unknowns.targets, np.ones(readings.shape[1]))])
        errors = [self.learnt.whitener(number) if self.learnt else self.known[number] for number in self.chosen_errors]
        least_noise = self.learnt.least_noise if self.learnt else None
        return Weighing(Evidence(reduction, errors, self.chosen_priors), data, least_noise)

    def searched(self) -> Weighed:
        """Shortlist the errors and the priors in turn, since to weigh every pair of them would take too long."""
        all_errors = np.arange(len(self.learnt.candidates if self.learnt else self.known))
        all_priors = np.arange(len(self.structure.priors.candidates))
        has_many_errors = len(all_errors) > tuning.MOST_ERRORS
        if self.structure.is_linear and not has_many_errors:
            return self._choosing(all_errors, all_priors).settled()

        errors = self._likely_errors(all_errors, CORE)
        models, _ = self._choosing(errors[: tuning.FEW], CORE).settled()
        few = np.union1d(errors[: tuning.FEW], 0) if has_many_errors else errors
        chances = models._choosing(few, all_priors).weighed().candidate_chances
        priors = _likeliest(chances.sum(axis=0), len(all_priors), always=CORE)
        has_moved = models.learnt is not self.learnt or models.structure is not self.structure
        if has_many_errors and (has_moved or priors[0] not in CORE):  # a reaction may have been taken for errors
            few = few[_likeliest(chances.sum(axis=1), tuning.FEW)]
            models, _ = models._choosing(few, priors[: tuning.FEW]).settled()
            errors = models._likely_errors(all_errors, priors[: tuning.FEW])
        return models._choosing(errors, priors).settled(updates=0)

    def settled(self, updates: int = tuning.MOST_TAIL_UPDATES) -> Weighed:
        """Weigh the models until their tangents and their tails agree with the fit."""
        models = self
        for iteration in range(_MOST_ITERATIONS):
            weighing = models.weighed()
            structure, errors, miss, tails_settled = models.structure, models.learnt, 0.0, True
            if not structure.is_linear:
                # Slices may swing across a corner of the curve, so later steps are shorter.
                structure, miss = structure.relinearised(weighing.posterior, share=min(1, 8 / (iteration + 1)))
            # Far off the curve, the start of cracking would be learnt as errors.
            if errors and updates and miss < tuning.UNSETTLED:
                errors, tails_settled = errors.updated(weighing, models.chosen_errors[0])
                updates -= 1
            if (tails_settled and miss < tuning.SETTLED_TANGENTS) or iteration == _MOST_ITERATIONS - 1:
                break
            models = models._replace(structure=structure, learnt=errors)
        return models._replace(miss=miss), weighing

    def _choosing(self, errors: Integers, priors: Integers) -> "Models":
        return self._replace(chosen_errors=errors, chosen_priors=priors)

    def _likely_errors(self, errors: Integers, priors: Integers) -> Integers:
        if len(errors) <= tuning.MOST_ERRORS:
            return errors
        chances = self._choosing(errors, priors).weighed().candidate_chances
        return _likeliest(chances.sum(axis=1), tuning.MOST_ERRORS, always=np.zeros(1, int))


def _likeliest(chances: Floats, most: int, always: Integers | None = None) -> Integers:
    """Return the candidates (rows) that are likely in any survey, in order; then those that `always` stay."""
    highest = chances.max(axis=1)
    order = np.argsort(-highest, kind="stable")[:most]
    likely = order[highest[order] > tuning.NEGLIGIBLE / 10]
    return likely if always is None else np.concatenate([likely, np.setdiff1d(always, likely)])


def _mode_count(sets: Sequence[Gauges]) -> int | None:
    """Return how many of each prior's modes the readings may see, or None for all."""
    signals = [np.linalg.norm(each.scaled(each.values), axis=0).max() for each in sets if each.noise is not None]
    if sets[0].quantity == "matrix" or max(signals, default=0) > tuning.PRECISE_SIGNAL:
        return None
    is_probe = all(each.accumulating or each.quantity == "prop" for each in sets)
    return tuning.PROBE_MODES if is_probe else tuning.GAUGE_MODES
