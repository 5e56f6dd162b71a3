"""Khafagy's method of 1979: loads from strains, through a matrix of influence coefficients."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from soilpress import _core
from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, SingularMatrixError, warn
from soilpress._shared.results.result import FilePath
from soilpress.legacy._gauss import gauss
from soilpress.legacy._khafagy.cards import read_problems
from soilpress.legacy._khafagy.model import checked_layout
from soilpress.legacy._khafagy.results import HatemResult, HatemSolve, KhafagyResult, SecondTrial

TOLERANCE = 1e-4  # what the listing hands to FPMGESOL
REPLACED_ROWS = (8, 10)


def khafagy(influence: ArrayLike, strains: ArrayLike) -> KhafagyResult:
    """Solve eq. 5, where `influence[i, j]` is the strain at gauge i under a unit load j.

    `strains` has a value for each gauge, or a column for each load case. Loads come back in the unit and
    the direction of the unit loads. With more gauges than loads the fit is by least squares.

    >>> khafagy([[2, 1], [1, 2]], [4, 5]).loads
    array([1., 2.])
    """
    matrix, condition = checked_layout(influence)
    readings = check.array("strains", strains, 1, 2)
    if len(readings) != len(matrix) or not readings.size:
        raise InputError(f"strains must have {len(matrix)} rows, one a gauge, not the shape {readings.shape}")
    if matrix.shape[0] == matrix.shape[1]:
        loads = gauss(matrix, readings).x
    else:
        loads = np.asarray(np.linalg.lstsq(matrix, readings)[0], float)
    return KhafagyResult(loads, readings - matrix @ loads, condition)


def influence_inverse(influence: ArrayLike) -> Floats:
    """The matrix that turns strains into loads, a row at a time as in eq. 9.

    >>> influence_inverse([[2, 0], [1, 1]]) @ [2, 3]
    array([1., 2.])
    """
    matrix, _ = checked_layout(influence)
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"influence must be square to have an inverse, not of shape {matrix.shape}")
    return gauss(matrix.T, np.eye(len(matrix))).x.T.copy()


def second_trial(influence: Callable[[Floats], ArrayLike], edges: ArrayLike, strains: ArrayLike) -> SecondTrial:
    """Solve with a load at the middle of each segment, then with each at the centroid of its pressure.

    `influence(positions)` gives the matrix for loads at those positions, `edges` bound the segments, and
    `strains` is one load case.

    >>> from soilpress.legacy import strip_influence
    >>> def strip(positions):
    ...     return strip_influence([1, 2, 3], positions, (0, 4), stiffness=1, thickness=2)
    >>> second_trial(strip, [0, 1, 2, 3], strip([2 / 3, 14 / 9, 38 / 15]) @ [1, 3, 5]).positions.round(2)
    array([0.58, 1.54, 2.54])
    """
    edges = check.array("edges", edges, 1)
    strains = check.array("strains", strains, 1)
    if len(edges) < 2 or np.diff(edges).min() <= 0:
        raise InputError("edges must be two or more increasing positions")
    if not callable(influence):
        raise InputError("influence must be a function of the loads' positions")
    middles = (edges[:-1] + edges[1:]) / 2
    first = khafagy(influence(middles), strains)
    if len(first.loads) != len(edges) - 1:
        raise InputError(f"influence must return a column for each of the {len(edges) - 1} segments")
    positions = _core.beam_centroids(first.loads, edges)
    second = khafagy(influence(positions), strains)
    return SecondTrial(second.loads, second.residuals, second.condition, positions, first)


def hatem(deck: FilePath) -> HatemResult:
    """Solve A x + c = 0 twice for each problem in a file of cards. With c as minus the strains, x is the loads.

    >>> first, second = hatem("legacy_listings/khafagy-1979/strip.dat").solves
    >>> (1000 * first.x[:3]).round(2)  # mN
    array([-1.89, -4.43, -8.05])
    """
    solves = []
    for number, (place, rows, spare_rows) in enumerate(read_problems(deck), 1):
        solves.append(_hatem_pass(place, number, 1, rows))
        replaced = [row - 1 for row in REPLACED_ROWS if row <= len(rows)]
        if replaced and not spare_rows.any():
            warn(f"{place}: problem {number} has blank spare rows, so its second pass is left out")
            continue
        second = rows.copy()
        second[replaced] = spare_rows[: len(replaced)]
        solves.append(_hatem_pass(place, number, 2, second))
    return HatemResult(tuple(solves))


def _hatem_pass(place: str, problem: int, trial: int, rows: Floats) -> HatemSolve:
    matrix = rows[:, :-1]
    constants = rows[:, -1]
    try:
        x = gauss(matrix, -constants, TOLERANCE).x
    except SingularMatrixError as error:
        error.args = (f"{place}: in pass {trial} of problem {problem}, {error}",)
        raise
    return HatemSolve(problem, trial, rows, x, -constants - matrix @ x)
