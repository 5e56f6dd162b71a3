"""The parts of a PSIT deck, which its rules and its cards work on. `model.Deck` brings the three together."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from soilpress._shared.checks import Floats, Integers
from soilpress._shared.results.result import Result, record

FIXED, SLIDES_VERTICALLY, SLIDES_ON_SLOPE = 0, 1, 2
COMPONENTS = ("xx", "yy", "xy")


@dataclass(frozen=True)
class Support:
    """`kind` is 0 for a fixed node, 1 for one that moves only vertically, or 2 for a roller with v = slope u."""

    node: int
    kind: int = FIXED
    slope: float = 0.0

    @property
    def held_directions(self) -> tuple[tuple[float, float], ...]:
        """The unit vectors (x, y) along which the node cannot move. A fixed node has two, and any other has one."""
        if self.kind == FIXED:
            return (1.0, 0.0), (0.0, 1.0)
        if self.kind == SLIDES_VERTICALLY:
            return ((1.0, 0.0),)
        length = math.hypot(1, self.slope)
        return ((-self.slope / length, 1 / length),)


@dataclass(frozen=True)
class Lift:
    """One analysis, with the elements up to `last_element` and the first `supports` supports in place.

    `surface` is one or two (first, last) runs of nodes at `elevation`, which carry a unit pressure. Without
    it the new elements carry their own weight. `tolerance` is a force, `relaxation` the over-relaxation
    factor, and `guess` the vertical displacement to start from.
    """

    last_element: int
    supports: int
    poisson: float
    density: float
    surface: Sequence[tuple[int, int]] = ()
    elevation: float = 0.0
    tolerance: float = 1e-6
    relaxation: float = 1.7
    guess: float = 0.0


def surface_fields(lift: Lift) -> tuple[int, ...]:
    """Return the four loaded nodes of a lift's card, with zeros for a run that it lacks."""
    return sum((*lift.surface, (0, 0), (0, 0)), ())[:4]


@dataclass(frozen=True)
class Pit:
    """`elements` are dug out after a lift (never, if it is 0) and refilled. `nodes` are the pit's edge."""

    after_lift: int
    elements: Sequence[int]
    nodes: Sequence[int]
    density: float
    modulus: float
    guess: float = 0.0


NO_PIT = Pit(after_lift=0, elements=(), nodes=(), density=0, modulus=0)
"""What the cards and the printout show for a deck without a pit."""


@record
class DeckFields(Result):
    """What a `Deck` holds."""

    nodes: Floats
    elements: Integers
    modulus: Floats
    supports: tuple[Support, ...]
    lifts: tuple[Lift, ...]
    pit: Pit | None = None
    _: KW_ONLY
    title: str = ""
    loads: Floats = 0  # type: ignore[assignment]
    guesses: Floats = 0  # type: ignore[assignment]
    block: int = 0
    cycle_limit: int = 9999
    renew_from: int = 1
    unbalance_interval: int = 100
    results_interval: int = 9999
    echo: bool = True

    def nodes_in_place(self, lift: Lift) -> Integers:
        """Find the nodes that the elements in place use.

        Parameters
        ----------
        lift : Lift
            One of the deck's lifts.

        Returns
        -------
        ndarray
            Their numbers, in increasing order.
        """
        uses = np.bincount(self.elements[: lift.last_element].ravel())
        return uses.nonzero()[0]
