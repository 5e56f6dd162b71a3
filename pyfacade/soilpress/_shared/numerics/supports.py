"""Which triangles of a mesh hang together, and whether they are held against every rigid movement."""

import numpy as np

from soilpress import _core
from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError

MAX_PIECES = 1000


def pieces_of(triangles: Integers) -> Integers:
    """Return a label for each triangle, given by its three corners. Triangles that share a side share a label."""
    piece: Integers = _core.mesh_pieces(triangles.max() + 1, triangles.T)
    return piece


def loose_element(points: Floats, triangles: Integers, held: Integers, directions: Floats) -> int | None:
    """Return a triangle that can move without straining any, or None. Point `held[i]` is held along `directions[i]`.

    Triangles that share a side make one rigid piece, and pieces that share a point are hinged there.
    """
    if not len(triangles):
        return None
    piece = pieces_of(triangles)
    count = piece.max() + 1
    if count > MAX_PIECES:
        raise InputError(f"the mesh falls into {count} pieces that share no side; the limit is {MAX_PIECES}")
    restraints = _core.mesh_restraints(points.T, triangles.T, piece, count, held, directions.ravel())
    stiffness, modes = np.linalg.eigh(restraints)
    if stiffness[0] > 1e-12 * max(stiffness[-1], 1):
        return None
    loosest = np.abs(modes[:, 0]).argmax() // 3
    return int(np.argmax(piece == loosest))
