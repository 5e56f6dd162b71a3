"""Pressure on a wall from its readings."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, recorded, warn
from soilpress._shared.numerics.blas_threads import one_blas_thread
from soilpress._shared.results.calculation import Provenance
from soilpress.inverse._bending import bending_of, moved_by_shear
from soilpress.inverse._dimensions import dimension_of
from soilpress.inverse._estimation.as_built import AsBuilt, search
from soilpress.inverse._estimation.assumptions import warn_of_ends, warn_of_misplaced_props
from soilpress.inverse._estimation.beam import Beam
from soilpress.inverse._estimation.doubts import (
    find_suspects,
    warn_of_misfit,
    warn_of_spikes,
    warn_of_unnamed_reactions,
    without,
)
from soilpress.inverse._estimation.gauges import Gauges, Mask, in_surveys
from soilpress.inverse._estimation.residuals import misses_of
from soilpress.inverse._estimation.survey_fit import SurveyFit, fit_surveys, has_too_few_readings, noise_of
from soilpress.inverse._estimation.tuning import VAGUE
from soilpress.inverse._estimation.wall_fit import Rows, WallFit, deviations_for, uncertainty
from soilpress.inverse._estimation.wall_gauges import gauges_of, load_cells
from soilpress.inverse._found_errors import gauge_errors, probe_errors, warn_of_doubtful_errors
from soilpress.inverse._key_figures import DETERMINED
from soilpress.inverse._model.readings import Readings, checked_sets
from soilpress.inverse._model.surveys import in_one_order, survey_names, warn_of_doubtful_pairs
from soilpress.inverse._model.wall import Wall
from soilpress.inverse._results import InverseResult


@one_blas_thread()
def solve(wall: Wall, readings: Readings | Iterable[Readings], *more: Readings) -> InverseResult:
    """Find the pressure that the readings imply, and how well they determine it.

    >>> import numpy as np
    >>> depth = np.linspace(0, 6, 25)
    >>> moment = 10 * depth * (depth - 6) / 2  # of a pressure of 10 between two pins
    >>> result = solve(Wall(6, 1e4, head="pinned", toe="pinned"), Readings("moment", depth, moment, noise=0.1))
    >>> print(f"{result.pressure(3):.1f}")
    10.0
    """
    with recorded() as warnings:
        check.instance("wall", wall, Wall)
        result = _solved(wall, in_one_order(checked_sets(readings, *more)))
    inputs = {"wall": wall, "readings": result.readings}
    return replace(result, _provenance=Provenance(inputs, dimension_of, tuple(warnings)))


def _solved(wall: Wall, readings: Sequence[Readings]) -> InverseResult:
    if any(each.values is None for each in readings):
        raise InputError("readings has no values: for a layout without any, see `plan`")
    names = survey_names(readings)
    warn_of_doubtful_pairs(wall, readings, names)
    beam = Beam(wall)
    sets = [gauges_of(beam, each, number) for number, each in enumerate(readings)] + load_cells(beam, len(names))
    as_built = AsBuilt.as_drawn(wall)
    if as_built.may_be_told_by(sets):
        as_built, _ = search(as_built, sets)
        beam = Beam(as_built.wall())
    fits = fit_surveys([beam] * len(names), sets, names)
    fit = WallFit.around(as_built, beam, fits)

    misfit, suspects = _checked(fit, sets, fits, names)
    pressure_uncertainty, vague, too_small = _judge_pressure(fit, fits, names)
    bending = bending_of(fit, readings, names)
    misfit |= bending.unloaded

    # The rest is in the user's terms: gauges in the order given, and an axis of surveys only if there was one.
    has_survey_axis = any(np.asarray(each.values).ndim == 2 for each in readings)
    surveys = slice(None) if has_survey_axis else 0
    numbers = range(len(readings))
    misses = [
        misses_of(readings[number], sets[number], fit.estimate, suspects[number], noise_of(number, fits))
        for number in numbers
    ]
    as_built_band = as_built.band(deviations_for(0.95))
    return InverseResult(
        names=names,
        depth=np.unique(beam.nodes),
        prop_forces=fit.value(fit.at_props)[:, surveys],
        prop_band=fit.band(fit.at_props)[:, :, surveys],
        prop_depths=as_built.centre[1:],
        prop_depth_band=as_built_band[:, 1:],
        stiffness_factor=float(as_built.centre[0]),
        stiffness_factor_band=as_built_band[:, 0],
        pressure_uncertainty=pressure_uncertainty[surveys],
        pressure_determined=(~vague & ~misfit & (pressure_uncertainty <= DETERMINED))[surveys],
        noise=np.array([each.noise[surveys] for each in misses]),
        residuals=tuple(np.ma.masked_invalid(each.residuals[:, surveys]) for each in misses),
        suspects=tuple(each.suspects[:, surveys] for each in misses),
        probe_errors=tuple(probe_errors(sets[number], number, fits, surveys) for number in numbers),
        gauge_errors=tuple(gauge_errors(sets[number], number, fits, surveys) for number in numbers),
        largest_curvature=bending.largest_curvature[surveys],
        cracked=tuple(bending.cracked) if has_survey_axis else bending.cracked[0],
        _plain_strain=bending.plain_strain,
        _means=tuple(sets[number].stretches and (sets[number].place, sets[number].values) for number in numbers),
        _moved_by_shear=moved_by_shear(fit, fits, readings, names),
        _readings=tuple(readings),
        _fit=fit,
        _vague=vague,
        _too_small=too_small,
        _misfit=misfit,
    )


def _checked(
    fit: WallFit, sets: Sequence[Gauges], fits: Sequence[SurveyFit], names: Sequence[str]
) -> tuple[Mask, list[Mask]]:
    """Warn of all that the readings contradict. Return the surveys that the model does not fit, and the suspects."""
    wall = fit.beam.wall
    for number, gauges in enumerate(sets):
        warn_of_doubtful_errors(gauges, number, fits)
    misfit = warn_of_ends(wall, fits, names)
    misfit |= warn_of_misfit(sets, fits, names)
    suspects = find_suspects(sets, fits, names)
    misfit |= warn_of_spikes(fit, names)
    is_probe_alone = all(each.accumulating and each.noise is None for each in sets)
    if is_probe_alone:
        misfit |= warn_of_unnamed_reactions(fits, names)
    if misfit.any() or not is_probe_alone:  # such a probe cannot place a prop, unless the fit is already in trouble
        has_suspects = any(marks.any() for marks in suspects)
        misfit |= warn_of_misplaced_props(
            fit.as_built.drawn, wall, without(sets, suspects), [] if has_suspects else fits
        )
    return misfit, suspects


def _judge_pressure(fit: WallFit, fits: Sequence[SurveyFit], names: Sequence[str]) -> tuple[Floats, Mask, Mask]:
    """For each survey, the pressure's uncertainty, whether the pressure means nothing, and whether the moment does too.

    From deflections it often does, so only what is worse than that is warned of here.
    """
    depth = fit.beam.nodes[::5]

    def uncertainty_of(quantity: str) -> Floats:
        rows = Rows(quantity, depth)
        return uncertainty(fit.value(rows), fit.deviation(rows))

    of_pressure = uncertainty_of("pressure")
    too_few = has_too_few_readings(fits, len(depth))
    if too_few.any():
        warn(f"the readings cannot determine the pressure{in_surveys(too_few, names)}: there are too few gauges")
    too_small = ~too_few & (of_pressure > VAGUE)
    too_small &= uncertainty_of("moment") > VAGUE
    if too_small.any():
        warn(
            f"the readings cannot determine the pressure{in_surveys(too_small, names)}, nor even the bending moment: "
            "the movement is too small for their noise"
        )
    return of_pressure, too_few | (of_pressure > VAGUE), too_small
