"""What the solvers assemble: the soil's elements, and then the culvert's parts, each with 12 freedoms."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from soilpress._shared.checks import Floats, Integers
from soilpress.fill._analysis.frontal import NO_UNKNOWNS, Plan, Ties
from soilpress.fill._analysis.schedule import Schedule
from soilpress.fill._model import topology
from soilpress.fill._model.topology import Mask


class Part(NamedTuple):
    """A member that is not soil."""

    stiffness: Floats
    freedoms: Integers
    centre: Floats
    stages: range
    is_wall: bool = False


class Members:
    """The arrays have a row for each. If the model is `halved`, those in its left half are never added."""

    def __init__(self, schedule: Schedule, parts: Sequence[Part], ties: Ties, halved: bool) -> None:
        self.ties = ties
        self.stages = len(schedule.stages)
        self.elements = len(schedule.nodes)
        self._soil_stiffness = schedule.stiffness
        always_zero = len(ties.unknowns) - 1
        part_freedoms = np.full((len(parts), 12), always_zero)
        self.part_stiffness = np.zeros((len(parts), 12, 12))
        for number, part in enumerate(parts):
            count = len(part.freedoms)
            part_freedoms[number, :count] = part.freedoms
            self.part_stiffness[number, :count, :count] = part.stiffness

        centres = schedule.model.nodes[schedule.nodes[:, :3]].mean(axis=1)
        self.centres: Floats = np.vstack([centres, *(part.centre for part in parts)])
        self.freedoms: Integers = np.vstack([topology.freedoms_of(schedule.nodes), part_freedoms])
        self.added: Integers = np.append(schedule.bonded, np.array([part.stages.start for part in parts], int))
        self.removed: Integers = np.append(schedule.removed, np.array([part.stages.stop for part in parts], int))
        """Removal releases the forces that a member holds."""
        self.awaited: Integers = np.zeros(len(self.added), int)
        """The stage from which a member's unknowns are kept for it. Until then, the refill's serve the soil."""
        self.awaited[np.flatnonzero(schedule.refill)] = schedule.placed[schedule.refill] - 1
        if halved:
            for stages in (self.awaited, self.added, self.removed):
                stages[self.centres[:, 0] < 0] = self.stages
        is_wall = np.array([part.is_wall for part in parts], bool)
        self._beams = np.flatnonzero(is_wall & (self.added[self.elements :] < self.stages))

    def standing(self, stage: int) -> Mask:
        return (self.added <= stage) & (stage < self.removed)

    def mentions(self, which: Mask) -> Integers:
        """Return how often some members name each unknown."""
        named = self.ties.unknowns[self.freedoms[which]]
        return np.bincount(named[named >= 0], minlength=self.ties.size)

    def plan(self, which: Mask, kept: Integers, block: Integers = NO_UNKNOWNS) -> tuple[Plan, Integers]:
        """Return a plan to eliminate some members' unknowns, and those members in its order."""
        plan = Plan(self.freedoms[which], self.centres[which], self.ties, kept, block)
        return plan, np.flatnonzero(which)[plan.order]

    def stiffness(self, members: Integers) -> Floats:
        """Return the 12 by 12 matrices of some members, with the soil's first moduli."""
        is_part = members >= self.elements
        matrices = self._soil_stiffness(np.where(is_part, 0, members))
        matrices[is_part] = self.part_stiffness[members[is_part] - self.elements]
        return matrices

    def wall_forces(self, moved: Floats) -> Floats:
        """Return the load on each freedom that an elastic wall carries, given the freedoms' movement."""
        own = self.freedoms[self.elements + self._beams]
        forces = self.part_stiffness[self._beams] @ moved[own][:, :, None]
        return np.bincount(own.ravel(), forces.ravel(), len(moved)).astype(float)


def row_of(by_stage: "scipy.sparse.csr_array", stage: int) -> Floats:
    """Return one stage's row in full. SciPy's own indexing would take longer than a small stage does."""
    own = slice(*by_stage.indptr[stage : stage + 2])
    return np.bincount(by_stage.indices[own], by_stage.data[own], by_stage.shape[1]).astype(float)
