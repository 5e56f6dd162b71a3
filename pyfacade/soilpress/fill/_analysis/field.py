"""The stress and displacement anywhere in the soil."""

from typing import NamedTuple

import numpy as np

from soilpress import _core
from soilpress._shared.checks import Floats, Integers
from soilpress.fill._analysis.schedule import Schedule
from soilpress.fill._analysis.stress_points import AT_POINTS
from soilpress.fill._model import topology
from soilpress.fill._model.topology import Mask

_NODES = np.array([[0, 0], [1, 0], [0, 1], [0.5, 0], [0.5, 0.5], [0, 0.5]])
"""In a triangle's own coordinates."""
_FROM_POINTS = np.linalg.inv(AT_POINTS)
_SLACK = 2e-3
"""A point may lie outside its triangle by this share of its size, since the sides only approximate a curve."""
_BATCH = 50_000


class NodalField(NamedTuple):
    """Values that are averaged within each material, so that a node between two materials comes twice."""

    points: Floats
    triangles: Integers
    stress: Floats
    displacement: Floats
    lift: Integers
    modulus: Floats
    stress_level: Floats


class Field(NamedTuple):
    schedule: Schedule
    movements: Floats
    """Of the freedoms, before each stage and after the last."""
    states: Floats | None
    """By stage, element and point: tensile xx, yy and xy, and the stress level. None for a linear model."""

    def locate(self, stage: int, points: Floats) -> tuple[Integers, Floats, Mask]:
        """Return each point's element, its coordinates in that, and whether it is in the soil at all."""
        element = np.zeros(len(points), int)
        at = np.zeros(points.shape)
        inside = np.zeros(len(points), bool)
        present = np.flatnonzero(self.schedule.present(stage))
        if len(present):
            corners = self.schedule.corners(present)
            for batch in _batches(len(points)):
                found = topology.locate(corners, points[batch])
                element[batch] = present[found.triangle]
                at[batch] = found.at
                inside[batch] = found.depth > -_SLACK
        return element, at, inside

    def values(self, stage: int, elements: Integers, at: Floats) -> Floats:
        """Return rows of xx, yy, xy, ux, uy and the stress level, at one point in each of the elements."""
        values = np.zeros((6, len(elements)))
        for batch in _batches(len(elements)):
            values[:, batch] = self._values(stage, elements[batch], at[batch])
        return values

    def strains(self, stage: int, elements: Integers) -> Floats:
        """Return rows of tensile xx, yy and half the shear, at the middle of each element, since it was bonded."""
        schedule = self.schedule
        own = topology.freedoms_of(schedule.nodes[elements])
        moved = (
            self.movements[stage + 1, own] - self.movements[np.minimum(schedule.bonded[elements, None], stage + 1), own]
        )
        count = len(elements)
        # With a unit modulus and no Poisson's ratio, a stress is its strain.
        strain, _ = _core.fill_triangle_stress(
            schedule.corners(elements).T, np.full((2, count), 1 / 3), moved.T, np.ones(count), np.zeros(count)
        )
        return np.asarray(strain)

    def at_nodes(self, stage: int) -> NodalField:
        schedule = self.schedule
        nodes = schedule.model.nodes
        elements = np.flatnonzero(schedule.present(stage))
        _, kind = np.unique([schedule.modulus, schedule.poisson, schedule.refill], axis=1, return_inverse=True)
        labels = schedule.nodes[elements] + len(nodes) * kind.ravel()[elements, None]
        labels, point = np.unique(labels.ravel(), return_inverse=True)
        values = self.values(stage, np.repeat(elements, 6), np.tile(_NODES, (len(elements), 1)))
        means = np.column_stack([np.bincount(point, row) / np.bincount(point) for row in values])
        return NodalField(
            points=nodes[labels % len(nodes)],
            triangles=point.reshape(-1, 6),
            stress=means[:, :3],
            displacement=means[:, 3:5],
            lift=schedule.lift[elements],
            modulus=schedule.modulus[elements],
            stress_level=means[:, 5],
        )

    def _values(self, stage: int, elements: Integers, at: Floats) -> Floats:
        schedule = self.schedule
        corners = schedule.corners(elements)
        own = topology.freedoms_of(schedule.nodes[elements])
        bonded = schedule.bonded[elements, None]
        before_own_lift = self.movements[np.minimum(bonded, stage + 1), own]
        after_own_lift = self.movements[np.minimum(bonded + 1, stage + 1), own]
        moved = self.movements[stage + 1, own] - before_own_lift
        tension, shapes = _core.fill_triangle_stress(
            corners.T, at.T, moved.T, schedule.modulus[elements], schedule.poisson[elements]
        )
        y = (shapes.T * corners[..., 1]).sum(axis=1)

        level = np.zeros(len(elements))
        if self.states is not None:  # linear through the three points, as a straight triangle's strain is
            weights = np.column_stack([1 - at.sum(axis=1), at]) @ _FROM_POINTS
            interpolated = np.einsum("ep,epq->qe", weights, self.states[stage, elements])  # element, point, quantity
            tension = interpolated[:3]
            level = np.maximum(interpolated[3], 0)
        stress = -tension
        refill_head = np.where(schedule.refill[elements], schedule.pit_top - y, 0)
        stress[1] += schedule.unit_weight[elements] * refill_head

        # Of its own lift's settlement, a point sees only what the part above it causes (eq. 1.3.2).
        lift = schedule.lift[elements]
        bottom, top = schedule.model.levels[lift - 1].T
        unseen = np.clip((y - bottom) / (top - bottom), 0, 1) * (lift > 0)
        seen = moved - unseen[:, None] * (after_own_lift - before_own_lift)
        displacement = np.einsum("np,pna->ap", shapes, seen.reshape(-1, 6, 2))  # node, point and axis
        return np.vstack([stress, displacement, level])


def _batches(count: int) -> list[slice]:
    return [slice(first, first + _BATCH) for first in range(0, count, _BATCH)]
