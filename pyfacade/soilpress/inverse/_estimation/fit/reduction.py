"""The readings' response to the unknowns, reduced to a few coordinates. Surveys that are alike share it."""

from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.fit.prior import CORE, Unknowns


class Modes(NamedTuple):
    """The shapes of a prior that the readings see best. Each is a column, with an amplitude of unit variance."""

    loads: Floats
    readings: Floats
    """In the reduction's basis."""
    unseen: Floats
    """The root of the rest of the load's covariance."""
    settled: Floats
    by_target: Floats
    """With `settled`, the prior's mean: see `Unknowns.balanced`."""


class Reduction:
    """An orthonormal basis of the readings, whose first columns span the free unknowns and the rest the load."""

    def __init__(self, unknowns: Unknowns, design: Floats, mode_count: int | None) -> None:
        """The `design` is what each gauge reads for a unit of each unknown, over its usual noise."""
        self.unknowns = unknowns
        self.design = design
        self.free = free = unknowns.free.shape[1]
        self.spare = len(design) - free
        if self.spare < 1:
            raise InputError(f"{len(design)} readings are too few to determine the pressure: it takes {free + 1}")
        self.of_conditions = design @ unknowns.by_condition
        basis, triangle = _factorise(design @ np.hstack([unknowns.free, unknowns.by_load]), free)
        self.by_free = np.linalg.solve(triangle[:free, :free].T, unknowns.free.T).T
        self.by_load = unknowns.by_load - self.by_free @ triangle[:free, free:]
        self.response = triangle[free:, free:]
        if np.linalg.norm(self.response) <= 1e-14 * np.linalg.norm(design[:, :-1]):
            raise InputError("the readings do not respond to the pressure at all")
        if mode_count and len(self.response) > tuning.BASIS_MODES:
            turn = np.linalg.svd(self.response @ unknowns.priors.root(CORE[-1])).U[:, : tuning.BASIS_MODES]
            basis = np.hstack([basis[:, :free], basis[:, free:] @ turn])
            self.response = turn.T @ self.response
        self.basis = basis
        self._mode_count = mode_count
        self._modes: dict[int, Modes] = {}

    def modes(self, priors: Integers) -> Modes:
        """Return those of some priors, which run along the first axis of each array."""
        for number in set(priors.tolist()) - self._modes.keys():
            root, settled, by_target = self.unknowns.balanced(number)
            seen = np.linalg.svd(self.response @ root, full_matrices=False).Vh[: self._mode_count]
            loads = root @ seen.T
            self._modes[number] = Modes(loads, self.response @ loads, root - loads @ seen, settled, by_target)
        fields = zip(*(self._modes[number] for number in priors), strict=True)
        return Modes(*map(np.array, fields))


def _factorise(columns: Floats, free: int) -> tuple[Floats, Floats]:
    """Return Q and R, of columns whose first `free` must be independent."""
    q, r = np.linalg.qr(columns)
    # A force that no gauge feels has a column of rounding error, which only the other columns show to be small.
    unfelt = np.maximum(1e-9 * np.linalg.norm(columns[:, :free], axis=0), 1e-12 * np.linalg.norm(columns))
    if (np.abs(np.diag(r)[:free]) <= unfelt).any():
        raise InputError("the readings cannot tell the forces at the props and supports apart: add gauges between them")
    return q, r
