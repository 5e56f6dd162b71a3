"""The stretches of a wall over which the unknown pressure is linear."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError
from soilpress.inverse._model.wall import NEAREST, Wall

ELEMENTS = 120


class Elements(NamedTuple):
    nodes: Floats
    """The depth of each node. There are two at a depth where the pressure may jump."""
    ends: Integers
    """The top and bottom node of each element."""

    def lie_below(self, depths: Floats) -> np.ndarray:
        """Whether each node (rows) belongs to an element below each of the depths (columns)."""
        middle = np.empty(len(self.nodes))
        middle[self.ends] = self.nodes[self.ends].mean(axis=1, keepdims=True)
        return middle[:, None] > depths


def elements_of(wall: Wall) -> Elements:
    """Share about `ELEMENTS` among the loaded stretches, by their lengths."""
    stretches = _loaded_stretches(wall)
    loaded_length = sum(bottom - top for top, bottom in stretches)
    jumps = np.ravel(wall.jumps)
    nodes: list[float] = []
    upper_nodes: list[int] = []
    for top, bottom in stretches:
        count = math.ceil(ELEMENTS * (bottom - top) / loaded_length - 1e-9)
        if nodes and nodes[-1] == top and top not in jumps:
            nodes.pop()  # the pressure is continuous here, so the two stretches share a node
        upper_nodes.extend(range(len(nodes), len(nodes) + count))
        nodes.extend(np.linspace(top, bottom, count + 1).tolist())
    upper = np.array(upper_nodes)
    return Elements(np.array(nodes), np.column_stack([upper, upper + 1]))


def _loaded_stretches(wall: Wall) -> list[tuple[float, float]]:
    """The top and bottom of each loaded stretch between the wall's ends, jumps and kinks."""
    unloaded = np.reshape(wall.unloaded, (-1, 2))
    breaks = np.concatenate([[0, wall.length], unloaded.ravel(), np.ravel(wall.jumps), np.ravel(wall.kinks)])
    stretches = []
    for top, bottom in pairwise(np.unique(breaks).tolist()):
        middle = (top + bottom) / 2
        if any(start < middle < end for start, end in unloaded):
            continue
        if bottom - top < NEAREST * wall.length:
            raise InputError(f"jumps, kinks and unloaded name two depths that are almost the same, at {top:g}")
        stretches.append((top, bottom))
    if not stretches:
        raise InputError("unloaded covers the whole wall")
    return stretches
