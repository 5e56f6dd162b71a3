"""Khafagy's method of 1979: loads from strains, through a matrix of influence coefficients."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from soilpress import _core
from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError
from soilpress._shared.results.result import FilePath
from soilpress.legacy._fortran import relay
from soilpress.legacy._gauss import gauss
from soilpress.legacy._khafagy.cards import read_problems
from soilpress.legacy._khafagy.model import checked_layout
from soilpress.legacy._khafagy.results import HatemResult, HatemSolve, KhafagyResult, SecondTrial


def khafagy(influence: ArrayLike, strains: ArrayLike) -> KhafagyResult:
    """Find the loads that explain a set of strains, by eq. 5.

    Parameters
    ----------
    influence : array_like
        Entry `[i, j]` is the strain at gauge i under a unit load j. With spare gauges the fit is by least squares.
    strains : array_like
        A value for each gauge, or a column for each load case.

    Returns
    -------
    KhafagyResult
        The `loads`, in the unit and the direction of the unit loads, with `residuals` and the `condition` number.

    Examples
    --------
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
    """Invert an influence matrix, a row at a time as in eq. 9.

    Parameters
    ----------
    influence : array_like
        A square matrix, as for `khafagy`.

    Returns
    -------
    ndarray
        The matrix that turns strains into loads, with a row for each load.

    Examples
    --------
    >>> influence_inverse([[2, 0], [1, 1]]) @ [2, 3]
    array([1., 2.])
    """
    matrix, _ = checked_layout(influence)
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"influence must be square to have an inverse, not of shape {matrix.shape}")
    return gauss(matrix.T, np.eye(len(matrix))).x.T.copy()


def second_trial(influence: Callable[[Floats], ArrayLike], edges: ArrayLike, strains: ArrayLike) -> SecondTrial:
    """Solve with a load at the middle of each segment, then with each at the centroid of its pressure.

    Parameters
    ----------
    influence : callable
        Given the loads' positions, it returns their matrix.
    edges : array_like
        The increasing positions that bound the segments.
    strains : array_like
        A value for each gauge, of one load case.

    Returns
    -------
    SecondTrial
        The `loads` at their new `positions`, and the `first` trial.

    Examples
    --------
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
    """HATEM: solve A x + c = 0 twice for each problem, the second time with rows 8 and 10 replaced.

    Parameters
    ----------
    deck : path
        A file of cards, or "-" for standard input.

    Returns
    -------
    HatemResult
        Each pass, in `solves`. With c as minus the strains, its `x` is the loads.

    Examples
    --------
    The command `soilpress example strip` copies this deck into the current folder.

    >>> first, second = hatem("strip.dat").solves
    >>> (1000 * first.x[:3]).round(2)  # mN
    array([-1.89, -4.43, -8.05])
    """
    solves = []
    for number, (place, given, spare_rows) in enumerate(read_problems(deck), 1):
        passes, rows, x, residuals, rank, status, text, length = _core.hatem_run(number, given, spare_rows)
        relay(status, text, length, f"{place}: ", rank)
        solves += [HatemSolve(number, k + 1, rows.T[k], x.T[k], residuals.T[k]) for k in range(passes)]
    return HatemResult(tuple(solves))
