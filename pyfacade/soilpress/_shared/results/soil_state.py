"""The state of the soil at points, in the one form that `rigid` and `fill` share."""

from typing import NamedTuple

from soilpress._shared.checks import Floats


class SoilState(NamedTuple):
    """Stress and movement, with x to the right and y upward. Each has the shape of the points.

    The stresses are the usual tensor negated, so compression is positive, and `xy` is positive where the soil above
    a level plane drags the soil below it to the left.
    """

    xx: Floats
    yy: Floats
    xy: Floats
    ux: Floats
    """With `uy`, the movement to the right and upward."""
    uy: Floats
