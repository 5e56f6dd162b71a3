"""The dimensions of quantities, and the names of their units in a case's own system. Nothing is converted here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from soilpress._shared.errors import InputError


class Dimension(NamedTuple):
    name: str
    force: int = 0
    length: int = 0
    per_length: bool = False
    """Whether it is also for each unit of the structure's length, out of the plane."""
    unit: str = ""
    """The unit of one that has no dimension."""


NUMBER = Dimension("a plain number")
DEGREES = Dimension("an angle", unit="degrees")
RADIANS = Dimension("an angle", unit="rad")
LENGTH = Dimension("a length", length=1)
CURVATURE = Dimension("a curvature", length=-1)
STRESS = Dimension("a stress", force=1, length=-2)
UNIT_WEIGHT = Dimension("a weight per volume", force=1, length=-3)
FORCE_PER_LENGTH = Dimension("a force per length of structure", force=1, per_length=True)
MOMENT_PER_LENGTH = Dimension("a moment per length of structure", force=1, length=1, per_length=True)
INERTIA_PER_LENGTH = Dimension("a second moment of area per length of structure", length=4, per_length=True)
BENDING_STIFFNESS = Dimension("a bending stiffness", force=1, length=2, per_length=True)
BEAM_PRESSURE = Dimension("a pressure", force=1, length=-1, per_length=True)
"""A stress on a wall, and a force per depth on a pile."""

Columns: TypeAlias = Dimension | tuple[Dimension, Dimension]
"""Of a value, or of the two columns of a list of pairs. A lone value is then of the second."""
DimensionRule: TypeAlias = Callable[[str, Mapping[str, object]], Columns | None]
"""Gives the dimension of an input from its name and the inputs beside it, or None if it has none."""

_STRESSES = {
    ("N", "m"): "Pa",
    ("kN", "m"): "kPa",
    ("MN", "m"): "MPa",
    ("N", "mm"): "MPa",
    ("lb", "in"): "psi",
    ("lbf", "in"): "psi",
    ("lb", "ft"): "psf",
    ("lbf", "ft"): "psf",
    ("kip", "in"): "ksi",
    ("kip", "ft"): "ksf",
}
_POWERS = {1: "", 2: "²", 3: "³", 4: "⁴"}


@dataclass(frozen=True)
class Units:
    """The units of length and force that a calculation is in, where they were named."""

    length: str | None = None
    force: str | None = None
    per_length: bool = True
    """Whether forces are for a unit length of the structure. A pile's are not."""

    def __post_init__(self) -> None:
        for name, unit in (("length_unit", self.length), ("force_unit", self.force)):
            if unit is not None and not (isinstance(unit, str) and 0 < len(unit) <= 40 and unit.isprintable()):
                raise InputError(f'{name} must be the name of a unit, such as "m" or "kN"')

    def of(self, dimension: Dimension) -> str:
        """Return the unit of a dimension, such as "kN m/m", or "" if that needs a unit which was not named."""
        needs_length = dimension.length or (dimension.per_length and self.per_length)
        if (dimension.force and not self.force) or (needs_length and not self.length):
            return ""
        return self._spelled(dimension, self.force or "", self.length or "")

    def generic(self, dimension: Dimension) -> str:
        """Return the unit, with "force" and "length" for any that was not named."""
        return self._spelled(dimension, self.force or "force", self.length or "length")

    def label(self, text: str, dimension: Dimension) -> str:
        """Return the text, with the unit after it in brackets if it is known."""
        return f"{text} ({self.of(dimension)})" if self.of(dimension) else text

    def _spelled(self, dimension: Dimension, force: str, length: str) -> str:
        per_length = dimension.per_length and self.per_length
        power = dimension.length
        if per_length and power < 0:
            power -= 1
            per_length = False
        if (dimension.force, power) == (1, -2) and (force, length) in _STRESSES:
            return _STRESSES[force, length]
        above = [force] if dimension.force else []
        if power > 0:
            above.append(length + _POWERS[power])
        below = length + _POWERS[-power] if power < 0 else length if per_length else ""
        if below:
            return f"{' '.join(above) or 1}/{below}"
        return " ".join(above) or dimension.unit
