"""What PSIT returns."""

from dataclasses import field
from typing import TYPE_CHECKING

import numpy as np

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats, Integers
from soilpress._shared.drawing.figures import Picture
from soilpress._shared.results.notebook import Table
from soilpress._shared.results.result import Drawable, FilePath, OwnAxes, Result, record
from soilpress.legacy._brown.model import Deck
from soilpress.legacy._brown.parts import COMPONENTS

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@record
class Iterate(Result):
    """The state of one solve after `cycles` cycles. Tension is positive and y is up."""

    cycles: int
    displacement: Floats
    """A row of u, v for each node in place: of this solve alone, and per unit pressure in a unit-load solve."""
    stress: Floats
    """A row of xx, yy, xy for each printed element, likewise."""
    principal: Floats
    """Largest and least stress, largest shear, and the listing's DIRECTION."""

    def _table(self) -> Table:
        return _by_element(self.stress)


@record
class Solve(Iterate):
    """The final state of one solve, with its loads and its convergence."""

    lift: int
    kind: str
    """One of "unit load", "gravity", "excavation" and "refill"."""
    nodes: Integers
    """The numbers of the nodes in place."""
    loads: Floats
    total_stress: Floats
    """The running totals after this solve."""
    unbalance: float
    """The listing's measure in the last cycle, which omits supported nodes; for the direct solver, `residual`."""
    residual: float
    """The sum of the forces left unbalanced in every direction that can move."""
    unbalance_history: Floats = field(repr=False)
    stiffness_blocks: int = field(repr=False)
    intermediate: tuple[Iterate, ...] = field(repr=False)


@record
class PsitResult(Drawable):
    """Every solve of a deck in order, and the stresses that they add up to."""

    deck: Deck
    solver: str
    solves: tuple[Solve, ...]
    total_stress: Floats
    """A row of xx, yy, xy for each printed element: those after the foundation block. Tension is positive."""

    def history(self, element: int) -> tuple[Floats, Floats]:
        """Follow one element through each solve that includes it.

        Parameters
        ----------
        element : int
            Its printed number.

        Returns
        -------
        heights : ndarray
            The height of the fill in each.
        stresses : ndarray
            A row of its totals xx, yy, xy after each.
        """
        row = check.integer("element", element, 1, len(self.total_stress)) - 1
        solves = [solve for solve in self.solves if row < len(solve.total_stress)]
        levels = self.deck.nodes[self.deck.elements - 1, 1]  # (element, corner)
        base = levels[self.deck.block :].min()
        heights = []
        for solve in solves:
            lift = self.deck.lifts[solve.lift - 1]
            top = lift.elevation if lift.surface else levels[: lift.last_element].max()
            heights.append(top - base)
        return np.array(heights), np.array([solve.total_stress[row] for solve in solves])

    def plot(
        self,
        path: FilePath | None = None,
        component: str = "yy",
        element: int = 1,
        *,
        panel: str | None = None,
        ax: OwnAxes | None = None,
    ) -> "Figure | OwnAxes":
        """Draw the mesh by lift, contours of one component of the totals, and one printed element's history.

        `panel` picks one of them, which `ax` puts on the user's own axes.
        """
        return self._picture(component, element).show(path, panel, ax)

    def _picture(self, component: str = "yy", element: int = 1) -> Picture:
        from soilpress.legacy._brown.plot import picture

        check.choice("component", component, COMPONENTS)
        return picture(self, component, check.integer("element", element, 1, len(self.total_stress)))

    def _table(self) -> Table:
        return _by_element(self.total_stress)


def _by_element(stress: Floats) -> Table:
    return {"element": range(1, len(stress) + 1), **dict(zip(COMPONENTS, stress.T, strict=True))}
