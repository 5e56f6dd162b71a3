"""What Khafagy's method and HATEM return."""

from soilpress._shared.checks import Floats
from soilpress._shared.results.notebook import Table
from soilpress._shared.results.result import Result, record


@record
class KhafagyResult(Result):
    """The loads that explain a set of strains."""

    loads: Floats
    residuals: Floats
    """The strains read, less those of the loads."""
    condition: float
    """The most that a relative error in the strains can be magnified in the loads."""

    def _table(self) -> Table:
        return self._fields("loads")


@record
class SecondTrial(KhafagyResult):
    """The loads at the centroids' `positions`, and the `first` trial that placed them."""

    positions: Floats
    first: KhafagyResult

    def _table(self) -> Table:
        return self._fields("positions", "loads")


@record
class HatemSolve(Result):
    """One pass over one problem of a deck."""

    problem: int
    trial: int
    """1 as read, or 2 with rows 8 and 10 replaced."""
    rows: Floats
    """The augmented matrix [A c]."""
    x: Floats
    residuals: Floats
    """The listing's CH, -c - A x."""

    def _table(self) -> Table:
        count = len(self.x)
        return {"problem": [self.problem] * count, "trial": [self.trial] * count, **self._fields("x", "residuals")}


@record
class HatemResult(Result):
    """Every pass of a deck, in order."""

    solves: tuple[HatemSolve, ...]
