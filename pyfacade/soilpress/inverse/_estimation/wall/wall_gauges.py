"""A wall's readings and measured prop forces, as gauges on its beam; and the fit's misses, as readings again."""

from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import Floats, Mask
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.fit.gauges import Gauges
from soilpress.inverse._estimation.fit.stretches import Stretches, readings_per_stretch
from soilpress.inverse._estimation.wall.wall_fit import Estimate, Rows
from soilpress.inverse._model.casing import left_out
from soilpress.inverse._model.construction import Construction
from soilpress.inverse._model.readings import Readings, quantity_read, survey_count
from soilpress.inverse._model.wall import is_off_wall


def gauges_of(construction: Construction, readings: Readings, number: int) -> Gauges:
    """The set `readings[number]`, in order of depth. A layout without values reads zero."""
    label = f"readings[{number}] ({readings.kind})"
    order = np.argsort(readings.depth, kind="stable")
    depth = np.asarray(readings.depth)[order]
    wall = construction.wall
    values = np.zeros(len(depth)) if readings.values is None else np.asarray(readings.bending)
    values = values.reshape(len(depth), -1)[order]
    values[left_out(wall, readings, label)[order]] = np.nan
    gauges = Gauges(label, depth, values, None, *quantity_read(readings), readings.errors == "accumulating")
    if readings.has_stated_noise:
        return gauges._replace(noise=np.asarray(readings.noise)[order] / _pairing_gain(readings))
    if gauges.accumulating:
        rates = _baseline_rates(readings, depth)
        gauges = gauges._replace(checksum_noise=_checksum_noise(readings), baseline_rates=rates)
    elif (size := readings_per_stretch(depth, values)) > 1:
        stretches = Stretches.of(depth, size, construction.breaks)
        gauges = gauges._replace(values=stretches.means(values), place=stretches.middles, stretches=stretches)
    if readings.kind not in ("deflection", "slope"):
        return gauges
    held_ends = [end for end, kind in ((0, wall.head), (wall.length, wall.toe)) if kind != "free"]
    tests_ends = np.abs(gauges.place[:, None] - held_ends).min(axis=1, initial=np.inf) < tuning.END_LENGTH * wall.length
    tests_ends[np.flatnonzero(~is_off_wall(wall, gauges.place))[-1]] |= gauges.accumulating  # the step from the foot
    return gauges._replace(tests_ends=tests_ends)


def _pairing_gain(readings: Readings) -> float:
    """The noise of one gauge, over that of half the difference of a pair."""
    return 1 if readings.opposite is None else 2**0.5


def load_cells(construction: Construction) -> list[Gauges]:
    """A set of one gauge for each prop whose force is measured."""
    return [
        Gauges(f"the force of {construction.label(prop)}", np.full(1, prop), forces[None], np.full(1, noise), "prop")
        for prop, forces, noise in construction.measured_forces()
    ]


def _checksum_noise(readings: Readings) -> Floats:
    """Return the noise of a step that the checksums show in each survey, or NaN."""
    by_name = dict(readings._origin.checksum_noise)
    pooled = np.nan if readings._origin.pooled_noise is None else readings._origin.pooled_noise
    names = readings.names or [""] * survey_count(readings)
    return np.array([by_name.get(name, pooled) for name in names])


def _baseline_rates(readings: Readings, depth: Floats) -> Floats | None:
    """Return the first and second rates of change (columns) of the baseline's steps, if it was read raw."""
    if readings._origin.baseline is None or len(depth) < 3:
        return None
    listed, steps = readings._origin.baseline
    known = ~np.isnan(steps)
    shape = np.interp(depth, listed[known], steps[known])
    second = 2 * np.diff(np.diff(shape) / np.diff(depth)) / (depth[2:] - depth[:-2])
    return np.column_stack([np.gradient(shape, depth), np.pad(second, 1, "edge")])


class Misses(NamedTuple):
    """Of one set. The last axis of each is the survey."""

    residuals: Floats
    suspects: Mask
    noise: Floats
    """Of a single gauge."""


def misses_of(readings: Readings, gauges: Gauges, estimate: Estimate, suspects: Mask, noise: Floats) -> Misses:
    """The `suspects` and the `noise` are those of the `gauges`, which may be means of the readings."""
    order = np.argsort(readings.depth, kind="stable")
    if stretches := gauges.stretches:
        ends = stretches.part_ends
        at_ends = gauges.factor * estimate.value(Rows(gauges.quantity, ends))
        missed = np.asarray(readings.bending).reshape(len(order), -1)[order]
        for column, fitted in zip(missed.T, at_ends.T, strict=True):
            column -= np.interp(stretches.depth, ends, fitted)
        noise = np.sqrt(np.nansum(missed**2, axis=0) / np.maximum((~np.isnan(missed)).sum(axis=0), 1))
        suspects = _worst_within(stretches, suspects, missed)
    else:
        missed = gauges.values - gauges.factor * estimate.value(Rows(gauges.quantity, gauges.place))
    given_order = np.argsort(order)
    return Misses(missed[given_order], suspects[given_order], noise * _pairing_gain(readings))


def _worst_within(stretches: Stretches, is_suspect: Mask, missed: Floats) -> Mask:
    """Mark the readings that make each suspect stretch so: those that miss by at least half as much as its worst."""
    size = np.nan_to_num(np.abs(missed))
    least = np.where(is_suspect, np.maximum.reduceat(size, stretches.starts) / 2, np.inf)
    return np.asarray(size > np.repeat(least, stretches.counts, axis=0))
