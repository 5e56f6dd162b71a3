"""The solution at any point of the soil, however close to a body."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from soilpress import _core
from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError
from soilpress._shared.numerics.parallel import thread_map, worker_count
from soilpress.rigid._analysis.sources import Sources
from soilpress.rigid._model import curves
from soilpress.rigid._model.case import Case
from soilpress.rigid._model.curves import Flags, Points

_BATCH = 1000


def in_soil(case: Case, x: ArrayLike, depth: ArrayLike) -> Flags:
    """Return whether each point is in the soil or on its boundary."""
    x, depth = check.points(x=x, depth=depth)
    flags = [_place(case, batch)[1] for batch in _batches(case, x, depth)]
    return np.concatenate(flags).reshape(x.shape)


def state_at(case: Case, sources: Sources, x: ArrayLike, depth: ArrayLike, workers: int) -> Floats:
    """Return 2G ux, 2G uz, xx, zz and xz along the first axis, with tension positive, for points of any shape."""
    x, depth = check.points(x=x, depth=depth)
    panel_ends = _PanelEnds(sources, case.soil.rock_depth)

    def evaluate(batch: Points, _stop: object) -> Floats:
        points, in_the_soil = _place(case, batch)
        if not in_the_soil.all():
            where = batch[in_the_soil.argmin()] + case.origin
            raise InputError(f"(x, depth) = ({where.real:g}, {where.imag:g}) is not in the soil: see `in_soil`")
        close, one_step, two_steps, at_joint = panel_ends.step_aside(points)
        points[close] = one_step
        state = _state(case, sources, points)
        state[:, close] += at_joint * (state[:, close] - _state(case, sources, two_steps))
        return state

    states = thread_map(evaluate, _batches(case, x, depth), worker_count(workers), "field")
    return np.hstack(states).reshape(5, *x.shape)


class _PanelEnds:
    """The starts of all the panels, and then their ends.

    Where two panels meet, their large terms cancel. So the state there is taken a little way along one of them, and
    at a smooth joint it is extrapolated back.
    """

    def __init__(self, sources: Sources, rock_depth: float) -> None:
        self.panels = sources.panels
        self.rock_depth = rock_depth
        start, end, _ = curves.split(self.panels)
        self.point = np.concatenate([start, end])
        self.tangent = np.concatenate(curves.tangents(self.panels))
        self.tree = scipy.spatial.KDTree(np.column_stack([self.point.real, self.point.imag]))

        behind, ahead = sources.joints()
        self.is_joint = np.zeros(len(self.point), bool)
        self.is_joint[ahead] = True
        self.is_joint[len(self.panels) + behind] = True

        # The step is a fraction of the panel: just clear of rounding, but more at free edges and at joints.
        length = np.tile(curves.lengths(self.panels), 2)
        self.step = 1e-9 + 1e-13 * np.abs(self.point) / length
        self.step[np.tile(sources.tips != 0, 2)] = 1e-6
        self.step[self.is_joint] = 2e-3
        self.too_close = self.step * length / 2

    def step_aside(self, points: Points) -> tuple[Flags, Points, Points, Flags]:
        """Return which points are too close to an end; those moved one step, and two; and which are at joints."""
        distance, nearest = map(np.asarray, self.tree.query(np.column_stack([points.real, points.imag])))
        close = distance < self.too_close[nearest]
        end = nearest[close]
        is_far_end, panel = np.divmod(end, len(self.panels))
        steps = np.outer([1, 2], self.step[end])
        moved, tangent = curves.along(self.panels[panel], np.where(is_far_end, 1 - steps, steps))
        offset = points[close] - self.point[end]
        moved += offset * tangent / self.tangent[end]
        moved.imag = np.clip(moved.imag, 0, self.rock_depth)
        return close, moved[0], moved[1], self.is_joint[end]


def _state(case: Case, sources: Sources, points: Points) -> Floats:
    if not len(points):
        return np.zeros((5, 0))
    state: Floats = _core.rigid_undisturbed(case.layers, case.surcharge, points, np.full(len(points), -1j))
    disturbed = np.abs(points.real) < 0.9 * case.reach
    if disturbed.any():
        state[:, disturbed] += sources.state(points[disturbed])
    return state


def _batches(case: Case, x: Floats, depth: Floats) -> list[Points]:
    points = x - case.origin + 1j * depth
    return np.array_split(points.ravel(), x.size // _BATCH + 1)


def _place(case: Case, points: Points) -> tuple[Points, Flags]:
    """Return the points, with those on a body moved just off it; and whether each is in the soil."""
    rock_depth = case.soil.rock_depth
    in_the_soil = (points.imag > -1e-12 * rock_depth) & (points.imag < rock_depth * (1 + 1e-12))
    points = points.real + 1j * np.clip(points.imag, 0, rock_depth)
    for body, pieces in zip(case.bodies, case.outlines, strict=True):
        vertices, _, _ = curves.split(pieces)
        near = np.flatnonzero(np.abs(points - vertices[0]) < 1.01 * body.shape.size)
        if not len(near):
            continue
        closest, tangent = curves.nearest(pieces, points[near])
        normal = -1j * tangent
        slack = 1e-13 * (1000 * body.shape.size + abs(vertices[0]) + abs(case.origin))
        touching = np.abs(closest - points[near]) < slack
        if body.shape.closed:
            # A top that is flush with the ground has no soil on it, except at its corners.
            on_top = touching & (closest.imag == 0) & (normal.imag < -0.999)
            off_corners = np.abs(closest[:, None] - vertices).min(axis=1) > slack
            within = curves.encloses(pieces, points[near]) & ~touching
            in_the_soil[near] &= ~within & ~(on_top & off_corners)
        else:
            normal *= np.sign(normal.imag + 1e-9 * normal.real)  # to the lower face, or else the right one
        moved = (closest + slack * normal)[touching]
        points[near[touching]] = moved.real + 1j * np.maximum(moved.imag, 0)
    return points, in_the_soil
