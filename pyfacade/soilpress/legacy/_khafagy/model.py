"""Influence matrices: that of Khafagy's strip, and the checks that any must pass."""

import numpy as np
from numpy.typing import ArrayLike

from soilpress import _core
from soilpress._shared import checks as check
from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError, warn
from soilpress.legacy._gauss import MAX_ORDER

MAX_GAUGES = 20_000
# Beyond this, strains read to four digits may leave no digit of the loads.
_BADLY_CONDITIONED = 1e4


def strip_influence(
    gauges: ArrayLike, loads: ArrayLike, supports: ArrayLike, stiffness: float, thickness: float
) -> Floats:
    """Find the influence matrix of a strip on two temporary simple supports.

    Parameters
    ----------
    gauges : array_like
        The gauges' positions along the strip.
    loads : array_like
        Those of the unit loads.
    supports : pair of float
        Those of the supports. If the real loads balance, these carry nothing and may stand anywhere.
    stiffness : float
        The bending stiffness, EI.
    thickness : float
        The strip's thickness.

    Returns
    -------
    ndarray
        Strain (not microstrain) per unit load, with a row for each gauge. It is on the face away from the loads,
        and tension is positive.

    Examples
    --------
    >>> 1e6 * strip_influence([15], [15, 45], (0, 300), stiffness=7168, thickness=0.76).round(6)
    array([[755., 676.]])
    """
    gauges = check.array("gauges", gauges, 1)
    loads = check.array("loads", loads, 1)
    supports = check.array("supports", supports, 1)
    check.integer("the number of gauges", len(gauges), 1, MAX_GAUGES)
    check.integer("the number of loads", len(loads), 1, MAX_ORDER)
    if len(supports) != 2 or supports[0] == supports[1]:
        raise InputError("supports must be two different positions")
    per_moment = check.positive("thickness", thickness) / 2 / check.positive("stiffness", stiffness)
    return np.asarray(per_moment * _core.beam_strip_moments(gauges, loads, supports))


def checked_layout(influence: ArrayLike) -> tuple[Floats, float]:
    """The matrix and its condition number, if the gauges can tell the loads apart."""
    matrix = check.array("influence", influence, 2)
    gauges, loads = matrix.shape
    check.integer("the number of loads in influence", loads, 1, MAX_ORDER)
    check.integer("the number of gauges in influence", gauges, loads, MAX_GAUGES)
    _check_felt(matrix)

    singular_values = np.linalg.svd(matrix, compute_uv=False)
    largest = singular_values[0]
    least = singular_values[-1]
    if least * _BADLY_CONDITIONED < largest:
        by_gauge, _, by_load = np.linalg.svd(matrix, full_matrices=False)
        cause = f"the gauges ({_chief(by_gauge[:, -1])}) add too little to tell the loads ({_chief(by_load[-1])}) apart"
        if least < 1e-14 * largest:
            raise InputError(f"influence is singular: {cause}")
        warn(f"the layout is badly conditioned (condition number {largest / least:.2g}): {cause}")
    return matrix, float(largest / least)


def _check_felt(matrix: Floats) -> None:
    """Every load must strain some gauge. A gauge that no load strains is only doubtful, if enough others remain."""
    gauges, loads = matrix.shape
    felt = np.abs(matrix) > 1e-13 * np.abs(matrix).max()
    unfelt = np.flatnonzero(~felt.any(axis=0))
    if len(unfelt):
        raise InputError(f"influence: no gauge feels load {unfelt[0] + 1} (counting from 1)")
    idle = np.flatnonzero(~felt.any(axis=1))
    if len(idle):
        message = f"influence: gauge {_listed(idle)} (counting from 1) feels no load, as at a support or a free end"
        if gauges - len(idle) < loads:
            raise InputError(message)
        warn(message)


def _chief(weights: Floats) -> str:
    """The numbers of the entries that make up most of a singular vector."""
    sizes = np.abs(weights)
    return _listed(np.flatnonzero(sizes > 0.3 * sizes.max()))


def _listed(indices: Integers) -> str:
    shown = ", ".join(str(index + 1) for index in indices[:8])
    return f"{shown}, ..." if len(indices) > 8 else shown
