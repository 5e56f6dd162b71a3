"""The elastic moduli of rock in a soil matrix: the side calculations of Brown's report of 1966.

`modulus`, `poisson` and `fractions` list each phase's Young's modulus, Poisson's ratio and share of the
volume, the matrix first. Moduli come back in the units given.
"""

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from soilpress import _core
from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.drawing.figures import Picture
from soilpress._shared.errors import InputError, warn
from soilpress._shared.results.notebook import Table
from soilpress._shared.results.result import FilePath, OwnAxes, Result, record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = [
    "Bounds",
    "Meter",
    "PaulEstimate",
    "composite_spheres",
    "hashin_shtrikman",
    "meter_diameter",
    "paul",
    "plot_bounds",
]

MAX_PHASES = 10_000


@record
class Bounds(Result):
    """The lower and the upper bound on each modulus of a mixture."""

    bulk: Floats
    shear: Floats
    young: Floats

    def _table(self) -> Table:
        return {"bound": ["lower", "upper"], **self._fields("bulk", "shear", "young")}


@record
class PaulEstimate(Result):
    """The shear modulus and Poisson's ratio of a mixture."""

    shear: float
    poisson: float


@record
class Meter(Result):
    """The diameters that a shortage and an excess of rocks call for, and the larger of the two."""

    fewer_rocks: float
    more_rocks: float
    diameter: float


def hashin_shtrikman(modulus: ArrayLike, poisson: ArrayLike, fractions: ArrayLike) -> Bounds:
    """Bounds for any isotropic arrangement of any number of phases (eqs. 1.5.2 to 1.5.9).

    >>> hashin_shtrikman([9.3, 4800], [0.4, 0.12], [0.3, 0.7]).young.round()
    array([  55., 2606.])
    """
    young, ratio, shares = _phases(modulus, poisson, fractions)
    return Bounds(*_core.moduli_hashin_shtrikman(young, ratio, shares).T)


def composite_spheres(modulus: ArrayLike, poisson: ArrayLike, fractions: ArrayLike) -> Bounds:
    """Hashin's bounds for spheres, each in its own shell of matrix (eqs. 1.5.10 to 1.5.13, corrected).

    >>> composite_spheres([9.3, 4800], [0.4, 0.12], [0.3, 0.7]).young.round(1)
    array([47.5, 90.7])
    """
    young, ratio, shares = _phases(modulus, poisson, fractions)
    return Bounds(*_core.moduli_composite_spheres(young, ratio, shares).T)


def paul(modulus: ArrayLike, poisson: ArrayLike, measured: float) -> PaulEstimate:
    """The shear modulus and Poisson's ratio of two mixed phases, from their `measured` Young's modulus (eq. 2.2.3).

    >>> round(paul([7.1, 4800], [0.5, 0.12], measured=9.3).poisson, 3)
    0.388
    """
    young, ratio = _materials(modulus, poisson, highest_ratio=0.5)
    if len(young) != 2 or young[0] == young[1]:
        raise InputError("modulus must be two different moduli")
    measured = check.number("measured", measured, young.min(), young.max())
    return PaulEstimate(*_core.moduli_paul(young, ratio, measured))


def meter_diameter(
    modulus: ArrayLike,
    poisson: ArrayLike,
    fractions: ArrayLike,
    rock_diameter: float,
    scatter: float = 0.05,
    formula: str = "printed",
) -> Meter:
    """The least diameter of a pressure meter in rocky fill, in the unit of `rock_diameter` (section 2.4).

    One standard deviation in the count of rocks in a sphere of that size changes its bulk modulus by the
    fraction `scatter`. The "printed" `formula` has a sign error that gives too small a meter; the other
    is "corrected".

    >>> round(meter_diameter([9.3, 4800], [0.4, 0.12], [0.3, 0.7], 5, formula="corrected").diameter)
    77
    """
    corrected = check.choice("formula", formula, ("printed", "corrected")) == "corrected"
    rock_diameter = check.positive("rock_diameter", rock_diameter)
    scatter = check.positive("scatter", scatter, 0.99)
    young, ratio, shares = _phases(modulus, poisson, fractions)
    in_rocks = _core.moduli_meter(young, ratio, shares, scatter, corrected)
    fewer, more = (rock_diameter * in_rocks).tolist()
    if not corrected:
        warn('eq. 2.4.22 as printed has a sign error, so the meter is too small; use formula="corrected"')
    return Meter(fewer, more, max(fewer, more))


def plot_bounds(
    modulus: ArrayLike, poisson: ArrayLike, path: FilePath | None = None, *, ax: OwnAxes | None = None
) -> "Figure | OwnAxes":
    """Draw both kinds of bounds on Young's modulus of a matrix and one rock, against its concentration.

    With `ax`, they are drawn on those matplotlib axes, which are returned in place of the figure.

    >>> figure = plot_bounds([9.3, 4800], [0.4, 0.12])
    """
    young, ratio = _materials(modulus, poisson)
    if len(young) != 2:
        raise InputError("modulus must be two moduli: the matrix's and the rock's")
    from soilpress._moduli_plot import bounds

    rock = np.linspace(0, 1, 201)
    bands = {}
    for label, method in (("Hashin-Shtrikman", hashin_shtrikman), ("Hashin's composite spheres", composite_spheres)):
        bands[label] = np.array([method(young, ratio, [1 - share, share]).young for share in rock])
    return Picture({"bounds": partial(bounds, rock=rock, bands=bands)}).show(path, None, ax)


def _materials(modulus: ArrayLike, poisson: ArrayLike, highest_ratio: float = 0.499999) -> tuple[Floats, Floats]:
    young = check.array("modulus", modulus, 1)
    check.integer("the number of phases", len(young), 1, MAX_PHASES)
    ratio = check.broadcast("poisson", poisson, young.shape)
    for phase_modulus, phase_ratio in zip(young, ratio, strict=True):
        check.positive("modulus", phase_modulus)
        check.number("poisson", phase_ratio, 0, highest_ratio)
    if young.max() > 1e12 * young.min():
        raise InputError("modulus must not differ between phases by more than a factor of 1e12")
    return young, ratio


def _phases(modulus: ArrayLike, poisson: ArrayLike, fractions: ArrayLike) -> tuple[Floats, Floats, Floats]:
    young, ratio = _materials(modulus, poisson)
    shares = check.array("fractions", fractions, 1)
    if shares.shape != young.shape or shares.min() < 0 or not math.isclose(shares.sum(), 1, abs_tol=1e-6):
        raise InputError(f"fractions must be {len(young)} shares of the volume, one a phase, that add up to 1")
    return young, ratio, shares / shares.sum()
