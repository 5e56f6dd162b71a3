"""The part of an inclinometer's casing that lies off the wall."""

import numpy as np

from soilpress._shared.checks import Mask
from soilpress._shared.errors import InputError
from soilpress.inverse._model.readings import Readings
from soilpress.inverse._model.wall import Wall, check_on_wall, is_off_wall

LONGEST_CASING = 2
"""In lengths of the wall. Depths in feet, taken for metres, would pass it."""


def left_out(wall: Wall, readings: Readings, label: str) -> Mask:
    """Return which of a casing's deflections lie above the head or below the toe. Other readings must be on it."""
    depth = np.asarray(readings.depth)
    is_off: Mask = is_off_wall(wall, depth)
    if readings.errors != "accumulating" or is_off.all():
        is_casing = readings.kind == "deflection" and not is_off.all()
        remedy = '. If they are of a casing that runs past the wall, give errors="accumulating"'
        check_on_wall(wall, depth, f"{label}: ", remedy * is_casing)
    if np.ptp([0, wall.length, depth.min(), depth.max()]) > LONGEST_CASING * wall.length:
        raise InputError(
            f"{label}: the depth {depth[np.abs(depth - wall.length / 2).argmax()]:g} is off the wall, which runs down "
            f"from 0 to {wall.length:g}, by more than a casing would be. Check the unit, or leave those rows out"
        )
    return is_off
