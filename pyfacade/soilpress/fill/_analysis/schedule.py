"""The stages of construction, and the soil that each one places or removes."""

from itertools import starmap
from typing import NamedTuple

import numpy as np
import scipy

from soilpress import _core
from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError
from soilpress._shared.numerics.supports import loose_element
from soilpress.fill._analysis.surface import strip_forces
from soilpress.fill._model import topology
from soilpress.fill._model.materials import Hyperbolic
from soilpress.fill._model.mesh import Model, Pit
from soilpress.fill._model.topology import Mask


class Stage(NamedTuple):
    name: str
    height: float


class Schedule:
    """An element is a triangle filled with one material: the model's triangles come first, then the pit's refill.

    The arrays have a value for each element.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        dug = model.pit.triangles if model.pit else np.zeros(0, int)
        self.triangle: Integers = np.append(np.arange(len(model.triangles)), dug)
        self.nodes: Integers = model.triangles[self.triangle]
        self.refill: Mask = np.arange(len(self.triangle)) >= len(model.triangles)
        self.lift: Integers = np.append(model.lift, np.zeros(len(dug), int))
        self.pit_top = float(model.corners(dug)[..., 1].max(initial=-np.inf))

        self.materials = (*model.materials, model.pit.material) if model.pit else model.materials
        self.material: Integers = np.append(model.material, np.full(len(dug), len(model.materials)))
        self.modulus = np.array([each.modulus for each in self.materials])[self.material]
        ratios = [0.0 if isinstance(each, Hyperbolic) else each.poisson for each in self.materials]
        self.poisson = np.array(ratios)[self.material]  # hyperbolic soil's follows its stress instead
        self.unit_weight = np.array([each.unit_weight for each in self.materials])[self.material]
        self.unit_weight[~self.refill & (self.lift == 0)] = 0  # the foundation has settled under its own

        self.stages = [Stage(f"lift {number}", top) for number, top in enumerate(model.levels[:, 1].tolist(), 1)]
        self.placed: Integers = np.maximum(self.lift - 1, 0)
        self.removed: Integers = np.full(len(self.triangle), len(self.stages))
        """The stage that removes it, or the number of stages."""
        if model.pit:
            self._insert_pit(model.pit)
        self.loading: int | None = None
        """The stage of the strip loads."""
        self.strip_forces = strip_forces(model)
        if model.loads:
            self.loading = len(self.stages)
            self.removed[self.removed == self.loading] += 1
            self.stages.append(Stage("loads", self.stages[-1].height))
        # The refill only lies on the pit's floor at first, and is bonded from the next stage on (section 1.4).
        self.bonded: Integers = self.placed + self.refill
        self._check_supports()
        self.weights = self._weights()
        """The change of the downward load, by stage and node."""

    def present(self, stage: int) -> Mask:
        return (self.placed <= stage) & (stage < self.removed)

    def acting(self, stage: int) -> Mask:
        """Return which elements are part of the structure in a stage."""
        return (self.bonded <= stage) & (stage < self.removed)

    def touching(self, nodes: Integers) -> Integers:
        """Return the elements that have any of the nodes."""
        wanted = np.zeros(len(self.model.nodes), bool)
        wanted[nodes] = True
        return np.flatnonzero(wanted[self.nodes].any(axis=1))

    def corners(self, elements: Integers) -> Floats:
        return np.asarray(self.model.nodes[self.nodes[elements]])

    def areas(self, elements: Integers) -> Floats:
        return np.asarray(self.model._shares[self.triangle[elements]].sum(axis=1))

    def stiffness(self, elements: Integers) -> Floats:
        corners = self.corners(elements)
        return np.asarray(_core.fill_triangle_stiffness(corners.T, self.modulus[elements], self.poisson[elements]).T)

    def touched(self, nodes: Integers) -> Mask:
        """Return, by stage and node, whether the node belongs to soil that acts. `nodes` must be in order."""
        beside = self.touching(nodes)
        element, corner = np.nonzero(np.isin(self.nodes[beside], nodes))
        places = np.searchsorted(nodes, self.nodes[beside[element], corner])
        changes = np.zeros((len(self.stages) + 1, len(nodes)), int)
        np.add.at(changes, (self.bonded[beside[element]], places), 1)
        np.add.at(changes, (self.removed[beside[element]], places), -1)
        return np.cumsum(changes[:-1], axis=0) > 0

    def _weights(self) -> "scipy.sparse.csr_array":
        soil = ~self.refill
        nodes = self.nodes[soil]
        shares = self.model._shares * self.unit_weight[soil, None]
        every_node = np.arange(len(self.model.nodes))
        # Each has the stage, the node and the load.
        terms = [(self.placed[soil, None], nodes, shares), (self.removed[soil, None], nodes, -shares)]
        if self.refill.any():
            on_floor = self._on_pit_floor()
            terms += [(self.placed[-1], every_node, on_floor), (self.removed[-1], every_node, -on_floor)]
        if self.loading is not None:
            terms.append((np.array(self.loading), every_node, self.strip_forces))
        stage, node, load = (
            np.concatenate(part, axis=None) for part in zip(*starmap(np.broadcast_arrays, terms), strict=True)
        )
        counts = stage < len(self.stages)
        return scipy.sparse.csr_array(
            (load[counts], (stage[counts], node[counts])), (len(self.stages), len(every_node))
        )

    def _insert_pit(self, pit: Pit) -> None:
        dig = pit.after_lift
        height = self.stages[dig - 1].height
        self.stages[dig:dig] = [Stage("excavation", height), Stage("refill", height)]
        self.placed[self.placed >= dig] += 2
        self.placed[self.refill] = dig + 1
        if pit.rots:
            self.stages.append(Stage("rotting", self.stages[-1].height))
        self.removed[:] = len(self.stages)
        self.removed[pit.triangles] = dig
        if pit.rots:
            self.removed[self.refill] = len(self.stages) - 1

    def _on_pit_floor(self) -> Floats:
        """Return the refill's weight at each node, spread over the pit's floor in proportion to its head."""
        nodes = self.model.nodes
        sides = topology.boundary(self.nodes[self.refill])
        floor_width = np.maximum(topology.steps(nodes, sides).real, 0)
        shares = floor_width * (self.pit_top - nodes[sides, 1])
        weight = self.unit_weight[-1] * self.model._shares[self.triangle[self.refill]].sum()
        return np.asarray(np.bincount(sides.ravel(), shares.ravel(), len(nodes)) * weight / shares.sum())

    def _check_supports(self) -> None:
        """Each stage's new soil must be held by the supports and the soil before it. After a removal, all of it."""
        model = self.model
        firm = np.zeros(len(model.nodes), bool)
        for number, stage in enumerate(self.stages):
            unchecked = self.acting(number)
            if (self.removed == number).any():
                firm[:] = False
            else:
                unchecked &= self.bonded == number
            elements = np.flatnonzero(unchecked)
            corners = self.nodes[elements, :3]
            resting = np.unique(corners[firm[corners]])
            held = np.concatenate([model.held, np.repeat(resting, 2)])
            directions = np.vstack([model.directions, np.tile(np.eye(2), (len(resting), 1))])
            loose = loose_element(model.nodes, corners, held, directions)
            if loose is not None:
                place = model.near(self.triangle[elements[loose]])
                raise InputError(f"the soil {place} is not supported in {stage.name}")
            firm[corners] = True
