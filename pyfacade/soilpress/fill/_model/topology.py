"""Meshes of quadratic triangles. A side is a row of its start, middle and end, with the soil to its left."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from soilpress import _core
from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError
from soilpress._shared.numerics.supports import pieces_of

Points: TypeAlias = NDArray[np.complex128]
"""Points or vectors as complex numbers, x + iy."""
Mask: TypeAlias = NDArray[np.bool_]

SIDES = np.array([[0, 3, 1], [1, 4, 2], [2, 5, 0]])
QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]
REVERSED = [0, 2, 1, 5, 4, 3]
NO_SIDES = np.zeros((0, 3), int)

_SIMPSON = np.array([1, 4, 1]) / 6
_SLOPES = np.array([[-3, -1, 1], [4, 0, -4], [-1, 1, 3]])
"""Of a side's shape functions (rows) at its nodes (columns)."""


class Located(NamedTuple):
    triangle: Integers
    at: Floats
    """In the triangle's own coordinates."""
    depth: Floats
    """How far inside it the point is, as a share of its size. It is negative outside."""


def near(points: Floats) -> str:
    x, y = points.reshape(-1, 2).mean(axis=0)
    return f"near ({x:.6g}, {y:.6g})"


def as_complex(points: Floats) -> Points:
    return np.asarray(points[..., 0] + 1j * points[..., 1], complex)


def as_pairs(points: Points) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)


def side_keys(start: Integers, end: Integers) -> Integers:
    """Return a number for each side, whichever way it runs."""
    lower = np.minimum(start, end).astype(np.int64)
    return np.asarray((lower << 32) | np.maximum(start, end))


def with_middles(nodes: Floats, corners: Integers) -> tuple[Floats, Integers]:
    """Return the nodes and triangles, with a node added at the middle of each side."""
    starts = corners.ravel()
    ends = np.roll(corners, -1, axis=1).ravel()
    _, first, side = np.unique(side_keys(starts, ends), return_index=True, return_inverse=True)
    middles = (nodes[starts[first]] + nodes[ends[first]]) / 2
    return np.vstack([nodes, middles]), np.hstack([corners, len(nodes) + side.reshape(-1, 3)])


def without_unused(nodes: Floats, triangles: Integers) -> tuple[Floats, Integers, Integers]:
    """Return the nodes that are used, the triangles renumbered, and the new number of each old node, or -1."""
    used = np.bincount(triangles.ravel(), minlength=len(nodes)) > 0
    number = np.where(used, np.cumsum(used) - 1, -1)
    return nodes[used], number[triangles], number


def boundary(triangles: Integers) -> Integers:
    """Return the sides that belong to one triangle only."""
    sides: Integers = triangles[:, SIDES].reshape(-1, 3)
    middles = sides[:, 1]
    return np.asarray(sides[np.bincount(middles)[middles] == 1])


def freedoms_of(nodes: Integers) -> Integers:
    """Return the numbers of x and y of each node in turn, for each row of nodes."""
    freedoms = np.repeat(2 * nodes, 2, axis=-1)
    freedoms[..., 1::2] += 1
    return freedoms


def tangents(nodes: Floats, sides: Integers) -> Points:
    """Return the unit tangents at each side's three nodes, of the circle through them."""
    start, middle, end = as_complex(nodes[sides]).T
    first = middle - start
    second = end - middle
    chord = end - start
    along = np.column_stack([first * chord / second, first * second / chord, second * chord / first])
    return np.asarray(along / np.abs(along))


def steps(nodes: Floats, sides: Integers) -> Points:
    """Return the weights of each side's three nodes in an integral over dx + i dy."""
    return np.asarray(as_complex(nodes[sides]) @ _SLOPES * _SIMPSON)


def supports(nodes: Floats, fixed: Integers, rollers: Integers) -> tuple[Integers, Floats]:
    """Return the nodes that are held, and the directions, from sides that are fixed or that slide along themselves."""
    held = np.concatenate([fixed.ravel(), fixed.ravel(), rollers.ravel()])
    across_rollers = 1j * tangents(nodes, rollers).ravel()
    across = np.concatenate([np.ones(fixed.size), np.full(fixed.size, 1j), across_rollers])
    return held, as_pairs(across)


def chained(nodes: Floats, sides: Integers) -> Integers:
    """Return the sides of a barrel in order along it, from its free end if it has one."""
    if not len(sides):
        return sides
    starting_at = {start: side for side, start in enumerate(sides[:, 0].tolist())}
    has_predecessor = np.isin(sides[:, 0], sides[:, 2])
    node = int(sides[has_predecessor.argmin(), 0])
    order = []
    while node in starting_at:
        order.append(starting_at.pop(node))
        node = int(sides[order[-1], 2])
    if len(order) < len(sides):
        stray = np.delete(sides, order, axis=0)[0]
        raise InputError(f"the barrel must be one unbroken curve, but a part {near(nodes[stray])} is not on it")
    return sides[order]


def resting(triangles: Integers, firm: Mask) -> Mask:
    """Return which triangles are joined, side to side, to a side whose middle node is `firm`."""
    piece = pieces_of(triangles[:, :3])
    touches = firm[triangles[:, 3:]].any(axis=1)
    return np.asarray(np.bincount(piece, touches)[piece] > 0)


def lifts_by_height(nodes: Floats, triangles: Integers, tops: Floats, ground: Mask, fixed: Integers) -> Integers:
    """Return each triangle's lift: that of its centre, or the first after it in which it has a side to rest on.

    The `ground` is in lift 0.
    """
    centres = nodes[triangles[:, :3], 1].mean(axis=1)
    lift = np.where(ground, 0, np.searchsorted(tops[:-1], centres) + 1)
    firm = np.zeros(len(nodes), bool)
    firm[fixed[:, 1]] = True
    firm[triangles[ground, 3:]] = True
    for number in range(1, len(tops)):
        new = np.flatnonzero(lift == number)
        if len(new):
            rests = resting(triangles[new], firm)
            lift[new[~rests]] += 1
            firm[triangles[new[rests], 3:]] = True
    return lift


def locate(corners: Floats, points: Floats) -> Located:
    """Find the triangle, among those with the six `corners` each, that holds each point or comes nearest to it."""
    upward = np.argsort(points[:, 1])
    triangle, at, depth = _core.fill_locate(points[upward].T, corners.T)
    back = np.argsort(upward)
    return Located(triangle[back], at.T[back], depth[back])
