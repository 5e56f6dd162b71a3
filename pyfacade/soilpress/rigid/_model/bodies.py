"""The bodies, and the loads on the ground."""

from dataclasses import KW_ONLY, dataclass

from soilpress._shared import checks as check
from soilpress._shared.errors import InputError
from soilpress._shared.friction import Friction, checked_interface
from soilpress.rigid._model.shapes import Shape

LOADS = ("vertical_load", "horizontal_load", "moment")
MOVEMENTS = ("settlement", "sway", "rotation")


@dataclass(frozen=True)
class Body:
    """A weightless rigid body: put its weight in `vertical_load`.

    In each direction give a load (zero by default) or a movement: down, to the right, and clockwise in radians.
    They refer to the point `reference`, as (x, depth), which defaults to the shape's centre.
    `interface` is "bonded", "smooth" or a `Friction`.

    >>> from soilpress.rigid import strip
    >>> Body(strip(width=2), settlement=0.01, interface="smooth").reference
    (0.0, 0.0)
    """

    shape: Shape
    vertical_load: float | None = None
    horizontal_load: float | None = None
    moment: float | None = None
    _: KW_ONLY
    settlement: float | None = None
    sway: float | None = None
    rotation: float | None = None
    interface: str | Friction = "bonded"
    reference: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        check.instance("shape", self.shape, Shape)
        checked_interface("interface", self.interface)
        check.attributes(self, check.number, *LOADS, *MOVEMENTS)
        check.attributes(self, check.pair, "reference")
        if self.reference is None:
            object.__setattr__(self, "reference", self.shape.centre)
        for load, movement in zip(LOADS, MOVEMENTS, strict=True):
            if getattr(self, load) and getattr(self, movement) is not None:
                raise InputError(f"give {load} or {movement}, not both")


@dataclass(frozen=True)
class StripLoad:
    """A flexible load on the ground, centred at x: a downward `pressure`, and a `shear` to the right.

    >>> StripLoad(pressure=50, width=3, x=-1)
    StripLoad(pressure=50.0, width=3.0, x=-1.0, shear=0.0)
    """

    pressure: float
    width: float
    x: float = 0
    shear: float = 0

    def __post_init__(self) -> None:
        check.attributes(self, check.number, "pressure", "x", "shear")
        check.attributes(self, check.positive, "width")
