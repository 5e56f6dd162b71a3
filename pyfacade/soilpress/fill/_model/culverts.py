"""Culverts: what they are made of, and their outlines. Points are complex numbers, x + iy."""

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError
from soilpress._shared.friction import Friction, checked_interface
from soilpress.fill._model.topology import Points

BARREL_SIDES = 48
"""At the default refinement."""
LEAST_GAP = 1 / 200
"""Of soil around a culvert, over its size."""


@dataclass(frozen=True)
class Wall:
    """An elastic wall, whose centre line is the culvert's outline. Its section is per unit length of culvert.

    `thickness` is also its area. For a corrugated or ribbed wall give that area, and `inertia`.

    >>> Wall(modulus=30e6, thickness=0.6).rigidity.round()
    array([18750000.,  6250000.,   562500.])
    """

    modulus: float
    thickness: float
    poisson: float = 0.2
    inertia: float | None = None

    def __post_init__(self) -> None:
        check.attributes(self, check.positive, "modulus", "thickness", "inertia")
        check.attributes(self, check.number, "poisson", low=0, high=0.5)

    @property
    def rigidity(self) -> Floats:
        """The stiffness in stretching, shear and bending, for plane strain."""
        plane_modulus = self.modulus / (1 - self.poisson**2)
        shear_modulus = self.modulus / (2 + 2 * self.poisson)
        area = self.thickness
        inertia = self.inertia or self.thickness**3 / 12
        return np.array([plane_modulus * area, 5 / 6 * shear_modulus * area, plane_modulus * inertia])


@dataclass(frozen=True, kw_only=True)
class Culvert:
    """What every shape takes. It is rigid without a `wall`; `interface` is "bonded", "smooth" or a `Friction`."""

    wall: Wall | None = None
    interface: str | Friction = "bonded"
    weight: float = 0
    """Per unit length."""

    def __post_init__(self) -> None:
        check.attributes(self, check.instance, "wall", kind=Wall)
        check.attributes(self, checked_interface, "interface")
        check.attributes(self, check.number, "weight", low=0)

    def _outline(self) -> list["Piece"]:
        """The right half, down from the crown. Neither x nor y turns back within a piece."""
        raise InputError("culvert must be a Pipe, a Box or an Arch")


class Piece(NamedTuple):
    start: complex
    end: complex
    sweep: float = 0
    """The angle that it turns through, clockwise."""

    @property
    def leaving(self) -> complex:
        """Its direction at the start."""
        return (self.end - self.start) * cmath.rect(1, self.sweep / 2)

    @property
    def arriving(self) -> complex:
        """Its direction at the end."""
        return (self.end - self.start) * cmath.rect(1, -self.sweep / 2)

    def at(self, shares: Floats) -> Points:
        """Return the points at some shares of its length."""
        along = np.expm1(-1j * self.sweep * shares) / np.expm1(-1j * self.sweep) if self.sweep else shares
        return np.asarray(self.start + (self.end - self.start) * along, complex)


@dataclass(frozen=True)
class Pipe(Culvert):
    """A pipe that rests on the base touches it along a line, with soil in the wedges to either side.

    >>> Pipe(radius=1.5, centre_height=3, interface="smooth").wall is None
    True
    """

    radius: float
    centre_height: float

    def __post_init__(self) -> None:
        super().__post_init__()
        check.attributes(self, check.positive, "radius")
        check.attributes(self, check.number, "centre_height")
        if self.centre_height < self.radius * (1 - 1e-9):
            raise InputError("the pipe cuts the base: its centre_height must be at least its radius")

    def _outline(self) -> list[Piece]:
        centre = 1j * self.centre_height
        crown = centre + 1j * self.radius
        springline = centre + self.radius
        invert = centre - 1j * self.radius
        return [Piece(crown, springline, math.pi / 2), Piece(springline, invert, math.pi / 2)]


@dataclass(frozen=True)
class Box(Culvert):
    """Its floor is `base_height` above the base.

    >>> Box(width=3, height=2, wall=Wall(30e6, 0.25)).base_height
    0.0
    """

    width: float
    height: float
    base_height: float = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        check.attributes(self, check.positive, "width", "height")
        check.attributes(self, check.number, "base_height", low=0)
        check.number("height over width", self.height / self.width, 0.05, 20)

    def _outline(self) -> list[Piece]:
        crown = 1j * (self.base_height + self.height)
        return [Piece(crown, crown + self.width / 2), *_down_to(crown + self.width / 2, self.base_height)]


@dataclass(frozen=True)
class Arch(Culvert):
    """A circular arch on a floor slab. If `rise` is more than half the span, it is a semicircle on upright walls.

    >>> Arch(span=6, rise=4).interface
    'bonded'
    """

    span: float
    rise: float
    base_height: float = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        check.attributes(self, check.positive, "span", "rise")
        check.attributes(self, check.number, "base_height", low=0)
        check.number("rise over span", self.rise / self.span, 0.1, 10)

    def _outline(self) -> list[Piece]:
        crown = 1j * (self.base_height + self.rise)
        half = self.span / 2
        drop = min(self.rise, half)
        springing = crown + half - 1j * drop
        return [Piece(crown, springing, 2 * math.atan(drop / half)), *_down_to(springing, self.base_height)]


def _down_to(point: complex, floor_height: float) -> list[Piece]:
    """Return an upright wall from the point, if it has any height, and then the floor."""
    foot = complex(point.real, floor_height)
    floor = Piece(foot, 1j * floor_height)
    if point.imag - floor_height > 1e-6 * point.real:
        return [Piece(point, foot), floor]
    return [floor]
