"""The direct solution of one PSIT solve, by SciPy's sparse LU."""

import ctypes
from typing import TYPE_CHECKING

import numpy as np
from numpy.ctypeslib import as_array

from soilpress._shared.checks import Floats, Integers, Mask

if TYPE_CHECKING:
    from scipy.sparse import csc_array

_FREE = -1  # the restraint of a node without a support


class Equations(ctypes.Structure):
    """The type `equations_request` of psit_api.f90. block_assembly.f90 explains the matrix."""

    _fields_ = (
        ("nodes", ctypes.c_int),
        *((name, ctypes.POINTER(ctypes.c_int)) for name in ("first", "column", "restraint")),
        *((name, ctypes.POINTER(ctypes.c_double)) for name in ("blocks", "flexibility", "loads", "u")),
    )


def solve_directly(request: "ctypes._Pointer[Equations]") -> float:
    """Overwrite `u` at the nodes that relaxation would move, and answer that the run may go on."""
    from scipy.sparse.linalg import splu

    equations = request.contents
    flexibility = as_array(equations.flexibility, (equations.nodes, 2, 2)).T
    moves = np.asarray(flexibility.any(axis=(0, 1)))
    if moves.any():
        basis = _free_movements(as_array(equations.restraint, moves.shape), flexibility, moves)
        stiffness = basis.T @ _stiffness(equations) @ basis
        loads = basis.T @ as_array(equations.loads, (2 * equations.nodes,))
        solution = basis @ splu(stiffness.tocsc()).solve(loads)
        as_array(equations.u, (equations.nodes, 2))[moves] = solution.reshape(-1, 2)[moves]
    return 0.0


def _stiffness(equations: Equations) -> "csc_array":
    """The whole symmetric matrix, for the displacements u1, v1, u2, v2, ..."""
    from scipy import sparse

    size = 2 * equations.nodes
    first = as_array(equations.first, (equations.nodes + 1,)) - 1
    column = as_array(equations.column, (first[-1],)) - 1
    blocks = as_array(equations.blocks, (first[-1], 2, 2)).transpose(0, 2, 1)
    upper = sparse.triu(sparse.bsr_array((blocks, column, first), shape=(size, size)))
    return sparse.csc_array(upper + sparse.triu(upper, 1).T)


def _free_movements(restraint: Integers, flexibility: Floats, moves: Mask) -> "csc_array":
    """A column of displacements for each unknown: two at a free node, and one along a roller's track."""
    from scipy import sparse

    free = np.flatnonzero(moves & (restraint == _FREE))
    rollers = np.flatnonzero(moves & (restraint != _FREE))
    # Any force moves a roller along its track, unless it acts straight across it.
    under_x_force = flexibility[:, 0, rollers]
    under_y_force = flexibility[:, 1, rollers]
    tracks = np.where(under_x_force[0] != 0, under_x_force, under_y_force)

    nodes = np.concatenate([free, free, rollers])
    along_axes = np.repeat(np.eye(2), len(free), axis=1)
    directions = np.hstack([along_axes, tracks / np.hypot(*tracks)])  # (x or y, unknown)
    rows = np.concatenate([2 * nodes, 2 * nodes + 1])
    columns = np.tile(np.arange(len(nodes)), 2)
    return sparse.csc_array((directions.ravel(), (rows, columns)), shape=(2 * len(moves), len(nodes)))
