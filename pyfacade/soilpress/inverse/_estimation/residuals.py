"""The readings less the fit, gauge by gauge, in the order in which they were given."""

from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import Floats
from soilpress.inverse._estimation.gauges import Gauges, Mask
from soilpress.inverse._estimation.stretches import Stretches
from soilpress.inverse._estimation.wall_fit import Estimate, Rows
from soilpress.inverse._estimation.wall_gauges import depth_order, pairing_gain
from soilpress.inverse._model.readings import Readings


class Misses(NamedTuple):
    """Of one set. The last axis of each is the survey."""

    residuals: Floats
    suspects: Mask
    noise: Floats
    """Of a single gauge."""


def misses_of(readings: Readings, gauges: Gauges, estimate: Estimate, suspects: Mask, noise: Floats) -> Misses:
    """The `suspects` and the `noise` are those of the `gauges`, which may be means of the readings."""
    order = depth_order(readings)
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
    return Misses(missed[given_order], suspects[given_order], noise * pairing_gain(readings))


def _worst_within(stretches: Stretches, is_suspect: Mask, missed: Floats) -> Mask:
    """Mark the readings that make each suspect stretch so: those that miss by at least half as much as its worst."""
    size = np.nan_to_num(np.abs(missed))
    least = np.where(is_suspect, np.maximum.reduceat(size, stretches.starts) / 2, np.inf)
    return np.asarray(size > np.repeat(least, stretches.counts, axis=0))
