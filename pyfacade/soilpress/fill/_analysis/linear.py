"""The linear solver for a structure that is built and dug in stages.

Each stage's new members are condensed onto the few unknowns that later stages still touch. So a finished lift is
factorised once, and a stage costs one dense solve on the surface of the fill. Members that are removed together
form a body, which is condensed apart from the rest. The eliminated unknowns of all the stages are found at the end.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError
from soilpress._shared.numerics.parallel import progress
from soilpress.fill._analysis.frontal import NO_STIFFNESS, NO_UNKNOWNS, TOO_WEAK, Factor, Plan, check_memory, factorise
from soilpress.fill._analysis.members import Members, row_of


class _Addition(NamedTuple):
    """The members that one stage adds to one body."""

    plan: Plan
    members: Integers
    """In the plan's order."""
    stages: range
    """In which they stand. Its end names their body."""


@dataclass
class _Body:
    """Members that are removed together, as a dense stiffness on the unknowns that they share with others."""

    held: Floats | None
    """The force that it holds at each unknown, and gives back when it is removed. None if it never is."""
    unknowns: Integers
    stiffness: Floats
    """The lower triangle."""

    def absorb(self, addition: _Addition, stiffness: Floats, load: Floats) -> Factor:
        """Condense more members into the body, and their share of the `load` onto its unknowns, in place."""
        factor, self.stiffness = factorise(addition.plan, stiffness, self.stiffness)
        self.unknowns = addition.plan.outer
        before = load[self.unknowns]
        factor.forward(load)
        if self.held is not None:
            self.held[self.unknowns] -= load[self.unknowns] - before
        return factor

    def move(self, change: Floats) -> None:
        if self.held is not None and len(self.unknowns):
            self.held[self.unknowns] += scipy.linalg.blas.dsymv(1, self.stiffness, change[self.unknowns], lower=True)


def solve_linear(members: Members, loads: "scipy.sparse.csr_array") -> Floats:
    """Return the movement of each freedom (columns) before each stage and after the last (rows)."""
    tied = members.ties.matrix()
    changes = _changes(members, loads @ tied)
    movements = np.zeros((members.stages + 1, tied.shape[0]))
    for stage, change in enumerate(changes.T):
        movements[stage + 1] = movements[stage] + tied @ change
    return movements


def _changes(members: Members, loads: "scipy.sparse.csr_array") -> Floats:
    """Return the change of each unknown (rows) in each stage (columns), from the loads by stage and unknown."""
    size = members.ties.size
    additions = _plan_additions(members)
    plans = [addition.plan for stage in additions for addition in stage]
    check_memory(sum(plan.stored for plan in plans) + max(plan.working for plan in plans) + size * members.stages)

    changes = np.zeros((size, members.stages))
    factors: list[tuple[Factor, range]] = []
    bodies: dict[int, _Body] = {}  # by the stage that removes each
    with progress("fill", members.stages) as advance:
        for stage in range(members.stages):
            load = row_of(loads, stage)
            gone = bodies.pop(stage, None)
            if gone and gone.held is not None:
                load += gone.held
            for addition in additions[stage]:
                end = addition.stages.stop
                if end not in bodies:
                    bodies[end] = _Body(np.zeros(size) if end < members.stages else None, NO_UNKNOWNS, NO_STIFFNESS)
                factor = bodies[end].absorb(addition, members.stiffness(addition.members), load)
                factors.append((factor, addition.stages))
                eliminated = addition.plan.eliminated
                changes[eliminated, stage] = load[eliminated]  # half solved, until the backward pass

            unknowns, solution = _solve_together(list(bodies.values()), load)
            changes[unknowns, stage] = solution
            for body in bodies.values():
                body.move(changes[:, stage])
            advance()

    while factors:
        factor, stages = factors.pop()
        factor.backward(changes, stages)
    return changes


def _plan_additions(members: Members) -> list[list[_Addition]]:
    """Return what each stage adds to each body. A body keeps the unknowns that any member outside it names."""
    by_all = np.zeros(members.ties.size, int)  # how often each unknown is named by members in place or awaited
    by_body: dict[int, Integers] = defaultdict(lambda: np.zeros(members.ties.size, int))
    outer: dict[int, Integers] = {}
    additions: list[list[_Addition]] = [[] for _ in range(members.stages)]
    for stage in range(members.stages):
        by_all += members.mentions(members.awaited == stage) - members.mentions(members.removed == stage)
        new = (members.added == stage) & (members.removed > stage)
        for end in np.unique(members.removed[new]).tolist():
            added = new & (members.removed == end)
            by_body[end] += members.mentions(added)
            plan, in_order = members.plan(added, kept=by_all - by_body[end], block=outer.get(end, NO_UNKNOWNS))
            outer[end] = plan.outer
            additions[stage].append(_Addition(plan, in_order, range(stage, end)))
    return additions


def _solve_together(bodies: list[_Body], load: Floats) -> tuple[Integers, Floats]:
    """Return the bodies' unknowns, and their values under the condensed load."""
    if len(bodies) == 1:
        unknowns = bodies[0].unknowns
        stiffness = bodies[0].stiffness
    else:
        unknowns = np.unique(np.concatenate([NO_UNKNOWNS, *(body.unknowns for body in bodies)]))
        stiffness = np.zeros((len(unknowns), len(unknowns)), order="F")
        for body in bodies:
            rows = np.searchsorted(unknowns, body.unknowns)
            stiffness[np.ix_(rows, rows)] += body.stiffness + np.tril(body.stiffness, -1).T
    if not len(unknowns):
        return unknowns, np.zeros(0)
    _, solution, failed = scipy.linalg.lapack.dposv(stiffness, load[unknowns], lower=True)
    if failed:
        raise InputError(TOO_WEAK)
    return unknowns, solution
