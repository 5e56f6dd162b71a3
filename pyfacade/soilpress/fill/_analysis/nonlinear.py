"""The solver for soil that is hyperbolic or a barrel that has friction: each stage is applied in steps."""

import math
from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError
from soilpress._shared.numerics.parallel import progress
from soilpress.fill._analysis.frontal import TOO_WEAK, check_memory
from soilpress.fill._analysis.interface import Interface
from soilpress.fill._analysis.step import Stepper
from soilpress.fill._analysis.stress_points import Points
from soilpress.fill._analysis.structure import Structure
from soilpress.fill._model.culverts import Friction
from soilpress.fill._model.materials import Hyperbolic
from soilpress.fill._model.topology import near

MOST_CUTS = 6
MOST_CONTACTS = 1500
MOST_ATMOSPHERES = 1000
_MOST_STEPS = 8
"""That a stage is given at first."""
_UNBALANCED = 1e-6


class ConvergenceError(InputError):
    """A step of load did not converge, however it was cut. The message names the stage and the place."""

    __module__ = "soilpress.fill"


class Step(NamedTuple):
    """One step of load that converged."""

    stage: int
    share: float
    """Of that stage's load."""
    iterations: int
    """With those of any larger attempts that were cut."""
    imbalance: float
    """The largest force that is left out of balance, over the sum of the loads so far."""


class Solution(NamedTuple):
    """The first axis of each array is the stage."""

    movements: Floats
    """Of the freedoms, before each stage and after the last."""
    states: Floats | None = None
    """Tensile xx, yy and xy, and the stress level, by element and point. None if they follow from the movements."""
    barrel_forces: Floats | None = None
    """What the stresses balance, in x and y at each node of the barrel."""
    contact: Integers | None = None
    """By side of the barrel and node."""
    steps: tuple[Step, ...] = ()


def solve_nonlinear(structure: Structure, subdivision: int) -> Solution:
    """`subdivision` multiplies the number of steps in each stage."""
    stages = len(structure.schedule.stages)
    freedoms = structure.freedoms.zero + 1
    check_memory(stages * (freedoms + 12 * structure.elements) + 500 * structure.elements)
    _check_pressures(structure)
    builder = _Builder(structure)
    movements = np.zeros((stages + 1, freedoms))
    states = np.zeros((stages, structure.elements, 3, 4))
    barrel_forces, contact = [], []
    with progress("fill", stages) as advance:
        for stage, load in enumerate(structure.loads()):
            builder.build(stage, load, subdivision * _steps_for(structure, builder.points, stage))
            movements[stage + 1] = builder.moved
            states[stage, ..., :3] = builder.points.stress
            states[stage, ..., 3] = builder.points.levels()
            barrel_forces.append(builder.barrel_forces(stage))
            if builder.interface:
                contact.append(builder.interface.on_sides())
            advance()
    return Solution(
        movements, states, np.array(barrel_forces), np.array(contact) if contact else None, tuple(builder.steps)
    )


def _check_pressures(structure: Structure) -> None:
    model, schedule = structure.model, structure.schedule
    pressures = [schedule.unit_weight.max() * np.ptp(model.levels), *(load.pressure for load in model.loads)]
    if model.culvert and structure.rim:
        pressures.append(model.culvert.weight / (2 * structure.rim.size))
    for soil in schedule.materials:
        if isinstance(soil, Hyperbolic) and max(pressures) > MOST_ATMOSPHERES * soil.atmosphere:
            raise InputError(
                f"a pressure of about {max(pressures):.3g} is past the limit for hyperbolic soil, {MOST_ATMOSPHERES} "
                f"times its atmosphere of {soil.atmosphere:g}: check the units"
            )


def _steps_for(structure: Structure, points: Points, stage: int) -> int:
    """Return the number of steps for a stage. A lift takes more as its weight grows beside the least confinement."""
    schedule = structure.schedule
    if stage == schedule.loading:
        return max(load.steps for load in structure.model.loads)
    changed = np.flatnonzero((schedule.placed == stage) & (schedule.unit_weight > 0) | (schedule.removed == stage))
    if not len(changed):
        return 1
    pressure = schedule.unit_weight[changed].max() * np.ptp(schedule.corners(changed)[..., 1])
    steps = math.ceil(math.sqrt(pressure / points.floor.min()))
    if (schedule.removed == stage).any():
        steps = max(steps, 4)
    if structure.freedoms.contacts:  # friction depends on the path
        steps = max(steps, 2)
    return int(np.clip(steps, 1, _MOST_STEPS))


class _Builder:
    """The state of the whole structure, as it is built."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.points = Points.of(structure.schedule)
        self.tied = structure.freedoms.ties.matrix()
        self._gathered = self.tied.T.tocsr()
        self.moved = np.zeros(self.tied.shape[0])
        self._applied = np.zeros(self.tied.shape[0])
        self._carried = 0.0
        self.steps: list[Step] = []
        self.interface = None
        culvert = structure.model.culvert
        contacts = structure.freedoms.contacts
        if contacts and culvert and isinstance(culvert.interface, Friction):
            if len(contacts.node) > MOST_CONTACTS:
                raise InputError(f"a barrel with friction has {len(contacts.node)} nodes; the limit is {MOST_CONTACTS}")
            self.interface = Interface(contacts, culvert.interface.coefficient, self.tied.shape[1])

    def build(self, stage: int, load: Floats, steps: int) -> None:
        """Bring the stage to equilibrium. A step that does not converge is halved, and the next may grow again."""
        self._applied += load
        self._carried += np.abs(load).sum()
        if not self.structure.schedule.acting(stage).any():
            return
        stepper = Stepper(self.structure, stage, self.points, self.interface)
        check_memory(stepper.plan.stored + stepper.plan.working)
        standing = np.bincount(stepper.plan.rows, minlength=self.tied.shape[1]) > 0
        unbalanced = self._unbalanced(stepper) * standing
        whole = unbalanced + self._contact_forces()  # new weight, and what removed soil had carried

        left = 1.0
        cuts = 0
        iterations = 0
        while left > 1e-9:
            share = min(left, 1 / steps / 2**cuts)
            outcome = stepper.step(self.tied, unbalanced - (left - share) * whole, share)
            iterations += outcome.iterations
            if outcome.moved is None:
                cuts += 1
                if cuts > MOST_CUTS:
                    raise self._failure(stage, 1 - left, outcome.trouble)
                continue
            self.moved += outcome.moved
            left -= share
            unbalanced = self._unbalanced(stepper) * standing
            excess = np.abs(unbalanced + self._contact_forces() - left * whole).max(initial=0)
            self.steps.append(Step(stage, share, iterations, float(excess / (self._carried or 1))))
            if not self.steps[-1].imbalance < _UNBALANCED:
                raise InputError(TOO_WEAK)
            cuts = max(cuts - 1, 0)
            iterations = 0
        self.points.take_state(stepper.elements, stepper.points)
        self._mirror()

    def barrel_forces(self, stage: int) -> Floats:
        rim = self.structure.rim
        if not rim:
            return np.zeros((0, 2))
        schedule = self.structure.schedule
        beside = schedule.touching(rim.nodes)
        acting = self.points.subset(beside[schedule.acting(stage)[beside]])
        forces = acting.forces(len(self.moved)) if len(acting.stress) else np.zeros(len(self.moved))
        return np.column_stack([forces[2 * rim.nodes], forces[2 * rim.nodes + 1]])

    def _unbalanced(self, stepper: Stepper) -> Floats:
        """Return the load on each unknown, less what the soil and the wall carry."""
        resisted = stepper.points.forces(len(self.moved)) + self.structure.wall_forces(self.moved)
        return np.asarray(self._gathered @ (self._applied - resisted))

    def _contact_forces(self) -> Floats | float:
        return self.interface.forces if self.interface else 0.0

    def _mirror(self) -> None:
        """Give the left half of a symmetric model the stresses of the right. A triangle's image runs the other way."""
        if self.structure.halved:
            left, right = self.structure.element_images()
            self.points.stress[left] = self.points.stress[right][:, [0, 2, 1]] * [1, 1, -1]

    def _failure(self, stage: int, done: float, place: Floats | None) -> ConvergenceError:
        name = self.structure.schedule.stages[stage].name
        where = "" if place is None else f" {near(place)}"
        return ConvergenceError(
            f"the solution does not converge in {name}, with {done:.0%} of it applied,{where}. The soil may be "
            "failing there: look for a load or a slope that it cannot carry, or a slip of units"
        )
