"""Pressure on a wall from its readings."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats, Mask
from soilpress._shared.errors import InputError, recorded, warn
from soilpress._shared.numerics.blas_threads import one_blas_thread
from soilpress._shared.results.calculation import Provenance
from soilpress.inverse._bending import bending_of, moved_by_shear
from soilpress.inverse._datum import datums_of, foot_movement
from soilpress.inverse._dimensions import dimension_of
from soilpress.inverse._estimation.fit.doubts import (
    find_suspects,
    warn_of_misfit,
    warn_of_unnamed_reactions,
    without,
)
from soilpress.inverse._estimation.fit.gauges import Gauges
from soilpress.inverse._estimation.fit.survey_fit import SurveyFit, by_survey, fit_surveys, noise_of
from soilpress.inverse._estimation.tuning import FEWEST_FOR_ROUGHNESS, VAGUE
from soilpress.inverse._estimation.wall.as_built import AsBuilt, beams_of, search
from soilpress.inverse._estimation.wall.assumptions import warn_of_ends, warn_of_misplaced_props, warn_of_spikes
from soilpress.inverse._estimation.wall.beam import Beam
from soilpress.inverse._estimation.wall.elements import ELEMENTS, elements_of
from soilpress.inverse._estimation.wall.wall_fit import Rows, WallFit, deviations_for, uncertainty
from soilpress.inverse._estimation.wall.wall_gauges import gauges_of, load_cells, misses_of
from soilpress.inverse._found_errors import gauge_errors, probe_errors, warn_of_doubtful_errors
from soilpress.inverse._key_figures import DETERMINED
from soilpress.inverse._model.construction import Construction
from soilpress.inverse._model.readings import Readings, checked_sets
from soilpress.inverse._model.surveys import (
    in_one_order,
    in_surveys,
    survey_names,
    survey_times,
    warn_of_doubtful_pairs,
)
from soilpress.inverse._model.wall import Wall, breaks_of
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
    drawn = Construction.of(wall, names, survey_times(readings, names))
    warn_of_doubtful_pairs(drawn, readings, names)
    sets = [gauges_of(drawn, each, number) for number, each in enumerate(readings)] + load_cells(drawn)

    def fitted(construction: Construction) -> list[SurveyFit]:
        surveys = drawn.order if drawn.remembers else np.arange(len(names))
        return fit_surveys(beams_of(construction), sets, names, surveys, in_turn=drawn.remembers)

    as_built = AsBuilt.as_drawn(drawn)
    if as_built.may_be_told_by(sets):  # the wall as drawn shows well enough how far it had been bent
        as_built, _ = search(as_built, sets, fitted(drawn) if drawn.remembers else [])
    fits = fitted(as_built.built())
    fit = WallFit.around(as_built, fits)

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
    datums = datums_of(fit.built, fits)
    feet = [foot_movement(readings[number], misses[number].residuals, datums) for number in numbers]
    residuals = [np.ma.masked_invalid(each.residuals + foot) for each, foot in zip(misses, feet, strict=True)]
    as_built_band = as_built.band(deviations_for(0.95))
    return InverseResult(
        names=names,
        depth=_depths(fit.built),
        prop_forces=fit.value(fit.at_props)[:, surveys],
        prop_band=fit.band(fit.at_props)[:, :, surveys],
        prop_depths=as_built.centre[1:],
        prop_depth_band=as_built_band[:, 1:],
        stiffness_factor=float(as_built.centre[0]),
        stiffness_factor_band=as_built_band[:, 0],
        pressure_uncertainty=pressure_uncertainty[surveys],
        pressure_determined=(~vague & ~misfit & (pressure_uncertainty <= DETERMINED))[surveys],
        noise=np.array([each.noise[surveys] for each in misses]),
        residuals=tuple(each[:, surveys] for each in residuals),
        suspects=tuple(each.suspects[:, surveys] for each in misses),
        probe_errors=tuple(probe_errors(sets[number], number, fits, surveys) for number in numbers),
        gauge_errors=tuple(gauge_errors(sets[number], number, fits, surveys) for number in numbers),
        largest_curvature=bending.largest_curvature[surveys],
        cracked=tuple(bending.cracked) if has_survey_axis else bending.cracked[0],
        _plain_strain=bending.plain_strain,
        _means=tuple(sets[number].stretches and (sets[number].place, sets[number].values) for number in numbers),
        _moved_by_shear=moved_by_shear(fit, fits, readings, names),
        _readings=tuple(readings),
        _datums=datums,
        _feet=tuple(feet),
        _fit=fit,
        _vague=vague,
        _too_small=too_small,
        _misfit=misfit,
    )


def _depths(construction: Construction) -> Floats:
    """Return the nodes. If they differ from stage to stage, return even depths and every depth that a stage names."""
    walls = [construction.walls[stage] for stage in np.unique(construction.stages)]
    nodes = [np.unique(elements_of(wall).nodes) for wall in walls]
    if all(np.array_equal(each, nodes[0]) for each in nodes):
        return nodes[0]
    named = [np.ravel(depths) for wall in walls for depths in (wall.jumps, wall.kinks, wall.unloaded, breaks_of(wall))]
    return np.union1d(np.linspace(0, construction.wall.length, ELEMENTS + 1), np.concatenate(named))


def _checked(
    fit: WallFit, sets: Sequence[Gauges], fits: Sequence[SurveyFit], names: Sequence[str]
) -> tuple[Mask, list[Mask]]:
    """Warn of all that the readings contradict. Return the surveys that the model does not fit, and the suspects."""
    wall = fit.built.wall
    for number, gauges in enumerate(sets):
        warn_of_doubtful_errors(gauges, number, fits)
    misfit = warn_of_ends(wall, fits, names)
    misfit |= warn_of_misfit(sets, fits, names)
    suspects = find_suspects(sets, fits, names)
    misfit |= warn_of_spikes(fit, names)
    misfit |= warn_of_unnamed_reactions(fits, names)
    # A probe alone cannot place a prop, unless its force is measured or the fit is already in trouble.
    has_load_cell = any(each.quantity == "prop" for each in sets)
    if has_load_cell or misfit.any() or not all(each.is_probe_alone for each in fits):
        are_whole = not any(marks.any() for marks in suspects)
        misfit |= warn_of_misplaced_props(fit.as_built.drawn, fit.built, without(sets, suspects), fits, are_whole)
    return misfit, suspects


def _judge_pressure(fit: WallFit, fits: Sequence[SurveyFit], names: Sequence[str]) -> tuple[Floats, Mask, Mask]:
    """For each survey, the pressure's uncertainty, whether the pressure means nothing, and whether the moment does too.

    From deflections it often does, so only what is worse than that is warned of here.
    """

    def uncertainty_of(quantity: str, in_stage: WallFit, beam: Beam) -> Floats:
        rows = Rows(quantity, beam.nodes[::5])
        return uncertainty(in_stage.value(rows), in_stage.deviation(rows))

    of_pressure = fit.by_stage(partial(uncertainty_of, "pressure"))
    too_few = by_survey(fits, lambda each: each.spare) < FEWEST_FOR_ROUGHNESS
    if too_few.any():
        warn(f"the readings cannot determine the pressure{in_surveys(too_few, names)}: there are too few gauges")
    too_small = ~too_few & (of_pressure > VAGUE)
    too_small &= fit.by_stage(partial(uncertainty_of, "moment")) > VAGUE
    if too_small.any():
        warn(
            f"the readings cannot determine the pressure{in_surveys(too_small, names)}, nor even the bending moment: "
            "the movement is too small for their noise"
        )
    return of_pressure, too_few | (of_pressure > VAGUE), too_small
