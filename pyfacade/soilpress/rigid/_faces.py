"""The faces of a body's contact, at whose edges the elastic stress is in general unbounded."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from soilpress._shared.checks import Integers
from soilpress._shared.numerics.corners import BLUNT

if TYPE_CHECKING:
    from soilpress.rigid._results import BodyResult

_NEAR_EDGE = 0.05  # of the contact's width or height, whichever is larger


def neighbours(body: "BodyResult") -> Integers:
    """Return each pair of points that follow each other on one face."""
    here = np.arange(len(body.x))
    after = np.roll(here, -1)
    is_smooth = (body.outward * body.outward[after]).sum(axis=1) > np.cos(BLUNT)
    step = np.hypot(body.x[after] - body.x, body.depth[after] - body.depth)
    is_near = step < 2 * (body.length + body.length[after])
    return np.asarray(np.column_stack([here, after])[is_smooth & is_near])


def clear_of_edges(body: "BodyResult") -> NDArray[np.bool_]:
    """Return which points are far enough from the ends of the faces for a peak to be read there."""
    ends = np.bincount(neighbours(body).ravel(), minlength=len(body.x)) < 2
    reach = _NEAR_EDGE * max(np.ptp(body.x), np.ptp(body.depth))
    clear = np.ones(len(body.x), bool)
    for x, depth in zip(body.x[ends], body.depth[ends], strict=True):
        clear &= np.hypot(body.x - x, body.depth - depth) > reach
    if not clear.any():  # every face is short, so take their middles, where the points stand for most
        clear = body.length >= np.quantile(body.length, 0.9)
    return clear
