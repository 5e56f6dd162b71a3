"""An inclinometer's gauges, with the errors that each of its surveys shows."""

import math
from collections import deque

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.errors import warn
from soilpress._shared.numerics.parallel import progress
from soilpress.inverse._estimation.beam import Beam
from soilpress.inverse._estimation.gauges import Gauges, Mask, check_patterns, gap_patterns, steps_of
from soilpress.inverse._estimation.step_errors import FEWEST_SPARE, Casing, StepErrors
from soilpress.inverse._model.readings import Readings, survey_count

MOST_STEPS = 600
_MOST_MODELS = 400
"""With more surveys than this, only so many are sure of their own errors. The rest share any that explain them."""
_MODELS_TRIED = 30


def with_own_errors(beam: Beam, readings: Readings, gauges: Gauges) -> Gauges:
    """Return the gauges with the errors of each survey, unless the user has stated the noise."""
    if not gauges.accumulating or readings.has_stated_noise:
        return gauges
    if len(gauges.place) > MOST_STEPS:
        warn(f"{gauges.label} has over {MOST_STEPS} steps, so their errors are taken as white: the bands may be narrow")
        return gauges
    surveys = gauges.values.shape[1]
    floors = checksum_noise(readings)
    patterns = check_patterns(gap_patterns([gauges], np.arange(surveys)))
    unknowns = beam.unknowns({"deflection"}, forces_follow_pressure=True)
    found: dict[int, StepErrors] = {}
    with progress("errors", surveys) as advance:
        for alike in patterns:
            present = ~np.isnan(gauges.values[:, alike[0]])
            if present.sum() < unknowns.free.shape[1] + FEWEST_SPARE:
                continue
            design = steps_of(gauges.design, present)
            curvature = _baseline_curvature(readings, gauges, present)
            casing = Casing(unknowns, design, gauges.place[present], gauges.lengths(present), curvature)
            recent: deque[StepErrors] = deque(maxlen=_MODELS_TRIED)
            for number, survey in enumerate(alike):
                steps = steps_of(gauges.values[:, survey], present)
                shared = (each for each in recent if each.explains(steps - casing.known))
                errors = next(shared, None) if number % math.ceil(surveys / _MOST_MODELS) else None
                if errors is None:
                    errors = casing.errors_of(steps, np.nan_to_num(floors[survey]))
                    recent.appendleft(errors)
                found[survey] = errors
                advance()
    if not found:
        return gauges
    usual = np.median([math.hypot(each.white, each.alike) for each in found.values()])
    return gauges._replace(noise=np.full(len(gauges.place), usual), own_errors=found)


def checksum_noise(readings: Readings) -> Floats:
    """Return the noise of a step that the checksums show in each survey, or NaN."""
    by_name = dict(readings._origin.checksum_noise)
    pooled = np.nan if readings._origin.pooled_noise is None else readings._origin.pooled_noise
    names = readings.names or [""] * survey_count(readings)
    return np.array([by_name.get(name, pooled) for name in names])


def _baseline_curvature(readings: Readings, gauges: Gauges, present: Mask) -> Floats | None:
    """Return the first and second rates of change of the baseline's steps, for the steps that are present."""
    if readings._origin.baseline is None:
        return None
    depth, steps = readings._origin.baseline
    known = ~np.isnan(steps)
    shape = np.interp(gauges.place, depth[known], steps[known])
    first = np.gradient(shape, gauges.place)
    second = np.pad(
        2 * np.diff(np.diff(shape) / np.diff(gauges.place)) / (gauges.place[2:] - gauges.place[:-2]), 1, "edge"
    )
    return np.asarray(np.add.reduceat(np.column_stack([first, second]), np.flatnonzero(present)))
