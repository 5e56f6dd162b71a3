"""A wall's readings and measured prop forces, as gauges on its beam."""

from collections.abc import Sequence
from functools import cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from soilpress._shared import checks as check
from soilpress._shared.checks import Integers
from soilpress._shared.errors import InputError
from soilpress.inverse._estimation.beam import Beam
from soilpress.inverse._estimation.estimate import Estimate, estimate
from soilpress.inverse._estimation.gauges import Gauges
from soilpress.inverse._estimation.prior import Unknowns
from soilpress.inverse._model.readings import Readings, quantity_read
from soilpress.inverse._model.wall import Wall


class DrawnFit(NamedTuple):
    """The fit of one wall, whose stiffness and depths are taken as exact."""

    beam: Beam
    readings: Sequence[Readings]
    sets: Sequence[Gauges]
    """The gauges of `readings`, then the load cells."""
    names: Sequence[str]
    estimate: Estimate

    def redrawn(self, wall: Wall, checked: bool = True) -> "DrawnFit":
        """The fit of the same values on a wall with other depths or another stiffness."""
        beam = Beam(wall)
        sets = [
            self.sets[number]._replace(design=gauges_of(beam, each, number).design)
            for number, each in enumerate(self.readings)
        ]
        return fit_as_drawn(beam, self.readings, sets, self.names, checked)


def gauges_of(beam: Beam, readings: Readings, number: int) -> Gauges:
    """The set `readings[number]`, in order of depth. A layout without values reads zero."""
    label = f"readings[{number}] ({readings.kind})"
    order = depth_order(readings)
    depth = np.asarray(readings.depth)[order]
    quantity, factor = quantity_read(readings)
    try:
        design = beam.rows(quantity, depth)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    design *= factor
    values = np.zeros(len(depth)) if readings.values is None else np.asarray(readings.bending)
    noise = None if readings.noise is None else np.asarray(readings.noise)[order] / pairing_gain(readings)
    accumulating = readings.errors == "accumulating"
    return Gauges(label, design, values.reshape(len(depth), -1)[order], noise, depth, accumulating)


def fit_as_drawn(
    beam: Beam, readings: Sequence[Readings], sets: Sequence[Gauges], names: Sequence[str], checked: bool = True
) -> DrawnFit:
    """Fit the sets, which are the gauges of `readings`, together with the measured forces at the props."""
    unknowns = cache(beam.unknowns)

    def unknowns_for(present: Sequence[bool]) -> Unknowns:
        kinds = frozenset(each.kind for number, each in enumerate(readings) if present[number])
        return unknowns(kinds, any(gauges.own_errors for gauges in compress(sets, present)))

    all_sets = [*sets, *_load_cells(beam, len(names))]
    return DrawnFit(beam, readings, all_sets, names, estimate(all_sets, unknowns_for, names, checked))


def depth_order(readings: Readings) -> Integers:
    return np.argsort(readings.depth, kind="stable")


def pairing_gain(readings: Readings) -> float:
    """The noise of one gauge, over that of half the difference of a pair."""
    return 1 if readings.opposite is None else 2**0.5


def _load_cells(beam: Beam, surveys: int) -> list[Gauges]:
    """A set of one gauge for each prop whose force is measured."""
    cells = []
    for number, prop in enumerate(beam.props):
        if prop.noise is None:
            continue
        forces = check.broadcast(f"props[{number}].force", prop.force, (surveys,), gaps=True)
        cell = Gauges(
            label=f"the force of props[{number}]",
            design=beam.prop_rows[[number]],
            values=np.array([forces]),
            noise=np.array([prop.noise]),
            place=np.array([prop.depth]),
        )
        cells.append(cell)
    return cells
