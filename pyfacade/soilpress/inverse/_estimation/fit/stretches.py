"""Dense readings, such as a fibre's, averaged over stretches of neighbours."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from soilpress import _core
from soilpress._shared.checks import Floats, Integers

FEWEST_STRETCHES, MOST_STRETCHES = 30, 160
_PARTS = 8
_ROUGH, _SMOOTH = 2, 1.2  # the roughness of white errors is 3.5


class Stretches(NamedTuple):
    """Each stretch is cut into parts, along which the wall's response is straight. So few depths stand for many."""

    depth: Floats
    """Of every reading, in order."""
    starts: Integers
    """The first reading of each stretch."""
    part_starts: Integers

    @classmethod
    def of(cls, depth: Floats, size: int, breaks: ArrayLike = ()) -> "Stretches":
        """Each has `size` readings. `breaks` are the depths at which the response has a kink or a jump."""
        starts = np.arange(0, len(depth), size)
        within = (starts[:, None] + np.arange(_PARTS) * size // _PARTS).ravel()
        part_starts = np.union1d(within, depth.searchsorted(np.asarray(breaks)))
        return cls(depth, starts, part_starts[part_starts < len(depth)])

    @property
    def counts(self) -> Integers:
        return np.diff(self.starts, append=len(self.depth))

    @property
    def middles(self) -> Floats:
        return np.asarray(np.add.reduceat(self.depth, self.starts) / self.counts)

    @property
    def part_middles(self) -> Floats:
        return self._replace(starts=self.part_starts).middles

    @property
    def part_ends(self) -> Floats:
        """The depths between which the response may be interpolated."""
        return np.union1d(self.depth[self.part_starts], self.depth[self.part_starts - 1])

    def mean_of_parts(self, rows: Floats) -> Floats:
        """Return the mean over each stretch, of rows that are given at the `part_middles`."""
        part_counts = self._replace(starts=self.part_starts).counts
        totals = np.add.reduceat(rows * part_counts[:, None], self.part_starts.searchsorted(self.starts))
        return np.asarray(totals / self.counts[:, None])

    def means(self, values: Floats) -> Floats:
        """By stretch and survey. A stretch with under half of its readings is a gap."""
        return np.asarray(_core.mean_over_stretches(self.depth, values, np.append(self.starts, len(self.depth))))


def readings_per_stretch(depth: Floats, values: Floats) -> int:
    """Return the fewest that leave at most `MOST_STRETCHES`, and errors that are not smooth from one to the next.

    An analyser may give ten readings within its own resolution. They add nothing, and their errors look like bending.
    """
    least = math.ceil(len(depth) / MOST_STRETCHES)
    sample = values[:, :: math.ceil(values.shape[1] / 12)]
    size, roughness = least, 0.0
    for size in np.unique(np.linspace(least, max(len(depth) // FEWEST_STRETCHES, least), 12).astype(int)).tolist():
        roughness = _core.measure_roughness(Stretches.of(depth, size).means(sample), FEWEST_STRETCHES - 10)
        if roughness > _ROUGH:
            break
    return size if roughness > _SMOOTH else least  # what is smooth at every length is the bending itself
