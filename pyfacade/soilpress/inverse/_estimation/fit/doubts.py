"""The checks on a fit: residuals that are too large or too alike, wild readings, and reactions with no cause."""

from collections.abc import Sequence

import numpy as np
import scipy

from soilpress._shared.checks import Floats, Mask
from soilpress._shared.errors import InputError, warn
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.fit.error_model import may_be_correlated
from soilpress.inverse._estimation.fit.gauges import Gauges, rows_of
from soilpress.inverse._estimation.fit.survey_fit import SurveyFit, by_survey, fit_surveys
from soilpress.inverse._model.surveys import in_surveys

_MOST_ROUNDS = 6


def warn_of_misfit(sets: Sequence[Gauges], fits: Sequence[SurveyFit], names: Sequence[str]) -> Mask:
    """Warn of each set whose residuals are larger than its noise, or else drift; and return those surveys."""
    ratio = np.zeros((len(sets), len(names)))
    large, drifting = np.zeros((2, *ratio.shape), bool)
    unsettled = by_survey(fits, lambda fit: fit.models.miss) > tuning.UNSETTLED
    for fit in fits:
        for number, rows in rows_of(fit.models.sets).items():
            residuals = fit.residuals.values[rows]
            freedom = fit.residuals.freedom[rows]
            if number in fit.errors:  # its errors need not be white, so the freedoms need not be near 1
                residuals = residuals / np.sqrt(freedom.max(axis=0))
                freedom = freedom / freedom.max(axis=0)
            total = np.maximum(freedom.sum(axis=0), 1)
            squares = (residuals**2).sum(axis=0)
            size = ratio[number, fit.surveys] = np.sqrt(squares / total)
            is_own_noise = fit.errors and len(fit.models.sets) == 1
            if not is_own_noise:
                large[number, fit.surveys] = (scipy.special.chdtrc(total, squares) < tuning.FALSE_ALARM) & (size > 1.2)
            if not may_be_correlated(fit.models.sets[number]):
                drifting[number, fit.surveys] = _neighbours_are_alike(residuals) & (size > 0.5)
    for gauges, size, is_large, drifts in zip(sets, ratio, large, drifting & ~large, strict=True):
        if is_large.any():
            warn(
                f"the model does not fit {gauges.label}{in_surveys(is_large, names)}: the residuals are up to "
                f"{size[is_large].max():.2g} times the noise. Check the noise, the units, the props and the ends"
            )
        if drifts.any():
            warn(
                f"the model does not fit {gauges.label}{in_surveys(drifts, names)}: nearby residuals are alike. "
                "A load or a change of stiffness may be missing, or the errors are not independent"
            )
    if unsettled.any():
        warn(
            f"the model does not fit{in_surveys(unsettled, names)}: "
            "no moments were found that follow the section's curve and the axial load"
        )
    return np.asarray(unsettled | (large | drifting).any(axis=0))


def find_suspects(sets: Sequence[Gauges], fits: Sequence[SurveyFit], names: Sequence[str]) -> list[Mask]:
    """Mark, and warn of, readings that the rest contradict. The worst are set aside, and the rest are tried again."""
    suspects = [np.zeros(gauges.values.shape, bool) for gauges in sets]
    weighted = [marks.copy() for marks in suspects]
    structure_of = {survey: fit.models.structure for fit in fits for survey in fit.surveys}
    structures = [structure_of[survey] for survey in range(len(names))]
    for fit in fits:
        for number, found in fit.errors.items():
            if found.wild is not None:
                weighted[number][np.ix_(fit.models.sets[number].present, fit.surveys)] = found.wild[:, None]
    for _ in range(_MOST_ROUNDS):
        doubted = np.unique(np.concatenate([fit.surveys[_mark_wild_readings(fit, suspects)] for fit in fits]))
        if not len(doubted):
            break
        try:
            fits = fit_surveys(structures, without(sets, suspects), names, doubted, in_turn=False)
        except InputError:  # too few are left to judge by
            break
    for gauges, marks, has_little_weight in zip(sets, suspects, weighted, strict=True):
        _warn_of_suspects(gauges, marks, names, "It is still in the fit: make it a gap to leave it out")
        such = "a step, as at a coupling," if gauges.accumulating else "a reading"
        _warn_of_suspects(gauges, has_little_weight, names, f"Such {such} is given little weight")
        marks |= has_little_weight
    return suspects


def without(sets: Sequence[Gauges], marks: Sequence[Mask]) -> list[Gauges]:
    """Return the sets with gaps for the readings that are marked."""
    return [each._replace(values=np.where(mark, np.nan, each.values)) for each, mark in zip(sets, marks, strict=True)]


def warn_of_unnamed_reactions(fits: Sequence[SurveyFit], names: Sequence[str]) -> Mask:
    """A probe alone cannot tell such a reaction from a bend in its casing. Return the surveys that rest on one."""
    depth = by_survey(fits, lambda fit: fit.unnamed_depth if fit.is_probe_alone else np.nan)
    found = ~np.isnan(depth)
    if found.any():
        warn(
            f"the probe shows a sharp bend near the depth {depth[found][-1]:.2g}{in_surveys(found, names)}: the model "
            "may not fit. If the ground stiffens there, name the depth in jumps; or else the casing may be disturbed"
        )
    return np.asarray(found)


def _neighbours_are_alike(residuals: Floats) -> Mask:
    """Whether each survey's residuals follow their neighbours', both beyond chance and by enough to matter."""
    correlation = (residuals[1:] * residuals[:-1]).sum(axis=0) / ((residuals**2).sum(axis=0) + 1e-300)
    chance = scipy.special.ndtr(-correlation * np.sqrt(len(residuals)))
    return np.asarray((chance < tuning.FALSE_ALARM) & (correlation > 0.3))


def _mark_wild_readings(fit: SurveyFit, suspects: Sequence[Mask]) -> Mask:
    """Mark the most surprising reading of each survey that fails, and any nearly as far out. Return those surveys."""
    surprise = np.abs(fit.residuals.surprise)
    worst = surprise.max(axis=0)
    fails = fit.worst.chance * len(surprise) < tuning.FALSE_ALARM
    wild = fails & ((surprise == worst) | (surprise > np.maximum(0.9 * worst, 8)))
    for number, rows in rows_of(fit.models.sets).items():
        gauges = fit.models.sets[number]
        wild[rows] &= not may_be_correlated(gauges)
        suspects[number][np.ix_(gauges.present, fit.surveys)] |= wild[rows]
    return np.asarray(wild.any(axis=0))


def _warn_of_suspects(gauges: Gauges, marks: Mask, names: Sequence[str], outcome: str) -> None:
    if not marks.any():
        return
    places = [f"{place:g}" for place in gauges.place[marks.any(axis=1)]]
    if len(places) > 8:
        places[8:] = ["..."]
    where = "" if gauges.quantity == "prop" else f" at {', '.join(places)}"
    surveys = in_surveys(np.asarray(marks.any(axis=0)), names)
    warn(f"{gauges.label}{where} disagrees with the other readings{surveys}. {outcome}")
