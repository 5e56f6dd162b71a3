"""What the user says about an embankment."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TypeVar

import numpy as np

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError
from soilpress.fill._model.culverts import LEAST_GAP, Culvert, Pipe
from soilpress.fill._model.loads import StripLoad, check_loads
from soilpress.fill._model.materials import Soil, check_soil
from soilpress.fill._model.mesh import surfaces
from soilpress.fill._model.topology import as_pairs

_Heights = TypeVar("_Heights", float, Floats)

MAX_ZONES = 50
LEAST_FEATURE = 1e-4
"""Over the size of the whole."""


@dataclass(frozen=True)
class Zone:
    """A rectangle of another material, in the fill or the foundation. A side that is not given is open.

    >>> from soilpress.fill import Material
    >>> bedding = Zone(Material(60e3, 0.3, 21), left=-3, right=3, bottom=0, top=1.5)
    """

    material: Soil
    left: float | None = None
    right: float | None = None
    bottom: float | None = None
    top: float | None = None

    def __post_init__(self) -> None:
        check_soil("material", self.material)
        check.attributes(self, check.number, "left", "right", "bottom", "top")
        left, right, bottom, top = self.bounds
        if left >= right or bottom >= top:
            raise InputError("a zone's left must be less than its right, and its bottom less than its top")

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Its left, right, bottom and top, which are infinite where it is open."""
        return (
            -np.inf if self.left is None else self.left,
            np.inf if self.right is None else self.right,
            -np.inf if self.bottom is None else self.bottom,
            np.inf if self.top is None else self.top,
        )

    def depth_of(self, points: Floats) -> Floats:
        """How far inside the zone each point (x, y) lies. It is negative outside."""
        left, right, bottom, top = self.bounds
        x, y = points[..., 0], points[..., 1]
        return np.asarray(np.min([x - left, right - x, y - bottom, top - y], axis=0))


@dataclass(frozen=True)
class Foundation:
    """A block that is fixed at its base and on rollers at its sides (Fig. 4b). Its own weight is left out.

    `width` is by default that of the fill's base.

    >>> from soilpress.fill import Material
    >>> rock = Foundation(Material(5e6, 0.2), depth=60, width=200)
    """

    material: Soil
    depth: float
    width: float | None = None

    def __post_init__(self) -> None:
        check_soil("material", self.material)
        check.attributes(self, check.positive, "depth", "width")


@dataclass(frozen=True)
class SoftZone:
    """A pit whose floor is `gap` above the crown, dug and refilled when the fill reaches its top (section 1.4).

    If it `rots`, the refill vanishes once the embankment is finished (section 3.1).

    >>> from soilpress.fill import Material
    >>> geofoam = SoftZone(width=4, thickness=1, gap=0.5, material=Material(1500, 0.1, 0.2))
    """

    width: float
    thickness: float
    gap: float
    material: Soil
    rots: bool = False

    def __post_init__(self) -> None:
        check.attributes(self, check.positive, "width", "thickness")
        check.attributes(self, check.number, "gap", low=0)
        check_soil("material", self.material)
        check.attributes(self, check.flag, "rots")


@dataclass(frozen=True)
class Trench:
    """Native ground that is there before the first lift, on both sides of a trench whose floor is the base.

    `width` is at the floor, and the walls lean back by `side_slope` across for each unit up. The ground reaches the
    finished surface unless its `top` is given. Like a foundation, it has already settled under its own weight.

    >>> from soilpress.fill import Material
    >>> trench = Trench(width=3, native=Material(20e3, 0.35), side_slope=0.5)
    """

    width: float
    native: Soil
    side_slope: float = 0
    top: float | None = None

    def __post_init__(self) -> None:
        check.attributes(self, check.positive, "width", "top")
        check_soil("native", self.native)
        check.attributes(self, check.number, "side_slope", low=0, high=5)

    def _half_width(self, y: _Heights) -> _Heights:
        return self.width / 2 + self.side_slope * y


@dataclass(frozen=True)
class Embankment:
    """A fill on rigid, rough rock, or on a `foundation`. `lifts` is their number, or the heights of their surfaces.

    `width` is at the top. The sides are on rollers, unless they fall at `side_slope` across for each unit down.

    >>> from soilpress.fill import Material
    >>> Embankment(height=10, width=12, lifts=5, soil=Material(30e3, 0.3, 20), side_slope=2).base_width
    52.0
    """

    height: float
    width: float
    lifts: int | Sequence[float]
    soil: Soil
    culvert: Culvert | None = None
    _: KW_ONLY
    soft_zone: SoftZone | None = None
    side_slope: float | None = None
    foundation: Foundation | None = None
    zones: Sequence[Zone] = ()
    """A later one overrides an earlier."""
    trench: Trench | None = None
    loads: Sequence[StripLoad] = ()

    def __post_init__(self) -> None:
        check.attributes(self, check.positive, "height", "width")
        check.attributes(self, check.number, "side_slope", low=0, high=20)
        check_soil("soil", self.soil)
        check.attributes(self, check.instance, "culvert", kind=Culvert)
        check.attributes(self, check.instance, "soft_zone", kind=SoftZone)
        check.attributes(self, check.instance, "foundation", kind=Foundation)
        check.attributes(self, check.instance, "trench", kind=Trench)
        check.attributes(self, check_loads, "loads")
        check.attributes(self, check.instances, "zones", kind=Zone)
        if len(self.zones) > MAX_ZONES:
            raise InputError(f"there are {len(self.zones)} zones; the limit is {MAX_ZONES}")
        tops = self.surfaces
        object.__setattr__(self, "lifts", tuple(tops.tolist()) if np.ndim(self.lifts) else len(tops))
        if self.whole_width < self.base_width * (1 - 1e-9):
            raise InputError(f"the foundation must be at least as wide as the fill's base, {self.base_width:g}")
        if self.culvert:
            self._check_culvert(self.culvert)
        if self.soft_zone:
            self._check_soft_zone()
        if self.trench:
            self._check_trench(self.trench)
        self._check_loads()
        self._check_features()

    @property
    def base_width(self) -> float:
        """The width of the fill at its base."""
        return float(2 * self._half_width(0))

    @property
    def whole_width(self) -> float:
        """The model's width, which is the foundation's if it has one of its own, or else the fill's at its base."""
        if self.foundation and self.foundation.width:
            return self.foundation.width
        return self.base_width

    @property
    def depth(self) -> float:
        """The foundation's depth, or 0."""
        return self.foundation.depth if self.foundation else 0

    @property
    def size(self) -> float:
        """The model's width or its height, whichever is greater."""
        return max(self.whole_width, self.height + self.depth)

    @property
    def surfaces(self) -> Floats:
        """The height of each lift's top."""
        return surfaces(self.lifts, 0, self.height)

    @property
    def culvert_size(self) -> float:
        """The culvert's span or its rise, whichever is greater; 0 if there is none."""
        if not self.culvert:
            return 0
        outline = self.culvert._outline()
        return max(2 * max(piece.end.real for piece in outline), outline[0].start.imag - outline[-1].end.imag)

    @property
    def _tolerance(self) -> float:
        """Lines that are closer than this are meshed as one."""
        return LEAST_FEATURE / 10 * self.size

    def _half_width(self, y: _Heights) -> _Heights:
        return self.width / 2 + (self.side_slope or 0) * (self.height - y)

    @property
    def _trench_top(self) -> float:
        return (self.trench.top or self.height) if self.trench else 0

    def _depth_in_native(self, points: Floats) -> Floats:
        """Return how far inside the ground beside the trench each point (x, y) lies. It is negative outside."""
        x, y = points[..., 0], points[..., 1]
        if not self.trench:
            return np.full(x.shape, -np.inf)
        behind_wall = (np.abs(x) - self.trench._half_width(y)) / np.hypot(1, self.trench.side_slope)
        return np.asarray(np.min([behind_wall, y, self._trench_top - y], axis=0))

    def _contrast(self, zone: Zone) -> float:
        """Return the greatest ratio, either way, between the zone's modulus and that of any other soil."""
        others = [self.soil, *(other.material for other in self.zones)]
        if self.foundation:
            others.append(self.foundation.material)
        if self.trench:
            others.append(self.trench.native)
        ratios = np.array([other.modulus for other in others]) / zone.material.modulus
        return float(max(ratios.max(), 1 / ratios.min()))

    def _pit(self) -> Zone | None:
        if not (self.soft_zone and self.culvert):
            return None
        zone = self.soft_zone
        crown = self.culvert._outline()[0].start.imag
        floor = crown + zone.gap
        return Zone(zone.material, -zone.width / 2, zone.width / 2, floor, floor + zone.thickness)

    def _check_culvert(self, culvert: Culvert) -> None:
        x, y = _points_of(culvert).T
        least = LEAST_GAP * self.culvert_size * (1 - 1e-9)
        if self.height - y.max() < least:
            raise InputError(f"the culvert's crown, at {y.max():g}, must be at least {least:g} below the top")
        if (self._half_width(y) - x).min() < least * np.hypot(1, self.side_slope or 0):
            raise InputError(f"the culvert must be at least {least:g} inside the sides of the fill")
        if 0 < y.min() < least and not isinstance(culvert, Pipe):
            raise InputError(f"the culvert's base_height must be 0, or at least {least:g}")
        if culvert.wall and culvert.wall.thickness > min(x.max(), np.ptp(y) / 2):
            raise InputError("the wall's thickness is more than half the culvert's size: check the units")

    def _check_soft_zone(self) -> None:
        pit = self._pit()
        if not pit:
            raise InputError("soft_zone needs a culvert, above whose crown it lies")
        _, right, _, top = pit.bounds
        if top > self.height * (1 + 1e-9):
            raise InputError(f"the soft zone's top, at {top:g}, is above the top of the fill")
        if right >= self._half_width(top):
            raise InputError("the soft zone must be narrower than the fill")

    def _check_trench(self, trench: Trench) -> None:
        top = self._trench_top
        if top > self.height * (1 + 1e-9):
            raise InputError(f"the trench's top, at {top:g}, is above the top of the fill")
        if self._half_width(top) - trench._half_width(top) < LEAST_FEATURE * self.size:
            raise InputError(
                f"the trench, {2 * trench._half_width(top):g} wide at its top, must be narrower than the fill"
            )
        if self.culvert:
            points = _points_of(self.culvert)
            least = LEAST_GAP * self.culvert_size * (1 - 1e-9)
            beside = points[points[:, 1] <= top]
            if (trench._half_width(beside[:, 1]) - beside[:, 0] < least).any():
                raise InputError(f"the trench must be wider than the culvert, by at least {least:g} on each side")

    def _check_loads(self) -> None:
        for number, load in enumerate(self.loads):
            if abs(load.x) + load.width / 2 > self.width / 2 * (1 + 1e-9):
                raise InputError(
                    "loads[{}], from x = {:g} to {:g}, is off the finished surface".format(number, *load.edges)
                    + f", which runs from {-self.width / 2:g} to {self.width / 2:g}"
                )

    def _check_features(self) -> None:
        thinnest = np.diff(self.surfaces, prepend=0).min()
        features = {"height": self.height, "width": self.width, "the thinnest lift": thinnest}
        if self.culvert:
            features["the culvert"] = self.culvert_size / 4
        if self.soft_zone:
            features["the soft zone"] = min(self.soft_zone.width, self.soft_zone.thickness)
        if self.foundation:
            features["the foundation's depth"] = self.depth
        if self.trench:
            features["the trench"] = min(self.trench.width, self._trench_top)
        features |= {f"loads[{number}]": load.width for number, load in enumerate(self.loads)}
        for name, size in features.items():
            if size < LEAST_FEATURE * self.size:
                raise InputError(f"{name} is too small to mesh: the limit is {LEAST_FEATURE:g} of the model's size")


def _points_of(culvert: Culvert) -> Floats:
    """Return rows of x and y along the right half of its outline."""
    return as_pairs(np.concatenate([piece.at(np.linspace(0, 1, 91)) for piece in culvert._outline()]))
