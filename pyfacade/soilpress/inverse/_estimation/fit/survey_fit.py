"""The one path from readings to a posterior. Each survey has its structure, and those that are alike share the work."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError
from soilpress._shared.numerics.parallel import progress
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.fit.error_model import ErrorModel, FoundErrors, candidates_for
from soilpress.inverse._estimation.fit.evidence import Departure, Whitener
from soilpress.inverse._estimation.fit.gauges import Gauges, alike_surveys, gathered, is_surveyed, read_in, rows_of
from soilpress.inverse._estimation.fit.models import Assumption, Models, Reductions, Structure, Weighed
from soilpress.inverse._estimation.fit.weighing import Posterior, Residuals, Weighing
from soilpress.inverse._model.surveys import in_surveys

_MOST_TOGETHER, _MOST_NONLINEAR = 1000, 2000  # surveys, which bound the memory
_FEWEST_SPARE = 3  # readings from which a noise can be found


class SurveyFit(NamedTuple):
    """The fit of one survey, or of several that are alike. The last axis of each array is the survey."""

    surveys: Integers
    models: Models
    posterior: Posterior
    errors: dict[int, FoundErrors]
    """Of each set that could be fitted alone and has no stated noise, by its number."""
    noise: dict[int, Floats]
    """Of a usual reading of each set that was read."""
    residuals: Residuals
    worst: Departure
    """That of the most surprising reading."""
    departures: dict[Assumption, Departure]
    unnamed_depth: Floats
    """Where a reaction more likely than not gathers with no named cause, or NaN."""
    spare: int
    """The readings beyond those that the free unknowns take."""

    @property
    def is_probe_alone(self) -> bool:
        """Whether only probes show the shape. A load cell or a surveyed head does not."""
        sets = [each for each in self.models.sets.values() if each.accumulating or each.present.sum() > 1]
        return bool(sets) and all(each.accumulating and each.noise is None for each in sets)


def fit_surveys(
    structures: Sequence[Structure], sets: Sequence[Gauges], names: Sequence[str], surveys: Integers, in_turn: bool
) -> list[SurveyFit]:
    """Where two fits hold the same survey, the later one counts. If `in_turn`, each survey follows on the last."""
    if len(names) > _MOST_NONLINEAR and not all(each.is_linear for each in structures):
        raise InputError(f"a wall with a Section or an axial_load takes at most {_MOST_NONLINEAR} surveys in one call")
    reductions = Reductions()
    queue = list(surveys[:, None] if in_turn else _batches(structures, sets, surveys))
    fits: list[SurveyFit] = []
    with progress("inverse", len(queue)) as advance:
        for batch in queue:
            structure = structures[batch[0]]
            if in_turn and fits:
                structure = structure.after(fits[-1].models.structure, fits[-1].posterior)
            try:
                fit = fit_alike(structure, read_in(sets, batch), batch, reductions)
            except InputError as error:
                raise InputError(f"{error}{in_surveys(np.isin(np.arange(len(names)), batch), names)}") from None
            fits.append(fit)
            if len(batch) > 1 and any(each.wild is not None for each in fit.errors.values()):
                needs_own_tails = fit.worst.surprise > tuning.WILD_SURPRISES[1]
                queue.extend(batch[needs_own_tails, None])
            advance()
    if all(each.noise is None for each in sets) and max(fit.spare for fit in fits) < _FEWEST_SPARE:
        raise InputError("the readings are too few to determine both the pressure and their noise: give the noise")
    return fits


def fit_alike(structure: Structure, sets: dict[int, Gauges], surveys: Integers, reductions: Reductions) -> SurveyFit:
    """Fit surveys that have the same structure and gaps."""
    if not sets:
        raise InputError("there are no readings")
    alone: dict[int, Weighed] = {}
    errors: dict[int, FoundErrors] = {}
    for number, gauges in sets.items():
        if (spare := _spare_alone(structure, gauges, reductions)) >= _FEWEST_SPARE:
            first = ErrorModel.of(gauges, spare)
            models, weighing = alone[number] = Models(structure, {number: gauges}, reductions, first).searched()
            errors[number] = (models.learnt or first).found(weighing, models.chosen_errors)
    noise = {number: np.hypot(found.white, found.correlated) for number, found in errors.items()}
    if len(sets) > 1 or not alone:
        models, weighing, usual = _fit_together(Models(structure, sets, reductions), alone)
        noise = {number: np.full(len(surveys), level) for number, level in usual.items()} | noise

    _, worst = weighing.worst_reading
    patterns = models.structure.patterns(models.sets.values())
    departures = {assumption: weighing.lasting_departure(pattern) for assumption, pattern in patterns.items()}
    depths = np.array([structure.priors.candidates[number].unnamed_depth for number in models.chosen_priors])
    of_unnamed = weighing.candidate_chances.sum(axis=0) * ~np.isnan(depths)[:, None]
    unnamed = np.where(of_unnamed.sum(axis=0) > 0.5, depths[of_unnamed.argmax(axis=0)], np.nan)
    checks = weighing.residuals, worst, departures, unnamed, weighing.evidence.reduction.spare
    return SurveyFit(surveys, models, weighing.posterior, errors, noise, *checks)


def _spare_alone(structure: Structure, gauges: Gauges, reductions: Reductions) -> int:
    """Return the readings from which a set could show its own noise, if that is not stated."""
    try:
        return reductions.of(structure, [gauges]).spare if gauges.noise is None else 0
    except InputError:
        return 0


class _Candidates(NamedTuple):
    """For the errors of one set among several."""

    priors: Floats
    covariances: Floats
    """Over the square of the set's usual noise."""
    chances: Floats

    @property
    def average(self) -> Floats:
        return np.tensordot(self.chances, self.covariances, 1)


def _fit_together(models: Models, alone: dict[int, Weighed]) -> tuple[Models, Weighing, dict[int, float]]:
    """Fit sets whose errors are stated, or have the sizes that each showed alone. Also return each one's usual noise.

    The candidates of each set are weighed in turn, with the others at their average. The longest set comes last.
    """
    is_foot_surveyed = is_surveyed(models.sets.values())
    sets = {number: each._replace(is_foot_surveyed=is_foot_surveyed) for number, each in models.sets.items()}
    candidates: dict[int, _Candidates] = {}
    for number in sorted(sets, key=lambda number: sets[number].present.sum()):
        if sets[number].noise is None:
            usual, found = _sized(*alone[number]) if number in alone else _ladder(sets[number])
            sets[number] = sets[number]._replace(usual_noise=usual)
            candidates |= {number: found} if found else {}
    noise = {number: each.usual_noise if each.noise is None else np.median(each.noise) for number, each in sets.items()}
    if not candidates:
        return *models._replace(sets=sets).searched(), noise

    rows = rows_of(sets)
    for number, own in candidates.items():
        others = [(rows[other], each.average) for other, each in candidates.items() if other != number]
        pairs = zip(own.priors, own.covariances, strict=True)
        whiteners = [Whitener.of(chance, [(rows[number], covariance), *others]) for chance, covariance in pairs]
        models, weighing = models._replace(sets=sets, known=whiteners).searched()
        chances = np.bincount(models.chosen_errors, weighing.candidate_chances.sum(axis=1).mean(axis=1), len(whiteners))
        candidates[number] = own._replace(chances=chances.astype(float))
        noise[number] *= np.sqrt(np.median(candidates[number].average.diagonal()))
    return models, weighing, noise


def _sized(models: Models, weighing: Weighing) -> tuple[float, _Candidates | None]:
    """Return a set's usual noise, and its likely candidates at the sizes that suit each, unless it is simply white."""
    usual = float(np.sqrt(np.mean(weighing.noise**2)))
    if (errors := models.learnt) is None or len(errors.candidates) == 1:
        return usual, None
    chances = weighing.chances.sum(axis=(1, 2, 3))
    is_likely = chances > 0
    variances = (weighing.chances * weighing.variances).sum(axis=(1, 2, 3))[is_likely] / chances[is_likely]
    numbers = models.chosen_errors[is_likely]
    covariances = np.array([errors.covariance(number) for number in numbers]) * variances[:, None, None] / usual**2
    priors = np.array([errors.chance(number) for number in numbers])
    return usual, _Candidates(priors, covariances, chances[is_likely] / chances.sum())


def _ladder(gauges: Gauges) -> tuple[float, _Candidates]:
    """Return a first guess at a short set's noise, and white errors of many sizes around it."""
    values = gauges.scaled(gauges.values)
    covariances = tuning.NOISE_LADDER[:, None, None] ** 2 * np.eye(len(values))
    first_guess = np.isclose(tuning.NOISE_LADDER, 1).astype(float)
    return float(np.abs(values).max() or 1e-100) / 100, _Candidates(np.ones(len(covariances)), covariances, first_guess)


def _batches(structures: Sequence[Structure], sets: Sequence[Gauges], surveys: Integers) -> Iterator[Integers]:
    """Yield the surveys that are fitted together. Tangents are each survey's own, and so are errors that are learnt."""
    counts = Counter(structures[survey] for survey in surveys)
    for alike in alike_surveys(sets, structures, surveys):
        count = counts[structures[alike[0]]]
        read = read_in(sets, alike[:1]).values()
        learns_errors = any(len(candidates_for(each)) > 1 or (each.noise is None and len(read) > 1) for each in read)
        if not structures[alike[0]].is_linear or (learns_errors and count <= tuning.MOST_ALONE):
            yield from alike[:, None]
        elif learns_errors:
            yield from _runs(alike, sets, shortest=math.ceil(count / tuning.MOST_ALONE))
        else:
            yield from np.array_split(alike, math.ceil(len(alike) / _MOST_TOGETHER))


def _runs(surveys: Integers, sets: Sequence[Gauges], shortest: int) -> list[Integers]:
    """Split the surveys where the shape of their readings has changed, but not into many short runs."""
    scaled = [each.scaled(each.values) for each in read_in(sets, surveys).values()]
    shapes = np.vstack([values / np.maximum(np.linalg.norm(values, axis=0), 1e-300) for values in scaled])
    starts = [0]
    for survey, shape in enumerate(shapes.T):
        first = shapes[:, starts[-1]]
        length = survey - starts[-1]
        if length >= _MOST_TOGETHER // 4 or (length >= shortest and shape @ first < tuning.LIKE_SHAPES * first @ first):
            starts.append(survey)
    return np.split(surveys, starts[1:])


def by_survey(fits: Sequence[SurveyFit], value_of: Callable[[SurveyFit], ArrayLike]) -> Floats:
    """Return one value for each survey, from the fits of them all."""
    return gathered([fit.surveys for fit in fits], map(value_of, fits))


def noise_of(number: int, fits: Sequence[SurveyFit]) -> Floats:
    """Return the noise of one set in each survey. Where it was not read, that is its usual one."""
    noise = by_survey(fits, lambda fit: fit.noise.get(number, np.nan))
    is_read = ~np.isnan(noise)
    return np.where(is_read, noise, np.median(noise[is_read]) if is_read.any() else 0)
