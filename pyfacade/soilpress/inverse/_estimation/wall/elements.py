"""A wall's unknown pressure: the elements over which it is linear, and its priors, which are equations 4 and 5."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.fit.prior import Prior, Priors
from soilpress.inverse._estimation.tuning import Kernel
from soilpress.inverse._model.wall import NEAREST, Wall, props_of, supported_ends

ELEMENTS = 120


class Elements(NamedTuple):
    nodes: Floats
    """The depth of each node. There are two at a depth where the pressure may jump."""
    ends: Integers
    """The top and bottom node of each element."""


def elements_of(wall: Wall) -> Elements:
    """Share about `ELEMENTS` among the loaded stretches between the wall's ends, jumps and kinks, by their lengths."""
    unloaded = np.reshape(wall.unloaded, (-1, 2))
    breaks = np.unique([0, wall.length, *unloaded.ravel(), *np.ravel(wall.jumps), *np.ravel(wall.kinks)])
    stretches = sliding_window_view(breaks, 2)
    middles = stretches.mean(axis=1)
    stretches = stretches[~((unloaded[:, :1] < middles) & (middles < unloaded[:, 1:])).any(axis=0)]
    lengths = np.diff(stretches).ravel()
    if not len(stretches):
        raise InputError("unloaded covers the whole wall")
    if len(slivers := stretches[lengths < NEAREST * wall.length]):
        raise InputError(f"jumps, kinks and unloaded name two depths that are almost the same, at {slivers[0, 0]:g}")
    counts = np.ceil(ELEMENTS * lengths / lengths.sum() - 1e-9).astype(int)
    spans = np.vstack([sliding_window_view(each, 2) for each in map(np.linspace, *stretches.T, counts + 1)])
    shares_node = (spans[1:, 0] == spans[:-1, 1]) & ~np.isin(spans[1:, 0], wall.jumps)
    ends = np.cumsum([0, *(2 - shares_node)])[:, None] + [0, 1]
    nodes = np.empty(ends.max() + 1)
    nodes[ends] = spans
    return Elements(nodes, ends)


def boundaries_of(wall: Wall, nodes: Floats) -> Floats:
    """Return the depths at which the ground's reaction may be intense: the jumps, and where a pile enters the soil.

    That is an end of the loaded length that can move, with a force or a moment at or beyond it.
    """
    forces = np.array([*(prop.depth for prop in props_of(wall)), *np.reshape(wall.loads, (-1, 2))[:, 0]])
    is_head_loaded = wall.head_moment or (forces <= nodes[0] + wall.length / 50).any()
    is_toe_loaded = wall.toe_moment or (forces >= nodes[-1] - wall.length / 50).any()
    is_loaded = np.array([is_head_loaded, is_toe_loaded], bool) & ~np.isin([0, wall.length], supported_ends(wall))
    return np.union1d(wall.jumps, nodes[[0, -1]][is_loaded])


def wall_priors(wall: Wall, elements: Elements) -> Priors:
    """Return the priors of a wall's pressure: smooth ones, and ones with a reaction that gathers at some depth."""
    nodes = elements.nodes
    length = np.ptp(nodes)
    jumps = np.unique(np.ravel(wall.jumps))
    middles = np.empty(len(nodes))  # of an element that each node belongs to
    middles[elements.ends] = nodes[elements.ends].mean(axis=1, keepdims=True)
    is_below = middles[:, None] > jumps
    bends = 4 * np.abs(nodes[:, None] - np.append(jumps, wall.kinks)) / length

    def local(part: tuning.LocalPart, depths: ArrayLike, side: Floats | float = 1) -> tuple[Floats, Kernel]:
        distance = np.abs(nodes[:, None] - np.ravel(depths)) / length
        return part.amplitude * np.reshape(side, (-1, 1)) * np.exp(-distance / part.decay), part.kernel

    at_props = [local(tuning.AT_PROP, [prop.depth for prop in props_of(wall)])] if wall.props else []
    boundaries = boundaries_of(wall, nodes)
    sides = [(end, 1) for end in np.setdiff1d(boundaries, jumps)]
    sides += [*zip(jumps, is_below.T, strict=True), *zip(jumps, ~is_below.T, strict=True)]
    at_boundaries = [local(part, depth, side) for depth, side in sides for part in (tuning.IN_SOIL, tuning.IN_ROCK)]
    at_boundaries += [local(tuning.IN_SOIL, end) for end in np.setdiff1d(nodes[[0, -1]], boundaries)]
    places = nodes[0] + length * (np.arange(tuning.UNNAMED_PLACES) + 1) / (tuning.UNNAMED_PLACES + 1)

    options = [at_props, []] if at_props else [[]]
    chance = tuning.CHANCE_SMOOTH / (len(options) * len(tuning.KERNELS))
    candidates = [Prior(chance, kernel, parts) for parts in options for kernel in tuning.KERNELS]
    candidates += [Prior(tuning.CHANCE_AT_BOUNDARY, tuning.BACKGROUND, [part, *at_props]) for part in at_boundaries]
    chance = tuning.CHANCE_UNNAMED / len(places)
    candidates += [
        Prior(chance, tuning.BACKGROUND, [local(tuning.UNNAMED, depth), *at_props], depth) for depth in places
    ]
    return Priors(candidates, np.abs(nodes[:, None] - nodes) / length, np.hstack([is_below - 0.5, bends]))
