"""The model of a PSIT deck."""

import numpy as np

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError
from soilpress._shared.results.result import FilePath
from soilpress.fill._model import topology
from soilpress.fill._model.culverts import Culvert
from soilpress.fill._model.materials import Material
from soilpress.fill._model.mesh import Model, Pit
from soilpress.fill._model.topology import Mask
from soilpress.legacy import Deck


def from_psit(
    deck: Deck | FilePath, culvert: Culvert | None = None, rots: bool = False, encoding: str | None = None
) -> Model:
    """A deck's mesh, materials, lifts, supports and pit, with its triangles made quadratic and in plane strain.

    A deck's culvert is just its stiffest elements. With `culvert`, they give way to a barrel around their outside.
    If the refill `rots`, it vanishes at the end. `encoding` is that of a deck's file, as for `Deck.read`.

    The command `soilpress example d_hay` copies this deck into the current folder.

    >>> len(from_psit("d_hay.dat", culvert=Culvert()).levels)
    9
    """
    deck = deck if isinstance(deck, Deck) else Deck.read(deck, encoding)
    if deck.loads.any():
        raise InputError("the deck has loads on its node cards, but a fill is loaded only by its weight")
    ends = [lift.last_element for lift in deck.lifts]
    modulus = deck.modulus[: ends[-1]]
    nodes, triangles = topology.with_middles(deck.nodes, deck.elements[: ends[-1]].astype(int) - 1)
    lift = np.searchsorted(ends, np.arange(len(triangles)), side="right") + 1
    of_lifts = np.array([(each.poisson, each.density) for each in deck.lifts])
    kinds, material = np.unique(np.column_stack([modulus, of_lifts[lift - 1]]), axis=0, return_inverse=True)
    lift[: deck.block] = 0
    held, directions = _supports(deck, topology.boundary(triangles))

    soil = np.ones(len(triangles), bool)
    barrel = topology.NO_SIDES
    if culvert is not None:
        check.instance("culvert", culvert, Culvert)
        soil, barrel = _hollowed(triangles, modulus, lift)
    levels = _levels(nodes[triangles, 1], np.where(soil, lift, -1), len(ends))
    pit = _pit(deck, soil, check.flag("rots", rots))

    nodes, triangles, number = topology.without_unused(nodes, triangles[soil])
    still_held = number[held] >= 0
    return Model(
        nodes=nodes,
        triangles=triangles,
        materials=tuple(Material(*kind) for kind in kinds),
        material=material.ravel()[soil],
        lift=lift[soil],
        levels=levels,
        held=number[held[still_held]],
        directions=directions[still_held],
        barrel=topology.chained(nodes, number[barrel]),
        culvert=culvert,
        pit=pit,
        source=f"PSIT deck {deck.title!r}",
    )


def _hollowed(triangles: Integers, modulus: Floats, lift: Integers) -> tuple[Mask, Integers]:
    """Return which triangles are left when the fill's stiffest are taken out, and the sides that they bare."""
    in_fill = lift > 0
    soil = ~in_fill | (modulus < modulus[in_fill].max(initial=0))
    edge = topology.boundary(triangles[soil]) if (soil & in_fill).any() else topology.NO_SIDES
    barrel = edge[np.isin(edge[:, 1], triangles[~soil])]
    if not len(barrel):
        raise InputError("the deck has no culvert: that is, no elements in its fill that are stiffer than the rest")
    return soil, barrel


def _levels(heights: Floats, lift: Integers, lifts: int) -> Floats:
    """Return each lift's bottom and top, from the heights of the triangles' nodes."""
    first_top = heights[0].max()
    levels = np.tile([first_top - 1, first_top], (lifts, 1))  # for a lift with no soil in it
    for number in np.unique(lift[lift > 0]):
        own = heights[lift == number]
        levels[number - 1] = own.min(), own.max()
    return levels


def _pit(deck: Deck, soil: Mask, rots: bool) -> Pit | None:
    if deck.pit and deck.pit.after_lift:
        dug = np.isin(np.flatnonzero(soil) + 1, deck.pit.elements)
        if dug.any():
            refill = Material(deck.pit.modulus, deck.lifts[deck.pit.after_lift - 1].poisson, deck.pit.density)
            return Pit(np.flatnonzero(dug), deck.pit.after_lift, refill, rots)
    if rots:
        raise InputError("rots needs a deck with a pit")
    return None


def _supports(deck: Deck, edge: Integers) -> tuple[Integers, Floats]:
    """Return the held nodes and directions. A side's middle is held in any direction in which both of its ends are."""
    in_force = deck.supports[: deck.lifts[-1].supports]
    for lift in deck.lifts:
        waiting = [support.node for support in in_force[lift.supports :]]
        late = np.intersect1d(waiting, deck.nodes_in_place(lift))
        if len(late):
            raise InputError(f"the support at node {late[0]:g} must come into force with its node")

    ways = {support.node - 1: [complex(*way) for way in support.held_directions] for support in in_force}
    for start, middle, end in edge.tolist():
        fewer, more = sorted([ways.get(start, []), ways.get(end, [])], key=len)
        if fewer and (len(more) == 2 or abs(fewer[0] - more[0]) < 0.5):
            ways[middle] = fewer
    held = [node for node, directions in ways.items() for _ in directions]
    across = [direction for directions in ways.values() for direction in directions]
    return np.array(held, int), topology.as_pairs(np.array(across, complex))
