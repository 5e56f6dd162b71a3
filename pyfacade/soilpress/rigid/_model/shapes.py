"""The outlines of bodies."""

import math
from collections.abc import Mapping
from dataclasses import field

import numpy as np
import scipy
from numpy.typing import ArrayLike

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError
from soilpress._shared.results.result import Result, record
from soilpress.rigid._model import curves
from soilpress.rigid._model.curves import Points

MAX_POINTS = 200
CLEARANCE = 1e-4
"""The least gap between things, as a fraction of the smaller one's size."""


@record
class Shape(Result):
    """Made by `strip`, `arc`, `circle`, `box` or `polyline`. An open shape is a thin body with soil on both faces."""

    pieces: Floats
    """A row for each line or arc: x and depth of its two ends, and the radians that it turns clockwise."""
    closed: bool
    centre: tuple[float, float]
    """x and depth of the centroid: of the area if closed, and of the line if open."""
    size: float
    """The diagonal of the box around it."""
    _given: dict[str, object] = field(default_factory=dict, repr=False)
    """The function that made it, as `type`, and its arguments."""

    def _as_input(self) -> dict[str, object]:
        return self._given or self.to_dict()


def strip(width: float, depth: float = 0, x: float = 0, tilt: float = 0) -> Shape:
    """A flat plate centred at (x, depth), turned `tilt` degrees clockwise. At depth 0 it rests on the ground.

    >>> strip(width=2, depth=3, tilt=90).pieces
    array([[0., 2., 0., 4., 0.]])
    """
    tilt = check.number("tilt", tilt, -360, 360)
    width = check.positive("width", width)
    centre = _point(x, depth)
    half = width / 2 * complex(scipy.special.cosdg(tilt), scipy.special.sindg(tilt))
    pieces = curves.join([centre - half], [centre + half])
    given = {"type": "strip", "width": width, "depth": depth, "x": x, "tilt": tilt}
    return _shape(pieces, centre, given, closed=False, detail=width)


def arc(radius: float, depth: float, start: float = -90, end: float = 90, x: float = 0) -> Shape:
    """A thin shell around the centre (x, depth), from `start` to `end` degrees clockwise from the crown.

    >>> arc(radius=1, depth=5).centre
    (0.0, 4.363...)
    """
    start = check.number("start", start, -360, 360)
    end = check.number("end", end, -360, 720)
    if not 0.1 <= end - start <= 359:
        raise InputError(f"an arc's end must be 0.1 to 359 degrees past its start, not {end - start:g}")
    radius = check.positive("radius", radius)
    centre = _point(x, depth)
    points = _around(centre, radius, np.array([start, (start + end) / 2, end]))
    centroid = centre + (points[1] - centre) * np.sinc((end - start) / 360)
    halves = curves.join(points[:-1], points[1:], math.radians(end - start) / 2)
    given = {"type": "arc", "radius": radius, "depth": depth, "start": start, "end": end, "x": x}
    return _shape(halves, centroid, given, closed=False, detail=radius / 1e3)


def circle(radius: float, depth: float, x: float = 0) -> Shape:
    """A pipe with its centre at (x, depth).

    >>> circle(radius=1, depth=5).closed
    True
    """
    radius = check.positive("radius", radius)
    centre = _point(x, depth)
    points = _around(centre, radius, np.array([0.0, 180, 360]))
    halves = curves.join(points[:-1], points[1:], math.pi)
    given = {"type": "circle", "radius": radius, "depth": depth, "x": x}
    return _shape(halves, centre, given, closed=True, detail=radius)


def box(width: float, height: float, depth: float, x: float = 0) -> Shape:
    """A rectangle with its centre at (x, depth). Its top may be flush with the ground.

    >>> box(width=4, height=2, depth=5).centre
    (0.0, 5.0)
    """
    width = check.positive("width", width)
    height = check.positive("height", height)
    centre = _point(x, depth)
    right, down = width / 2, 0.5j * height
    corners = centre + np.array([-right - down, right - down, right + down, -right + down])
    sides = curves.join(corners, np.roll(corners, -1))
    given = {"type": "box", "width": width, "height": height, "depth": depth, "x": x}
    return _shape(sides, centre, given, closed=True, detail=min(width, height))


def polyline(points: ArrayLike, closed: bool = False) -> Shape:
    """Straight sides through (x, depth) points. It is also closed if the last point repeats the first.

    >>> polyline([(-1, 3), (0, 2), (1, 3)]).centre
    (0.0, 2.5)
    """
    pairs = check.array("points", points, 2)
    closed = check.flag("closed", closed)
    if pairs.shape[1] != 2 or not 2 <= len(pairs) <= MAX_POINTS + 1:
        raise InputError(f"points must be 2 to {MAX_POINTS} pairs of x and depth, not of shape {pairs.shape}")
    vertices = pairs[:, 0] + 1j * pairs[:, 1]
    size = _diagonal(vertices)
    if abs(vertices[-1] - vertices[0]) <= 1e-12 * size:
        vertices = vertices[:-1]
        closed = True
    if closed:
        if len(vertices) < 3:
            raise InputError(
                "points must hold at least three different points for a closed shape, or two for an open one"
            )
        vertices = np.append(vertices, vertices[0])
    sides = np.abs(np.diff(vertices))
    if sides.min() <= CLEARANCE * size:
        raise InputError(f"points[{sides.argmin()}] is, or almost is, the same as the next point")
    _refuse_crossing(vertices, closed, CLEARANCE * size / 2)

    first = vertices[0]
    middles = (vertices[1:] + vertices[:-1]) / 2 - first
    if closed:
        # Each side makes a triangle with the first vertex, whose centroid is two thirds of the way to its middle.
        areas = (np.conj(vertices[:-1] - first) * (vertices[1:] - first)).imag / 2
        centre = first + middles @ areas / areas.sum() * 2 / 3
        if areas.sum() < 0:
            vertices = vertices[::-1]  # clockwise, so that the normals point out
    else:
        centre = first + middles @ sides / sides.sum()
    given = {"type": "polyline", "points": pairs, "closed": closed}
    return _shape(curves.join(vertices[:-1], vertices[1:]), centre, given, closed=closed, detail=sides.min())


def _refuse_crossing(vertices: Points, closed: bool, least: float) -> None:
    not_neighbours = np.triu(np.ones((len(vertices) - 1, len(vertices) - 1), bool), k=2)
    if closed:
        not_neighbours[0, -1] = False
    touching = np.argwhere(not_neighbours & (curves.gaps(vertices, vertices) < least))
    if len(touching):
        one, other = touching[0]
        raise InputError(f"the polyline crosses or touches itself: the sides from points[{one}] and points[{other}]")
    turns = curves.corners(curves.join(vertices[:-1], vertices[1:]))
    folded = np.abs(turns) > math.radians(179)
    if not closed:
        folded[0] = False
    if folded.any():
        raise InputError(f"the polyline folds back and overlaps itself at points[{folded.argmax()}]")


def _point(x: float, depth: float) -> complex:
    return complex(check.number("x", x), check.number("depth", depth))


def _around(centre: complex, radius: float, degrees: Floats) -> Points:
    """Return the points of a circle at angles clockwise from its crown, exactly so at right angles."""
    return np.asarray(centre + radius * (scipy.special.sindg(degrees) - 1j * scipy.special.cosdg(degrees)), complex)


def _diagonal(vertices: Points) -> float:
    x, depth = vertices.real.tolist(), vertices.imag.tolist()
    return math.hypot(max(x) - min(x), max(depth) - min(depth))


def _shape(pieces: Floats, centre: complex, given: Mapping[str, object], *, closed: bool, detail: float) -> Shape:
    """Make the shape, unless rounding would swamp `detail`, its smallest length."""
    if detail < 1e-9 * abs(centre):
        raise InputError(
            f"the shape is too small to tell its sides apart at x = {centre.real:g}, depth = {centre.imag:g}"
        )
    size = _diagonal(curves.outline(pieces))
    depths = curves.depths(pieces)
    depths[np.abs(depths) < 1e-12 * size] = 0  # on the surface, but for rounding
    # Adding zero clears negative zeros.
    return Shape(pieces + 0.0, closed, (float(centre.real) + 0.0, float(centre.imag)), size, _given=dict(given))
