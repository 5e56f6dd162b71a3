"""A mesh with its materials, lifts and supports, from whatever source."""

from collections.abc import Sequence
from dataclasses import field

import numpy as np

from soilpress import _core
from soilpress._shared import checks as check
from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError
from soilpress._shared.friction import Friction
from soilpress._shared.results.result import Result, record
from soilpress.fill._model.culverts import Culvert
from soilpress.fill._model.loads import StripLoad, check_loads
from soilpress.fill._model.materials import Material, Soil
from soilpress.fill._model.topology import Mask, near

THIN_LIFT = 0.16
"""Of the culvert's size: a lift that is thinner is a small step in itself."""
MAX_LIFTS = 500
MAX_UNKNOWNS = 1_200_000
MAX_STORED = 100_000_000
"""Unknowns times lifts."""
MAX_CONTRAST = 1e9
MAX_FRICTION_CONTRAST = 1e6
"""Beyond it, rounding in the wall's stiffness would move a culvert that rests lightly on the soil."""


@record
class Pit(Result):
    triangles: Integers
    after_lift: int
    material: Soil
    rots: bool


@record
class Model(Result):
    """What `solve` works on. It is made by `model_of`, `from_gmsh` or `from_psit`. Indices start at 0."""

    nodes: Floats
    triangles: Integers
    """Three corners anticlockwise, then the middles of sides 12, 23 and 31."""
    materials: tuple[Soil, ...]
    material: Integers
    """Of each triangle."""
    lift: Integers
    """Of each triangle, from 1. The foundation's is 0."""
    levels: Floats
    """The bottom and top of each lift."""
    held: Integers
    directions: Floats
    """Node `held[i]` cannot move along `directions[i]`."""
    barrel: Integers
    """The start, middle and end of each side that touches the culvert, clockwise."""
    culvert: Culvert | None
    pit: Pit | None
    notes: tuple[str, ...] = ()
    """Each way in which the mesh departs from the geometry that was given."""
    loads: tuple[StripLoad, ...] = ()
    source: str = ""
    """The file that it was read from, with the groups that were chosen."""
    _shares: Floats = field(init=False, repr=False)
    """Of each triangle's area, and so of its weight, that each of its nodes carries."""

    def __post_init__(self) -> None:
        check.attributes(self, check_loads, "loads")
        check_size(2 * len(self.nodes), len(self.levels))
        shares, squareness = _core.fill_triangle_shares(self.corners().T)
        object.__setattr__(self, "_shares", shares.T)
        folded = squareness <= 1e-9
        if folded.any():
            raise InputError(f"the triangle {self.near(int(folded.argmax()))} is flat or folded over")
        self._check_contrast()
        super().__post_init__()

    def corners(self, which: Integers | Mask | slice | int = slice(None)) -> Floats:
        """Return the coordinates of the six nodes of some triangles."""
        return np.asarray(self.nodes[self.triangles[which]])

    def near(self, triangle: int) -> str:
        """Return the place of a triangle in words, such as "near (1.5, 2)"."""
        return near(self.corners(triangle))

    def _as_input(self) -> dict[str, object]:
        """Return what a record of the calculation shows, in place of the whole mesh."""
        return {
            "source": self.source or None,
            "nodes": len(self.nodes),
            "triangles": len(self.triangles),
            "materials": self.materials,
            "levels": self.levels,
            "culvert": self.culvert,
            "soft_zone": {name: value for name, value in vars(self.pit).items() if name != "triangles"}
            if self.pit
            else None,
            "loads": self.loads,
        }

    def _soils(self) -> list[Soil]:
        """Return the materials that are in use."""
        soils = [self.materials[number] for number in np.unique(self.material)]
        return [*soils, self.pit.material] if self.pit else soils

    def _has_friction(self) -> bool:
        return self.culvert is not None and isinstance(self.culvert.interface, Friction)

    def _is_nonlinear(self) -> bool:
        return self._has_friction() or not all(isinstance(soil, Material) for soil in self._soils())

    def _restraint(self) -> Floats:
        """Return, for each node, the 2 by 2 stiffness of unit springs in the directions that are held."""
        restraint = np.zeros((len(self.nodes), 2, 2))
        np.add.at(restraint, self.held, self.directions[:, :, None] * self.directions[:, None])
        return restraint

    def _check_contrast(self) -> None:
        moduli = [material.modulus for material in self.materials]
        if self.pit:
            moduli.append(self.pit.material.modulus)
        if self.culvert and self.culvert.wall:
            moduli.append(self.culvert.wall.modulus)
            if isinstance(self.culvert.interface, Friction) and moduli[-1] > MAX_FRICTION_CONTRAST * moduli[0]:
                raise InputError(
                    f"with friction, the wall may be at most {MAX_FRICTION_CONTRAST:g} times as stiff as the soil: "
                    "check the units, or leave the wall out to make the culvert rigid"
                )
        if max(moduli) > MAX_CONTRAST * min(moduli):
            raise InputError(f"the moduli differ by more than the limit of {MAX_CONTRAST:g} times")


def check_size(unknowns: float, lifts: int) -> None:
    if lifts > MAX_LIFTS + 1:  # a soft zone may split one
        raise InputError(f"there are {lifts} lifts; the limit is {MAX_LIFTS}")
    limit = min(MAX_UNKNOWNS, MAX_STORED // max(lifts, 1))
    if unknowns > limit:
        raise InputError(f"the mesh passes the limit of {limit} unknowns for {lifts} lifts: use a coarser one")


def surfaces(lifts: int | Sequence[float], bottom: float, top: float) -> Floats:
    """Return the top of each lift, from their number or from their heights, which need not include the last."""
    if not np.iterable(lifts) or isinstance(lifts, str):
        count = check.integer("lifts", lifts, 1, MAX_LIFTS)
        return np.linspace(bottom, top, count + 1)[1:]
    heights = check.array("lifts", lifts, 1)
    slack = 1e-9 * (top - bottom)
    rising = (np.diff(heights, prepend=bottom) > 0).all()
    if not 0 < len(heights) <= MAX_LIFTS or not rising or heights[-1] > top + slack:
        raise InputError(f"lifts must be 1 to {MAX_LIFTS} heights that rise from above {bottom:g} to at most {top:g}")
    return np.append(heights[heights < top - slack], top)


def levels_between(bottom: float, tops: Floats) -> Floats:
    """Return the bottom and top of each lift."""
    return np.column_stack([np.append(bottom, tops[:-1]), tops])
