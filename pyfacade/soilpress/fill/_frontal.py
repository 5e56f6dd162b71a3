"""A multifrontal Cholesky solver for a structure that is built and dug in stages.

Each stage's new members are condensed by nested dissection onto the few unknowns that later stages still touch. So a
finished lift is factorised once, and a stage costs one dense solve on the surface of the fill.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import scipy

from soilpress import _core
from soilpress._checks import Floats, Integers
from soilpress._errors import InputError

MAX_FRONT = 14_000
_LEAF = 64


class Members(NamedTuple):
    stiffness: Floats
    """12 by 12, for the member's freedoms."""
    freedoms: Integers
    centre: Floats
    awaited: Integers
    """The stage from which its unknowns are kept for it. They may serve another member until then."""
    added: Integers
    removed: Integers
    """Removal releases the forces that the member carries."""


class Ties(NamedTuple):
    """Each freedom is a sum of unknowns times weights. Unused terms come last, with the unknown -1."""

    unknowns: Integers
    weights: Floats
    size: int
    """The number of unknowns."""


class _Front(NamedTuple):
    unknowns: Integers
    mentions: Integers
    """How often the members within name each unknown. When that is all its mentions, it can be eliminated."""
    matrix: Floats
    load: Floats


class _Factor(NamedTuple):
    stages: slice
    inner: Integers
    outer: Integers
    coupling: Floats
    """With `own` in the first stage, this gives the inner unknowns from the outer."""
    own: Floats


def solve_stages(
    members: Members, ties: Ties, loads: Iterable[Floats], stages: int, advance: Callable[[], object]
) -> Floats:
    """The change of each unknown (rows) in each stage, under that stage's loads."""
    solver = _Solver(members, ties, stages)
    for stage, load in enumerate(loads):
        solver.run(stage, load)
        advance()
    changes = solver.changes
    while solver.factors:
        during, inner, outer, coupling, own = solver.factors.pop()
        found = -(changes[outer, during].T @ coupling).T
        found[:, 0] += own
        changes[inner, during] = found
    return changes


class _Solver:
    def __init__(self, members: Members, ties: Ties, stages: int) -> None:
        self.members, self.ties = members, ties
        self.mentions, self.changes = np.zeros(ties.size), np.zeros((ties.size, stages))
        self.factors: list[_Factor] = []
        # By the stage at which they are removed: the members in place, and the forces that they carry.
        self.fronts: dict[int, _Front] = {}
        self.carried: dict[int, Floats] = defaultdict(lambda: np.zeros(ties.size))

    def run(self, stage: int, load: Floats) -> None:
        members = self.members
        self.mentions += self._count(members.awaited == stage) - self._count(members.removed == stage)
        self.load = load + self.carried.pop(stage, 0)
        self.fronts.pop(stage, None)
        new = np.flatnonzero((members.added == stage) & (members.removed > stage))
        for end in np.unique(members.removed[new]).tolist():
            self.stages = slice(stage, end)
            parts = [self._dissect(new[members.removed[new] == end])]
            self.fronts[end] = self._merge(parts + ([self.fronts.pop(end)] if end in self.fronts else []))

        whole = self._joined(list(self.fronts.values()))[0]
        if len(whole.unknowns):
            force = whole.load + self.load[whole.unknowns]
            self.changes[whole.unknowns, stage] = scipy.linalg.lapack.dpotrs(
                _cholesky(whole.matrix), force, lower=True
            )[0]
        for end, front in self.fronts.items():
            if end < self.changes.shape[1] and len(front.unknowns):
                resisted = scipy.linalg.blas.dsymv(1, front.matrix, self.changes[front.unknowns, stage], lower=True)
                self.carried[end][front.unknowns] += resisted - front.load
            front.load[:] = 0

    def _count(self, which: np.typing.NDArray[np.bool_]) -> Integers:
        named = self.ties.unknowns[self.members.freedoms[which]]
        return np.bincount(named[named >= 0], minlength=self.ties.size)

    def _dissect(self, some: Integers) -> _Front:
        if len(some) <= _LEAF:
            return self._leaf(some)
        centres = self.members.centre[some]
        order = some[np.argsort(centres[:, np.ptp(centres, axis=0).argmax()], kind="stable")]
        return self._merge([self._dissect(order[: len(some) // 2]), self._dissect(order[len(some) // 2 :])])

    def _leaf(self, some: Integers) -> _Front:
        freedoms = self.members.freedoms[some]
        rows = self.ties.unknowns[freedoms]
        used = rows >= 0
        front, inner, rows[used] = self._empty_front(rows[used], None)
        if len(front.unknowns):
            _core.fill_add_members(self.members.stiffness[some].T, rows.T, self.ties.weights[freedoms].T, front.matrix)
        return self._eliminate(front, inner)

    def _merge(self, parts: Sequence[_Front]) -> _Front:
        return self._eliminate(*self._joined(parts))

    def _joined(self, parts: Sequence[_Front]) -> tuple[_Front, int]:
        named, mentions = _end_to_end(p.unknowns for p in parts), _end_to_end(p.mentions for p in parts)
        front, inner, rows = self._empty_front(named, mentions)
        for part in parts:
            own, rows = np.split(rows, [len(part.unknowns)])
            if len(own):
                _core.fill_add_front(part.matrix, own, front.matrix)
                front.load[own] += part.load
        return front, inner

    def _empty_front(self, named: Integers, mentions: Integers | None) -> tuple[_Front, int, Integers]:
        """With the unknowns that can be eliminated first. Also their number, and the row of each one named."""
        unknowns, which = np.unique(named, return_inverse=True)
        if (size := len(unknowns)) > MAX_FRONT:
            raise InputError(f"a lift's surface and the barrel have {size} unknowns; the limit is {MAX_FRONT}")
        total = np.bincount(which, mentions).astype(int)
        kept = total != self.mentions[unknowns]
        order = np.argsort(kept, kind="stable")
        front = _Front(unknowns[order], total[order], np.zeros((size, size), order="F"), np.zeros(size))
        return front, size - int(kept.sum()), np.argsort(order)[which]

    def _eliminate(self, front: _Front, count: int) -> _Front:
        if not count:
            return front
        inner, outer = front.unknowns[:count], front.unknowns[count:]
        root, load = _cholesky(front.matrix[:count, :count]), front.load[:count] + self.load[inner]
        coupling, rest = front.matrix[count:, :count], front.matrix[count:, count:]
        if len(outer):
            coupling = scipy.linalg.blas.dtrsm(1, root, coupling, side=1, lower=True, trans_a=True)
            rest = scipy.linalg.blas.dsyrk(-1, coupling, 1, rest, lower=True)
            coupling = scipy.linalg.blas.dtrsm(1, root, coupling, side=1, lower=True, overwrite_b=True)
            front.load[count:] -= scipy.linalg.blas.dgemv(1, coupling, load)
        own = scipy.linalg.lapack.dpotrs(root, load, lower=True)[0]
        self.factors.append(_Factor(self.stages, inner, outer, coupling, own))
        return _Front(outer, front.mentions[count:], rest, front.load[count:])


def _end_to_end(arrays: Iterable[Integers]) -> Integers:
    return np.concatenate([np.zeros(0, int), *arrays])


def _cholesky(matrix: Floats) -> Floats:
    root, failed = scipy.linalg.lapack.dpotrf(matrix, lower=True, clean=False, overwrite_a=True)
    if failed:
        raise InputError("the structure is too weakly supported to solve: look for extreme moduli or slivers")
    return np.asarray(root)
