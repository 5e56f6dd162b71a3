"""Walls that are dug in stages, and piles that are pushed, on soil springs. Units are kN and m.

The beam is made of cubic finite elements, with the springs at its nodes, and owes nothing to soilpress. The moment
comes from statics. Depth runs down, and a pressure or a deflection is positive toward the dig.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.linalg import solveh_banded

SPACING = 0.1
WATER = 9.81
Springs: TypeAlias = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
"""From the nodes' deflections, the forces on them and the stiffness of those forces."""


class Truth(NamedTuple):
    """One state of a wall or pile, and what its drawing says."""

    depth: np.ndarray
    stiffness: float
    deflection: np.ndarray
    curvature: np.ndarray
    moment: np.ndarray
    pressure: np.ndarray
    props: dict[float, float]
    """The force at each depth."""
    jumps: Sequence[float]
    head_load: float = 0
    free_length: float = 0


class Beam:
    def __init__(self, length: float, stiffness: float, axial_load: float = 0, is_guided: bool = False) -> None:
        self.depth = np.linspace(0, length, round(length / SPACING) + 1)
        self.widths = np.gradient(self.depth) * np.r_[0.5, np.ones(len(self.depth) - 2), 0.5]
        self.stiffness = stiffness
        self.axial_load = axial_load
        self._freedoms = 2 * np.arange(len(self.depth) - 1)[:, None] + np.arange(4)
        self._head_spring = 1e9 * stiffness * is_guided
        self._state = np.zeros(2 * len(self.depth))  # each node's deflection and slope
        self._assemble(np.full(len(self.depth) - 1, stiffness))

    def _assemble(self, stiffness: np.ndarray) -> None:
        """The `stiffness` is each element's."""
        h = self.depth[1]
        arms = np.outer([1, h, 1, h], [1, h, 1, h])
        bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) / h**3
        geometric = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / (30 * h)
        self._elements = arms * (stiffness[:, None, None] * bending - self.axial_load * geometric)
        self._band = np.zeros((4, 2 * len(self.depth)))
        for row, column in zip(*np.tril_indices(4), strict=True):
            self._band[row - column, self._freedoms[:, column]] += self._elements[:, row, column]
        self._band[0, 1] += self._head_spring

    def curvature(self, moment: np.ndarray) -> np.ndarray:
        return moment / self.stiffness

    @property
    def deflection(self) -> np.ndarray:
        return self._state[::2].copy()

    def settle(self, springs: Springs) -> np.ndarray:
        """Find equilibrium by Newton's method, halving a step that overshoots. Return the moment."""

        def imbalance(state: np.ndarray) -> np.ndarray:
            forces = -np.bincount(self._freedoms.ravel(), (self._elements @ state[self._freedoms, None]).ravel())
            forces[::2] += springs(state[::2])[0]
            forces[1] -= self._head_spring * state[1]
            return forces

        for _ in range(200):
            left = imbalance(self._state)
            forces, stiffness = springs(self.deflection)
            if np.abs(left).max() < 2e-5:
                moment = np.maximum(self.depth[:, None] - self.depth, 0) @ forces
                moment -= self.axial_load * (self.deflection - self.deflection[0])
                return moment - moment[-1] * bool(self._head_spring)
            band = self._band.copy()
            band[0, ::2] += stiffness + 0.1
            step = solveh_banded(band, left, lower=True)
            while imbalance(self._state + step) @ step < -0.5 * left @ step:
                step /= 2
            self._state += step
            if np.abs(self.deflection).max() > 1:
                break
        raise ArithmeticError("the ground gives way")


class CrackingBeam(Beam):
    """It follows Eurocode 2's curve on first loading, and the secant from its largest curvature after that."""

    def __init__(self, length: float, stiffness: float, cracked: float, moment: float) -> None:
        super().__init__(length, stiffness)
        self._moments = moment * np.geomspace(1, 100, 2000)
        share = 1 - (moment / self._moments) ** 2
        self._curvatures = self._moments * (share / cracked + (1 - share) / stiffness)
        self._reached = np.full((2, len(self.depth) - 1), self._curvatures[0])  # for negative and positive moments

    def curvature(self, moment: np.ndarray) -> np.ndarray:
        return np.gradient(self._state[1::2], self.depth)

    def settle(self, springs: Springs) -> np.ndarray:
        """Solve with each element's secant stiffness, until that no longer changes."""
        last = 0
        for _ in range(500):
            moment = super().settle(springs)
            curvature = np.diff(self._state[1::2]) / self.depth[1]
            reached = np.maximum(self._reached, [-curvature, curvature])
            largest = np.where(curvature < 0, *reached)
            secant = np.interp(largest, self._curvatures, self._moments) / largest
            if np.abs((secant - last) * curvature).max() < 0.05:
                self._reached = reached
                return moment
            self._assemble(last := secant)
        raise ArithmeticError("the cracks do not settle")


class Face:
    """The soil against one face: springs between Rankine's limits, which remember their pressure, and water."""

    def __init__(self, depth: np.ndarray, soil: np.ndarray, side: int, water: float, surcharge: float) -> None:
        """`soil` has rows of friction angle, cohesion and spring modulus. `side` is 1 behind the wall."""
        self.depth, self.side, self.surcharge = depth, side, surcharge
        friction, self.cohesion, self.modulus = soil
        sine = np.sin(np.radians(friction))
        self.active, self.at_rest = (1 - sine) / (1 + sine), 1 - sine
        self.vertical = self.pressure = np.zeros(len(depth))
        self.dig(0, water)

    def dig(self, level: float, water: float) -> None:
        self.pore = WATER * np.maximum(self.depth - water, 0)
        is_soil = self.depth >= level
        vertical = is_soil * (20 * (self.depth - level) + self.surcharge - self.pore)
        self.low = np.maximum(self.active * vertical - 2 * self.cohesion * np.sqrt(self.active), 0)
        self.high = is_soil * (vertical / self.active + 2 * self.cohesion / np.sqrt(self.active))
        self.pressure = np.clip(self.pressure + self.at_rest * (vertical - self.vertical), self.low, self.high)
        self.vertical = vertical

    def moved(self, movement: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the soil's pressure and its stiffness, after a further movement of the wall."""
        elastic = self.pressure - self.side * self.modulus * movement
        return np.clip(elastic, self.low, self.high), self.modulus * ((elastic > self.low) & (elastic < self.high))


class Excavation:
    def __init__(self, beam: Beam, soil: np.ndarray, water: float, surcharge: float, layers: Sequence[float]) -> None:
        """`soil` is as for a `Face`, and changes at the depths of the `layers`."""
        self.beam, self.water, self.layers = beam, water, layers
        self.faces = Face(beam.depth, soil, 1, water, surcharge), Face(beam.depth, soil, -1, water, 0)
        self.level = 0.0
        self._preloads, self._rates, self._locked_at = np.zeros((3, len(beam.depth)))

    def dig(self, level: float) -> Truth:
        top, self.level = self.level, level
        for each in np.linspace(top, level, 5)[1:]:
            self.faces[1].dig(each - 1e-6, max(self.water, each + 0.5))
            truth = self.settled()
        return truth

    def install(self, depth: float, preload: float, rate: float) -> Truth:
        """Jack a strut to its preload, and lock it off as a spring."""
        node = round(depth / SPACING)
        self._preloads[node] = preload
        truth = self.settled()
        self._rates[node], self._locked_at[node] = rate, self.beam.deflection[node]
        return truth

    def remove(self, depth: float) -> Truth:
        node = round(depth / SPACING)
        self._preloads[node] = self._rates[node] = 0
        return self.settled()

    def settled(self) -> Truth:
        beam, faces = self.beam, self.faces
        start = beam.deflection

        def springs(deflection: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            (behind, rate_behind), (front, rate_front) = (face.moved(deflection - start) for face in faces)
            net = behind + faces[0].pore - front - faces[1].pore
            forces = self._of_struts(deflection)
            return net * beam.widths - forces, (rate_behind + rate_front) * beam.widths + self._rates * (forces > 0)

        moment = beam.settle(springs)
        for face in faces:
            face.pressure = face.moved(beam.deflection - start)[0]
        pressure = sum(face.side * (face.pressure + face.pore) for face in faces)
        forces = self._of_struts(beam.deflection)
        props = {float(beam.depth[node]): forces[node] for node in np.flatnonzero(self._preloads)}
        jumps = np.unique(np.round([*self.layers, self.level - SPACING / 2], 2)).tolist()
        return Truth(
            beam.depth, beam.stiffness, beam.deflection, beam.curvature(moment), moment, pressure, props, jumps
        )

    def _of_struts(self, deflection: np.ndarray) -> np.ndarray:
        return np.maximum(self._preloads + self._rates * (deflection - self._locked_at), 0)


def excavation(rng: np.random.Generator, on_rock: bool) -> list[Truth]:
    """Return a wall just after its last strut is preloaded, and at its full depth."""
    struts = np.cumsum([rng.uniform(1, 2.5), *rng.uniform(3, 4.5, rng.integers(3))]).round(1)
    bottom = round(struts[-1] + rng.uniform(3, 5), 1)
    rock = round(bottom + rng.uniform(0.3, 1.5), 1) if on_rock else np.inf
    length = round(rock + rng.uniform(3, 6) if on_rock else bottom * rng.uniform(1.5, 1.9), 1)
    beam = Beam(length, rng.uniform(5e4, 1.2e5) * len(struts))
    boundary = round(rng.uniform(2, bottom - 1), 1) + SPACING / 2
    layers = [*rng.uniform([24, 0, 8e3], [37, 10, 4e4], (2, 3)), [38, rng.uniform(150, 500), rng.uniform(2e5, 8e5)]]
    soil = np.array(layers)[np.searchsorted([boundary, rock - SPACING / 2], beam.depth)].T
    water = rng.uniform(2, 7)
    site = Excavation(beam, soil, water, rng.uniform(5, 20), [boundary, *[rock - SPACING / 2] * on_rock])
    for number, depth in enumerate(struts, 1):
        site.dig(depth + 1)
        preloaded = site.install(depth, rng.uniform(40, 100) * number, rng.uniform(3e4, 1e5))
    return [preloaded, site.dig(bottom)]


def pile_test(rng: np.random.Generator, in_rock: bool, axial_load: float = 0, is_guided: bool = False) -> list[Truth]:
    """Return a steel tube under half of its test load, and under all of it. The springs soften as hyperbolas do."""
    diameter = rng.uniform(0.6, 1.2)
    beam = Beam(round(diameter * rng.uniform(15, 22), 1), 210e6 * np.pi * diameter**4 / 400, axial_load, is_guided)
    free_length = round(rng.uniform(0.4, 1), 1) + SPACING / 2
    boundary = free_length + round(rng.uniform(2, 6), 1)
    below = np.maximum(beam.depth - free_length, 0)
    strength = rng.uniform(30, 100)
    sand = np.array([rng.uniform(8e3, 3e4) * below, 30 * (below + diameter) * below + 1])
    clay = np.array([300 * strength * (below > 0), np.minimum(3 + below / diameter, 9) * strength * diameter])
    upper, lower = rng.permutation([sand, clay])
    if in_rock:
        lower = np.array([[rng.uniform(3e5, 1.5e6)], [8e3 * diameter]])
    modulus, limit = np.where(beam.depth < boundary, upper, lower)

    def pushed(load: float) -> Truth:
        def springs(deflection: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            softening = 1 + modulus * np.abs(deflection) / limit
            forces = load * (beam.depth == 0) - modulus * deflection / softening * beam.widths
            return forces, modulus / softening**2 * beam.widths

        moment = beam.settle(springs)
        pressure = (springs(beam.deflection)[0] - load * (beam.depth == 0)) / beam.widths
        bending = beam.deflection, beam.curvature(moment), moment
        return Truth(beam.depth, beam.stiffness, *bending, pressure, {}, [boundary], load, free_length)

    most = rng.uniform(200, 350) * diameter**2
    return [pushed(most / 2), pushed(most)]
