"""The linear solver for a structure that is built and dug in stages.

Each stage's new members are condensed onto the few unknowns that later stages still touch. So a finished lift is
factorised once, and a stage costs one dense solve on the surface of the fill. Members that are removed together
form a body, which is condensed apart from the rest.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import scipy

from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError
from soilpress._shared.numerics.parallel import progress
from soilpress.fill._analysis.frontal import NO_UNKNOWNS, TOO_WEAK, Factor, Plan, check_memory, factorise
from soilpress.fill._analysis.structure import Structure
from soilpress.fill._model.topology import Mask


class _Addition(NamedTuple):
    members: Integers
    """In the plan's order."""
    plan: Plan
    stages: range
    """In which they stand. Its end names their body."""


class _Body(NamedTuple):
    unknowns: Integers
    stiffness: Floats
    """The lower triangle."""


def solve_linear(structure: Structure) -> Floats:
    """Return the movement of each freedom (columns) before each stage and after the last (rows)."""
    stages = len(structure.schedule.stages)
    tied = structure.freedoms.ties.matrix()
    condensed = tied.T
    with progress("fill", stages) as advance:
        changes = _changes(structure, (condensed @ load for load in structure.loads()), advance)
    movements = np.zeros((stages + 1, tied.shape[0]))
    for stage, change in enumerate(changes.T):
        movements[stage + 1] = movements[stage] + tied @ change
    return movements


def _changes(structure: Structure, loads: Iterable[Floats], advance: Callable[[], object]) -> Floats:
    """Return the change of each unknown (rows) in each stage (columns), under that stage's loads."""
    ties = structure.freedoms.ties
    stages = len(structure.schedule.stages)
    additions = _plan_additions(structure)
    plans = [addition.plan for stage in additions for addition in stage]
    check_memory(sum(plan.stored for plan in plans) + max(plan.working for plan in plans) + ties.size * stages)

    changes = np.zeros((ties.size, stages))
    factors: list[tuple[Factor, range]] = []
    bodies: dict[int, _Body] = {}
    carried: dict[int, Floats] = defaultdict(lambda: np.zeros(ties.size))  # the forces in each body
    for stage, applied in enumerate(loads):
        bodies.pop(stage, None)
        load = applied + carried.pop(stage, 0.0)
        for added, plan, standing in additions[stage]:
            end = standing.stop
            earlier = [bodies[end].stiffness] if end in bodies else []
            factor, condensed = factorise(plan, structure.stiffness(added), *earlier)
            bodies[end] = _Body(plan.outer, condensed)
            factors.append((factor, standing))

            before = load[plan.outer]
            factor.forward(load)
            eliminated = plan.eliminated
            changes[eliminated, stage] = load[eliminated]
            if end < stages:
                carried[end][plan.outer] -= load[plan.outer] - before

        unknowns, solution = _solve_together(list(bodies.values()), load)
        changes[unknowns, stage] = solution
        for end, body in bodies.items():
            if end < stages and len(body.unknowns):
                moved = changes[body.unknowns, stage]
                carried[end][body.unknowns] += scipy.linalg.blas.dsymv(1, body.stiffness, moved, lower=True)
        advance()

    while factors:
        factor, standing = factors.pop()
        factor.backward(changes, standing)
    return changes


def _plan_additions(structure: Structure) -> list[list[_Addition]]:
    """Return what each stage adds to each body."""
    ties = structure.freedoms.ties
    freedoms = structure.member_freedoms

    def mentions(which: Mask) -> Integers:
        named = ties.unknowns[freedoms[which]]
        return np.bincount(named[named >= 0], minlength=ties.size)

    wanted = np.zeros(ties.size, int)  # how often each unknown is named by the members in place or awaited
    absorbed: dict[int, Integers] = defaultdict(lambda: np.zeros(ties.size, int))  # and by those in each body
    outer: dict[int, Integers] = {}
    additions: list[list[_Addition]] = []
    for stage in range(len(structure.schedule.stages)):
        wanted += mentions(structure.awaited == stage) - mentions(structure.removed == stage)
        new = (structure.added == stage) & (structure.removed > stage)
        additions.append([])
        for end in np.unique(structure.removed[new]).tolist():
            added = new & (structure.removed == end)
            absorbed[end] += mentions(added)
            kept = wanted - absorbed[end]
            plan = Plan(freedoms[added], structure.centres[added], ties, kept, outer.get(end, NO_UNKNOWNS))
            outer[end] = plan.outer
            additions[stage].append(_Addition(np.flatnonzero(added)[plan.order], plan, range(stage, end)))
    return additions


def _solve_together(bodies: list[_Body], load: Floats) -> tuple[Integers, Floats]:
    """Return the bodies' unknowns, and their values under the condensed load."""
    if len(bodies) == 1:
        unknowns, stiffness = bodies[0]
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
