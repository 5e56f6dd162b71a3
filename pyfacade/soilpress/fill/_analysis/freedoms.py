"""How supports and the culvert tie the freedoms to the unknowns.

The freedoms are x and y of each node; x, y and rotation of the culvert at each node of the barrel; and one that is
always zero.
"""

import numpy as np

from soilpress._shared.checks import Floats, Integers
from soilpress._shared.friction import Friction
from soilpress._shared.numerics.corners import BLUNT
from soilpress.fill._analysis.frontal import Ties
from soilpress.fill._analysis.rim import Contacts, Rim
from soilpress.fill._analysis.symmetry import Mirror
from soilpress.fill._model import topology
from soilpress.fill._model.culverts import Culvert
from soilpress.fill._model.topology import Mask, Points

# The terms for the soil's own movement at the barrel come after the culvert's three rigid ones.
_SLIP, _OPENING = 3, 4
_TERMS = 5


class Freedoms:
    """The `restraint` is that of each node's supports, and `on_barrel` are the nodes of the `rim`."""

    def __init__(
        self, restraint: Floats, on_barrel: Integers, rim: Rim | None, culvert: Culvert | None, mirror: Mirror | None
    ) -> None:
        count = len(restraint)
        self.of_culvert: Integers = 2 * count + np.arange(3 * len(on_barrel)).reshape(-1, 3)
        self.zero = 2 * count + self.of_culvert.size
        self._on_barrel = on_barrel
        self._unknowns = np.full((self.zero + 1, _TERMS), -1, np.int32)
        self._weights = np.zeros((self.zero + 1, _TERMS))
        self._count = 0

        if mirror:
            restraint = restraint.copy()
            restraint[mirror.on_axis, 0, 0] += 1
        soil = np.delete(np.arange(count), on_barrel)
        self._tie_translations(topology.freedoms_of(soil[:, None]), restraint[soil])
        if rim and culvert:
            self._rim = rim
            self._restraint = restraint[on_barrel]
            self._clamped = self._restraint.any(axis=(1, 2))  # where the culvert meets a support it cannot turn
            self._rigid = _rigid_movements(rim)
            self._tie_culvert(culvert)
            self._tie_soil_to_culvert(culvert)
        if mirror:
            self._tie_left_to_right(mirror.on_left, mirror.image, on_barrel)
        self.contacts = self._contacts() if culvert and isinstance(culvert.interface, Friction) else None
        self.ties = self._compacted()

    def loose_movements(self, touching: Mask) -> Floats:
        """Return the culvert's rigid movements (columns) that the soil at the nodes `touching` does not resist.

        The rows are x, y and rotation at the barrel's first node.
        """
        grip = np.eye(2) - self._slip[:, :, None] * self._slip[:, None]
        resistance = self._resistance(grip * touching[:, None, None] + self._restraint)
        sizes, movements = np.linalg.eigh(resistance)
        return np.asarray(self._rigid[0] @ movements[:, sizes < 1e-10 * max(sizes[-1], 1)])

    def _resistance(self, restraint: Floats) -> Floats:
        """Return the stiffness against the three rigid movements."""
        moved = self._rigid[:, :2]
        springs = (moved.transpose(0, 2, 1) @ restraint @ moved).sum(axis=0)
        return np.asarray(springs + np.diag([0, 0, self._clamped.sum()]))

    def _new_unknowns(self, count: int) -> Integers:
        first = self._count
        self._count += int(count)
        return np.arange(first, self._count)

    def _tie_translations(self, freedoms: Integers, restraint: Floats) -> None:
        """Give a free node two unknowns, one on a roller one, and a fixed node none."""
        ways, free = _free_ways(restraint)
        unknowns = np.full(freedoms.shape, -1)
        unknowns[free] = self._new_unknowns(free.sum())
        self._unknowns[freedoms, :2] = unknowns[:, None]
        self._weights[freedoms, :2] = ways * free[:, None]

    def _tie_culvert(self, culvert: Culvert) -> None:
        if culvert.wall:
            self._tie_translations(self.of_culvert[:, :2], self._restraint)
            turning = self.of_culvert[~self._clamped, 2]
            self._unknowns[turning, 0] = self._new_unknowns(len(turning))
            self._weights[turning, 0] = 1
        else:
            sizes, movements = np.linalg.eigh(self._resistance(self._restraint))
            movements = movements[:, sizes < 1e-10]
            count = movements.shape[1]
            self._unknowns[self.of_culvert, :count] = self._new_unknowns(count)
            self._weights[self.of_culvert, :count] = self._rigid @ movements

    def _tie_soil_to_culvert(self, culvert: Culvert) -> None:
        """The soil moves with the culvert, but for its slip and its gap."""
        rim = self._rim
        soil = topology.freedoms_of(self._on_barrel[:, None])
        self._unknowns[soil] = self._unknowns[self.of_culvert[:, :2]]
        self._weights[soil] = self._weights[self.of_culvert[:, :2]]

        def add_term(term: int, ways: Points) -> None:
            moving = soil[ways != 0]
            self._unknowns[moving, term] = self._new_unknowns(len(moving))[:, None]
            self._weights[moving, term] = topology.as_pairs(ways[ways != 0])

        slip = rim.along * (culvert.interface != "bonded") * (~rim.corner & ~self._clamped)
        add_term(_SLIP, slip)
        self._slip = topology.as_pairs(slip) * (culvert.interface in ("smooth", Friction(0)))
        """The way in which each node slips with no resistance."""
        if isinstance(culvert.interface, Friction):
            opening, other_opening = self._ways_to_part()
            add_term(_OPENING, opening)
            add_term(_SLIP, other_opening)

    def _ways_to_part(self) -> tuple[Points, Points]:
        """Return each node's movement for a unit gap and, at a corner, for a unit gap at its other face; else 0."""
        rim = self._rim
        arriving = rim.along.copy()
        leaving = rim.along.copy()
        arriving[rim.sides[:, 2]] = rim.along_sides[:, 2]
        leaving[rim.sides[:, 0]] = rim.along_sides[:, 0]
        corner = rim.corner & ~self._clamped
        opening = 1j * rim.along
        other = np.zeros(len(opening), complex)
        # The gap at one face of a corner opens by a movement along the other.
        opening[corner] = leaving[corner] / _dot(leaving, 1j * arriving)[corner]
        other[corner] = arriving[corner] / _dot(arriving, 1j * leaving)[corner]

        # On a roller that runs out from the barrel, as on a line of symmetry, the soil parts along the roller.
        sizes, ways = np.linalg.eigh(self._restraint[self._clamped])
        roller = topology.as_complex(ways[:, :, 0]) * (sizes[:, 0] < np.tan(BLUNT / 2) ** 2 * sizes[:, 1])
        outward = _dot(roller, opening[self._clamped])
        runs_out = np.abs(outward) > np.cos(BLUNT)
        opening[self._clamped] = np.divide(roller, outward, out=np.zeros_like(roller), where=runs_out)
        return opening, other

    def _contacts(self) -> Contacts:
        rim = self._rim
        nodes = self._on_barrel[rim.sides]
        unknowns = self._unknowns[2 * nodes][..., [_SLIP, _OPENING]]
        ways = (self._weights[2 * nodes] + 1j * self._weights[2 * nodes + 1])[..., [_SLIP, _OPENING]]
        opens = _dot(ways, 1j * rim.along_sides[..., None]) > 0.5  # by side, node and term
        parts = opens.any(axis=-1)
        slips = (ways[..., 0] != 0) & ~rim.corner[rim.sides]

        opening, first, contact = np.unique(unknowns[opens], return_index=True, return_inverse=True)
        of_sides = np.full(parts.shape, -1)
        of_sides[parts] = contact
        slipping = np.where(slips, unknowns[..., 0], -1)
        return Contacts(rim.sides[parts][first], opening, slipping[parts][first], of_sides)

    def _tie_left_to_right(self, on_left: Mask, image: Integers, on_barrel: Integers) -> None:
        def mirror(left: Integers, right: Integers, signs: list[int]) -> None:
            self._unknowns[left] = self._unknowns[right]
            self._weights[left] = self._weights[right] * np.array(signs)[:, None]

        nodes = np.flatnonzero(on_left)[:, None]
        mirror(topology.freedoms_of(nodes), topology.freedoms_of(image[nodes]), [-1, 1])
        of_barrel = np.flatnonzero(on_left[on_barrel])
        barrel_images = np.searchsorted(on_barrel, image[on_barrel[of_barrel]])
        mirror(self.of_culvert[of_barrel], self.of_culvert[barrel_images], [-1, 1, -1])

        in_use = np.bincount(self._unknowns[self._weights != 0], minlength=self._count) > 0
        self._unknowns = (np.cumsum(in_use, dtype=np.int32) - 1)[self._unknowns]
        self._count = int(in_use.sum())

    def _compacted(self) -> Ties:
        """Return the ties with each freedom's used terms first, and no more columns than any needs."""
        used = self._weights != 0
        terms = used.sum(axis=1).max(initial=1)
        order = np.argsort(~used, axis=1, kind="stable")[:, :terms]
        weights = np.take_along_axis(self._weights, order, axis=1)
        unknowns = np.take_along_axis(self._unknowns, order, axis=1)
        unknowns[weights == 0] = -1
        return Ties(unknowns, weights, self._count)


def count_unknowns(restraint: Floats, rim: Rim | None, culvert: Culvert | None) -> int:
    """Return the number of unknowns that the whole of a model has, with no use of symmetry."""
    if not rim:
        return int(_free_ways(restraint)[1].sum())
    _, free = _free_ways(np.delete(restraint, rim.nodes, axis=0))
    barrel_alone = Freedoms(restraint[rim.nodes], np.arange(len(rim.nodes)), rim, culvert, None)
    return int(free.sum()) + barrel_alone.ties.size


def _free_ways(restraint: Floats) -> tuple[Floats, Mask]:
    """Return two directions (columns) for each node, and whether it is free to move in each."""
    ways = np.tile(np.eye(2), (len(restraint), 1, 1))
    free = np.ones((len(restraint), 2), bool)
    held = restraint.any(axis=(1, 2))
    sizes, ways[held] = np.linalg.eigh(restraint[held])
    free[held] = sizes < np.tan(BLUNT / 2) ** 2 * sizes[:, 1:]  # rollers that meet at a corner fix it
    return ways, free


def _rigid_movements(rim: Rim) -> Floats:
    """Return x, y and rotation (rows) at each node, as the culvert moves in x, moves in y, and turns (columns)."""
    arms = (rim.points - rim.points.mean()) / rim.size
    movements = np.tile(np.diag([1, 1, 1 / rim.size]), (len(arms), 1, 1))
    movements[:, :2, 2] = topology.as_pairs(1j * arms)
    return movements


def _dot(one: Points, other: Points) -> Floats:
    return np.asarray((one * other.conj()).real)
