"""A wall's readings and measured prop forces, as gauges on its beam."""

import numpy as np

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats, Integers
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.beam import Beam
from soilpress.inverse._estimation.gauges import Gauges
from soilpress.inverse._estimation.stretches import Stretches, readings_per_stretch
from soilpress.inverse._model.readings import Readings, quantity_read, survey_count
from soilpress.inverse._model.wall import breaks_of, check_on_wall


def gauges_of(beam: Beam, readings: Readings, number: int) -> Gauges:
    """The set `readings[number]`, in order of depth. A layout without values reads zero."""
    label = f"readings[{number}] ({readings.kind})"
    order = depth_order(readings)
    depth = np.asarray(readings.depth)[order]
    check_on_wall(beam.wall, depth, f"{label}: ")
    values = np.zeros(len(depth)) if readings.values is None else np.asarray(readings.bending)
    values = values.reshape(len(depth), -1)[order]
    gauges = Gauges(label, depth, values, None, *quantity_read(readings), readings.errors == "accumulating")
    if readings.has_stated_noise:
        return gauges._replace(noise=np.asarray(readings.noise)[order] / pairing_gain(readings))
    if gauges.accumulating:
        gauges = gauges._replace(
            checksum_noise=checksum_noise(readings), baseline_rates=_baseline_rates(readings, depth)
        )
    elif (size := readings_per_stretch(depth, values)) > 1:
        stretches = Stretches.of(depth, size, breaks_of(beam.wall))
        gauges = gauges._replace(values=stretches.means(values), place=stretches.middles, stretches=stretches)
    if readings.kind not in ("deflection", "slope"):
        return gauges
    wall = beam.wall
    held_ends = [end for end, kind in ((0, wall.head), (wall.length, wall.toe)) if kind != "free"]
    tests_ends = np.abs(gauges.place[:, None] - held_ends).min(axis=1, initial=np.inf) < tuning.END_LENGTH * wall.length
    tests_ends[-1] |= gauges.accumulating  # the last step is the foot's own movement
    return gauges._replace(tests_ends=tests_ends)


def depth_order(readings: Readings) -> Integers:
    return np.argsort(readings.depth, kind="stable")


def pairing_gain(readings: Readings) -> float:
    """The noise of one gauge, over that of half the difference of a pair."""
    return 1 if readings.opposite is None else 2**0.5


def load_cells(beam: Beam, surveys: int) -> list[Gauges]:
    """A set of one gauge for each prop whose force is measured."""
    cells = []
    for number, prop in enumerate(beam.props):
        if prop.noise is None:
            continue
        forces = check.broadcast(f"props[{number}].force", prop.force, (surveys,), gaps=True)
        label = f"the force of props[{number}]"
        cells.append(Gauges(label, np.array([number], float), np.array([forces]), np.array([prop.noise]), "prop"))
    return cells


def checksum_noise(readings: Readings) -> Floats:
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
