"""What is assumed of a load before the readings are seen: equations 3 to 6 of docs/inverse-method.md."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from soilpress._shared.checks import Floats
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.elements import Elements
from soilpress.inverse._estimation.tuning import Kernel
from soilpress.inverse._model.wall import Wall, props_of, supported_ends

CORE = np.arange(len(tuning.KERNELS))
"""The candidates that come first, one for each kernel, and are never dropped. The last is the roughest."""


class Prior(NamedTuple):
    """One candidate for the load's covariance."""

    chance: float
    kernel: Kernel
    local_parts: Sequence[tuple[Floats, Kernel]] = ()
    """The amplitudes of some parts, by node and part, and their kernel."""
    unnamed_depth: float = np.nan
    """That of a reaction for which the wall names no cause."""


class Priors(NamedTuple):
    candidates: Sequence[Prior]
    distance: Floats
    """Between each pair of nodes, over the loaded length."""
    features: Floats
    """Shapes (columns) that the load may have besides: steps and bends."""
    force_lengths: Sequence[float] = ()
    """Forces that follow the nodes' loads in the list. Each is about the load on such a length."""

    def root(self, number: int) -> Floats:
        """Return the Cholesky factor of one candidate's covariance, at a scale of 1."""
        _, kernel, local_parts, _ = self.candidates[number]
        covariance = kernel.correlation(self.distance)
        for amplitudes, local in local_parts:
            covariance += amplitudes @ amplitudes.T * local.correlation(self.distance)
        force_sizes = np.sqrt(covariance.diagonal().mean()) * np.array(self.force_lengths)
        covariance += self.features @ self.features.T
        covariance += 1e-12 * np.diag(covariance.diagonal())  # or rounding may leave it indefinite
        root = np.diag(np.concatenate([np.zeros(len(covariance)), force_sizes]))
        root[: len(covariance), : len(covariance)] = scipy.linalg.cholesky(covariance, lower=True, check_finite=False)
        return root


class Unknowns(NamedTuple):
    """The unknowns are `by_condition @ targets + by_load @ load + free @ u`, with `balance @ load == totals @ targets`.

    The `targets` are what the conditions must come to. The load has the `priors`, and nothing is assumed of u.
    """

    targets: Floats
    by_condition: Floats
    by_load: Floats
    free: Floats
    balance: Floats
    totals: Floats
    priors: Priors

    def balanced(self, number: int) -> tuple[Floats, Floats, Floats]:
        """Equation 6: return one prior's root given the balance, and the two factors of its mean for unit targets.

        The second factor gives the unit normal variables that the balance settles, and the first their loads.
        """
        root = self.priors.root(number)
        left, sizes, right = np.linalg.svd(self.balance @ root, full_matrices=False)
        settled = root @ right.T
        return root - settled @ right, settled, (left / sizes).T @ self.totals


def plain_priors(distance: Floats) -> Priors:
    """Return the priors of loads that are the more alike the nearer they are."""
    return Priors([Prior(1, kernel) for kernel in tuning.KERNELS], distance, np.zeros((len(distance), 0)))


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
    is_below = elements.lie_below(jumps)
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
