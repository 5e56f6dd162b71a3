"""What the fit needs to know of a wall, or of any other structure."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from typing import Self, TypeAlias

from soilpress._shared.checks import Floats
from soilpress.inverse._estimation.gauges import Gauges
from soilpress.inverse._estimation.posterior import Posterior
from soilpress.inverse._estimation.prior import Priors, Unknowns

Assumption: TypeAlias = tuple[str, str]
"""An end, and a quantity that is said to be known there."""


class Structure(ABC):
    """Its last unknown is always 1, and stands for the known loads."""

    priors: Priors
    is_linear = True

    @abstractmethod
    def rows(self, quantity: str, place: Floats) -> Floats:
        """Return a quantity at each place (rows), for a unit of each unknown."""

    @abstractmethod
    def unknowns(self, felt: Collection[str], forces_follow_pressure: bool) -> Unknowns:
        """`felt` holds the quantities that are read."""

    def relinearised(self, fit: Posterior, share: float) -> tuple[Self, float]:
        """Return the structure linearised a `share` of the way to one survey's fit, and how far off it was."""
        return self, 0

    def patterns(self, sets: Collection[Gauges]) -> dict[Assumption, Floats]:
        """Return what would be added to the data if each assumption were wrong."""
        return {}
