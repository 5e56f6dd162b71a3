"""Plane geometry of chains of pieces. A piece is a row: x and depth of each end, and the angle turned between them.

Points are complex, x + i depth. Turning is clockwise as drawn, and a piece's normal is -i times its tangent.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from soilpress import _core
from soilpress._shared.checks import Floats

Points: TypeAlias = NDArray[np.complex128]
Flags: TypeAlias = NDArray[np.bool_]


def join(starts: Points | Floats | list[complex], ends: ArrayLike, turns: ArrayLike = 0) -> Floats:
    """Return the pieces that run from `starts` to `ends`."""
    pieces = np.empty((len(starts), 5))
    points = pieces[:, :4].view(complex)
    points[:, 0] = starts
    points[:, 1] = ends
    pieces[:, 4] = turns
    return pieces


def split(pieces: Floats) -> tuple[Points, Points, Floats]:
    """Return the start, the end and the turn of each piece."""
    points = np.array(pieces[:, :4], order="C").view(complex)
    return points[:, 0], points[:, 1], pieces[:, 4]


def depths(pieces: Floats) -> Floats:
    """Return a view of the depths of each piece's two ends."""
    return pieces[:, 1:4:2]


def lengths(pieces: Floats) -> Floats:
    start, end, turn = split(pieces)
    return np.asarray(np.abs(end - start) / _chord_over_arc(turn))


def _chord_over_arc(turn: Floats) -> Floats:
    return np.sinc(turn / (2 * np.pi))


def along(pieces: Floats, fraction: Floats | float) -> tuple[Points, Points]:
    """Return the point and the unit tangent at a fraction of each piece. The pieces run along the last axis."""
    start, end, turn = split(pieces)
    chord = end - start
    share = fraction * _chord_over_arc(fraction * turn) / _chord_over_arc(turn)
    point = start + chord * share * np.exp(0.5j * turn * (fraction - 1))
    tangent = chord / np.abs(chord) * np.exp(1j * turn * (fraction - 0.5))
    return point, tangent


def tangents(pieces: Floats) -> tuple[Points, Points]:
    """Return the unit tangents at the start of each piece, and at its end."""
    start, end, turn = split(pieces)
    at_middle = (end - start) / np.abs(end - start)
    half_turn = np.exp(0.5j * turn)
    return at_middle / half_turn, at_middle * half_turn


def nearest(pieces: Floats, points: Points) -> tuple[Points, Points]:
    """Return the chain's closest point to each of `points`, and its unit tangent there."""
    closest, tangent = _core.rigid_nearest(pieces.T, points)
    return closest, tangent


def encloses(pieces: Floats, points: Points) -> Flags:
    """Return whether a closed chain winds around each point."""
    start, end, turn = split(pieces)
    across_chord = (end - points[:, None]) * np.conj(start - points[:, None])
    # Turning by half the arc's angle puts the jump of `angle` on the arc, in place of its chord.
    subtended = np.angle(across_chord * np.exp(-0.5j * turn)) + turn / 2
    return np.asarray(np.abs(subtended.sum(axis=1)) > np.pi)


def well_inside(pieces: Floats) -> complex:
    """Return a point inside a closed chain and clear of it: the best of several behind the longest piece."""
    length = lengths(pieces)
    middle, tangent = along(pieces[[length.argmax()]], 0.5)
    distances = length.sum() / 2.0 ** np.arange(2, 24)
    points = middle + 1j * tangent * distances
    closest, _ = nearest(pieces, points)
    clearance = np.abs(closest - points) * encloses(pieces, points)
    return complex(points[clearance.argmax()])


def outline(pieces: Floats) -> Points:
    """Return vertices that follow the chain to within 4e-5 of any arc's radius."""
    start, end, turn = split(pieces)
    if not turn.any():
        return np.concatenate([start, end[-1:]])
    steps = np.maximum(np.ceil(np.degrees(np.abs(turn))), 1).astype(int)
    fractions = np.concatenate([np.arange(count) / count for count in steps])
    vertices, _ = along(np.repeat(pieces, steps, axis=0), fractions)
    return np.concatenate([vertices, end[-1:]])


def on_surface(pieces: Floats) -> list[tuple[float, float]]:
    """Return the left and right x of each piece that lies on the surface."""
    return [
        (min(x0, x1), max(x0, x1)) for x0, depth0, x1, depth1, turn in pieces.tolist() if depth0 == depth1 == turn == 0
    ]


def gaps(first: Points, second: Points) -> Floats:
    """Return the distance from each side of one chain of vertices to each side of another; zero where they cross."""
    to_second, second_straddles = _from_sides(first, second)
    to_first, first_straddles = _from_sides(second, first)
    crossing = second_straddles & first_straddles.T
    return np.where(crossing, 0, np.minimum(to_second, to_first.T))


def _from_sides(chain: Points, other: Points) -> tuple[Floats, Flags]:
    """From each side of `chain` (rows), return the distance to the nearer end of each side of `other` (columns).

    Also return whether those two ends lie on opposite sides of its line.
    """
    side = np.diff(chain)[:, None]
    local = (other - chain[:-1, None]) / side
    distance = np.abs((local - np.clip(local.real, 0, 1)) * side)
    height = np.where(np.abs(local.imag) > 1e-9, local.imag, 0)  # or rounding makes collinear sides cross
    straddles = height[:, 1:] * height[:, :-1] < 0
    return np.minimum(distance[:, 1:], distance[:, :-1]), straddles


def corners(pieces: Floats) -> Floats:
    """Return the angle turned at the start of each piece, coming from the one before (for the first, the last)."""
    leaving, arriving = tangents(pieces)
    return np.angle(leaving / np.roll(arriving, 1))


def rounded(pieces: Floats, which: Flags) -> Floats:
    """Put an arc in place of the corner at the start of `which` straight pieces, from half way along the shorter."""
    start, end, _ = split(pieces)
    length = lengths(pieces)
    tangent, _ = tangents(pieces)
    cut_at_start = np.where(which, np.minimum(length, np.roll(length, 1)) / 2, 0)
    cut_at_end = np.roll(cut_at_start, -1)
    remains = length - cut_at_start - cut_at_end > 1e-6 * length
    new_start = start + cut_at_start * tangent
    new_end = np.where(remains, end - cut_at_end * tangent, new_start)
    arcs = join(np.roll(new_end, 1), new_start, corners(pieces))
    lines = join(new_start, new_end)
    in_turn = np.stack([arcs, lines], axis=1)
    return np.asarray(in_turn[np.column_stack([which, remains])])
