"""Which triangles of a mesh hang together, and whether they are held against every rigid movement."""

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
    pieces, loose = _core.mesh_loose_triangle(points.T, triangles.T, held, directions.ravel(), MAX_PIECES)
    if pieces > MAX_PIECES:
        raise InputError(f"the mesh falls into {pieces} pieces that share no side; the limit is {MAX_PIECES}")
    return None if loose < 0 else int(loose)
