"""A wall as a linear model: what each unknown does to each quantity, and the conditions that tie them.

The unknowns are the pressure at the nodes; the forces at the props; the head's shear, moment, deflection and rotation;
and a last one that is always 1, for the known loads. A quantity is a row that multiplies them.
"""

import copy
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Self, TypeAlias

import numpy as np

from soilpress import _core
from soilpress._shared.checks import Floats
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.fit.gauges import Gauges, felt_by
from soilpress.inverse._estimation.fit.models import Assumption, Structure
from soilpress.inverse._estimation.fit.prior import Unknowns
from soilpress.inverse._estimation.fit.weighing import Posterior
from soilpress.inverse._estimation.wall.elements import elements_of, wall_priors
from soilpress.inverse._estimation.wall.linearisation import Linearisation
from soilpress.inverse._model.wall import HELD, Wall, curves_of, datums, may_crack, props_of, uncracked_stiffness

QUANTITIES = ("deflection", "slope", "curvature", "moment", "shear", "pressure")
_CODES = (*QUANTITIES, "rotation")  # as stepped_beam.f90 numbers them

# The places of the last five unknowns. The rotation of a section is the slope, less that from shear.
_HEAD = {"shear": -5, "moment": -4, "deflection": -3, "rotation": -2}
_ONE = -1
_TRANSLATION, _TURN, _COUPLE, _FORCE, _PRESSURE = range(-2, 3)
_Load: TypeAlias = tuple[int, Sequence[float], Sequence[int], Sequence[float]]
"""Its kind, span, columns and amounts, as `beam_influence` takes them."""


class Beam(Structure):
    def __init__(self, wall: Wall, numbers: Sequence[int]) -> None:
        """The `numbers` are those of the wall's props, among those of all its stages."""
        self.wall = wall
        self.numbers = numbers
        self.props = props_of(wall)
        self._elements = elements_of(wall)
        self.nodes = self._elements.nodes
        self.size = len(self.nodes) + len(self.props) + len(_HEAD) + 1
        self.prop_rows = np.eye(len(self.props), self.size, k=len(self.nodes))
        self._sections = uncracked_stiffness(wall)
        self._curves = curves_of(wall)
        self._loads = _as_arrays(self._listed_loads())
        self.priors = wall_priors(wall, self._elements)
        self.is_linear = not (may_crack(wall) or wall.axial_load)
        self.linearisation = None if self.is_linear else Linearisation.at_rest(wall)

    def linearised(self, linearisation: Linearisation | None) -> Self:
        """Return this wall about the curvature and sway of another, whose stiffness or props may differ."""
        if linearisation is None or self.is_linear:
            return self
        beam = copy.copy(self)
        beam.linearisation = linearisation
        return beam

    def relinearised(self, fit: Posterior, share: float) -> tuple[Self, float]:
        if self.linearisation is None:
            return self, 0
        linearisation, miss = self.linearisation.toward(self.wall, self.rows, fit, share)
        return self.linearised(linearisation), miss

    def after(self, earlier: Self, fit: Posterior) -> Self:
        if (about := earlier.linearisation) is None:
            return self
        curvature = earlier.rows("curvature", about.middles) @ fit.mean
        return self.linearised(about._replace(reached=np.maximum(about.reached, curvature * [-1, 1])))

    def rows(self, quantity: str, place: Floats) -> Floats:
        """A row for each depth. Where the quantity jumps it is taken just below; at the toe, just above."""
        if quantity == "prop":
            return np.asarray((place[:, None] == self.numbers) @ self.prop_rows)
        return self._influence(quantity, np.clip(place, 0, np.nextafter(self.wall.length, 0)), self._loads, self.size)

    def unknowns(self, felt: Collection[str], forces_follow_pressure: bool = False) -> Unknowns:
        """Solve the wall's conditions for its forces and movements; those that remain constrain the pressure.

        If the `forces_follow_pressure`, each prop's is expected to be about that of the pressure on its share of the
        wall. Otherwise an unknown noise is put down to props that pull against each other, with no pressure at all.
        """
        tributary = tuning.PROPPED_SHARE * self.wall.length / (len(self.props) + 1)
        force_lengths = [tributary] * len(self.props) if forces_follow_pressure else []
        loads = slice(len(self.nodes) + len(force_lengths))  # the unknowns that have a prior
        others = slice(loads.stop, _ONE)  # the other forces, and the movements
        units = self._natural_units()
        conditions = self.conditions(felt)
        to_unit_size = np.diag(1 / np.abs(conditions[:, :_ONE] * units).max(axis=1))

        left, sizes, right = np.linalg.svd(to_unit_size @ conditions[:, others] * units[loads.stop :])
        rank = int((sizes > 1e-9).sum())
        directions = np.zeros((self.size, len(right)))
        directions[others] = units[loads.stop :, None] * right.T
        by_condition = directions[:, :rank] / sizes[:rank] @ left[:, :rank].T @ to_unit_size
        totals = left[:, rank:].T @ to_unit_size
        return Unknowns(
            targets=-conditions[:, _ONE],
            by_condition=by_condition,
            by_load=np.eye(self.size, loads.stop) - by_condition @ conditions[:, loads],
            free=directions[:, rank:],
            balance=totals @ conditions[:, loads],
            totals=totals,
            priors=self.priors._replace(force_lengths=force_lengths),
        )

    def conditions(self, felt: Collection[str]) -> Floats:
        """Return the rows that must come to zero: two for each end, then the known forces' and the datums'."""
        wall = self.wall
        unit = np.eye(self.size)
        rows = [unit[_HEAD[quantity]].copy() for quantity in HELD[wall.head]]
        rows += [self._row(quantity, wall.length) for quantity in HELD[wall.toe]]
        rows[1][_ONE] -= wall.head_moment  # an end whose second condition is its rotation has no such moment
        rows[3][_ONE] -= wall.toe_moment
        for prop, row in zip(self.props, self.prop_rows, strict=True):
            if isinstance(prop.force, float) and prop.noise is None:
                rows.append(row - prop.force * unit[_ONE])
        return np.array(rows + [self._row(quantity, depth) for quantity, depth in datums(wall, felt)])

    def patterns(self, sets: Collection[Gauges]) -> dict[Assumption, Floats]:
        """Return those of the ends' conditions that the readings can test."""
        wall = self.wall
        felt = felt_by(sets)
        held = [(end, quantity) for end in ("head", "toe") for quantity in HELD[getattr(wall, end)]]
        tested = {"shear", "moment"}
        if "deflection" in felt or sum(quantity not in tested for _, quantity in held) > 2:
            tested |= {"deflection", "rotation"}
        tested |= {"rotation"} if "slope" in felt else set()
        # A prop at an end takes up any force there.
        jacks = [prop.depth for prop in self.props if prop.force is None]
        taken_up = [(end, "shear") for end, depth in (("head", 0), ("toe", wall.length)) if depth in jacks]
        readings = sum(each.present.sum() for each in sets)
        size = readings + len(self.conditions(felt))
        rows = enumerate(held, readings)
        return {each: np.eye(size, 1, -row) for row, each in rows if each[1] in tested and each not in taken_up}

    def by_forces(self, sets: Collection[Gauges], depths: Floats) -> Floats:
        """Return what a unit force at each depth (columns) adds to the scaled readings, and to the conditions."""
        forces = _as_arrays([_point(_FORCE, depth, column) for column, depth in enumerate(depths)])

        def response(quantity: str, place: Floats) -> Floats:
            if quantity == "prop" or not len(depths):  # a load cell reads the same wherever its prop is
                return np.zeros((len(place), len(depths)))
            return self._influence(quantity, place, forces, len(depths) + 1)[:, :_ONE]

        conditions = np.zeros((len(self.conditions(felt_by(sets))), len(depths)))
        conditions[2:4] = [response(quantity, np.array([self.wall.length]))[0] for quantity in HELD[self.wall.toe]]
        return np.vstack([*(each.scaled(each.sampled(response)) for each in sets), conditions])

    def by_known_forces(self, sets: Collection[Gauges]) -> Floats:
        """Return the same for the known forces and the moments at the ends, together."""
        depths, forces = np.reshape(self.wall.loads, (-1, 2)).T
        added: Floats = self.by_forces(sets, depths) @ forces
        first = sum(each.present.sum() for each in sets)
        added[[first + 1, first + 3]] -= self.wall.head_moment, self.wall.toe_moment
        return added

    def _listed_loads(self) -> list[_Load]:
        """Return every load on the wall, known or not."""
        shear, moment, deflection, rotation, one = range(self.size + _HEAD["shear"], self.size)
        loads: list[_Load] = [(_PRESSURE, self.nodes[ends], ends, (1, 1)) for ends in self._elements.ends]
        for (top, at_top), (bottom, at_bottom) in pairwise(np.reshape(self.wall.known_pressure, (-1, 2))):
            if bottom - top > 1e-8 * self.wall.length:  # a shorter ramp is a step: its slope would be lost to rounding
                loads.append((_PRESSURE, (top, bottom), (one, one), (at_top, at_bottom)))
        loads += [_point(_FORCE, prop.depth, column, -1) for column, prop in enumerate(self.props, len(self.nodes))]
        loads += [_point(_FORCE, depth, one, force) for depth, force in np.reshape(self.wall.loads, (-1, 2))]
        at_head = {_FORCE: shear, _COUPLE: moment, _TRANSLATION: deflection, _TURN: rotation}
        return loads + [_point(kind, 0, column) for kind, column in at_head.items()]

    def _influence(self, quantity: str, depth: Floats, loads: Sequence[np.ndarray], columns: int) -> Floats:
        """The quantity at each depth (rows) for each column of loads, of which the last is known."""
        if not len(depth):
            return np.zeros((0, columns))
        shear_flexibility = 1 / (self.wall.shear_stiffness or np.inf)
        elastic = depth, _CODES.index(quantity), *loads, *self._sections.T, shear_flexibility, columns
        if (about := self.linearisation) is None:
            return np.asarray(_core.beam_influence(*elastic))
        slices = about.edges, about.moment, about.spread, about.reached, -self.wall.axial_load * about.sway
        return np.asarray(_core.sliced_influence(*elastic, *slices, *self._curves[1:]))

    def _row(self, quantity: str, depth: float) -> Floats:
        return self._influence(quantity, np.array([depth]), self._loads, self.size).ravel()

    def _natural_units(self) -> Floats:
        """About how much a unit pressure moves each unknown but the last, so that ranks can be told."""
        length = self.wall.length
        rotation = length**3 / self._sections[:, 1].min()
        units = np.full(self.size, length)  # that of a force
        units[: len(self.nodes)] = 1
        units[_HEAD["moment"]] = length**2
        units[_HEAD["deflection"]] = rotation * length
        units[_HEAD["rotation"]] = rotation
        return units[:_ONE]


def _point(kind: int, depth: float, column: int, amount: float = 1) -> _Load:
    return kind, (depth, depth), (column, column), (amount, 0)


def _as_arrays(loads: Sequence[_Load]) -> list[np.ndarray]:
    return [np.array(field) for field in zip(*loads, strict=True)]
