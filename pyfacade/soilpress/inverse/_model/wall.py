"""What the user says about the wall."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from soilpress._shared import checks as check
from soilpress._shared.errors import InputError
from soilpress.inverse._model.prop import Prop
from soilpress.inverse._model.section import Section
from soilpress.inverse._model.stage import Stage, changes_of

Stiffness: TypeAlias = float | Section

HELD = {
    "free": ("shear", "moment"),
    "pinned": ("deflection", "moment"),
    "fixed": ("deflection", "rotation"),
    "guided": ("shear", "rotation"),
}
"""What is known at each kind of end."""
MAX_ITEMS, MAX_STAGES = 100, 500
MAX_MOVING_PROPS = 12
"""The most props on a wall whose depths or stiffness are sought."""
NEAREST = 1e-6
"""Two depths that are closer than this share of the wall's length cannot be told apart."""


@dataclass(frozen=True)
class Wall:
    """A wall or pile. Depth runs down from the head, EI w'''' = p, and the bending moment is EI w''.

    >>> Wall(length=12, stiffness=[(0, 1e5), (6, 2e5)], props=[2.0], jumps=[5]).props
    (Prop(depth=2.0, force=None, noise=None),)
    """

    length: float
    stiffness: ArrayLike | Section | Sequence[tuple[float, Stiffness]]
    """EI or a `Section`; or pairs of the depth at which each begins, and it."""
    props: Sequence[float | Prop] = ()
    _: KW_ONLY
    head: str = "free"
    """Or "pinned", which turns but cannot move; "guided", which sways but cannot turn, as under a pile cap; or
    "fixed", which can do neither. Likewise the toe."""
    toe: str = "free"
    head_moment: float = 0
    """The known bending moment at a free or pinned head; likewise at the toe."""
    toe_moment: float = 0
    loads: ArrayLike = ()
    """Pairs of depth and known force, positive along the pressure."""
    known_pressure: ArrayLike = ()
    """Pairs of depth and pressure, joined by straight lines, such as the water's. It is left out of the answer."""
    unloaded: ArrayLike = ()
    """Pairs of top and bottom depth, between which there is no unknown pressure."""
    jumps: ArrayLike = ()
    """Depths at which the pressure may jump, as between layers."""
    kinks: ArrayLike = ()
    """Depths at which its slope may jump, as at dig level."""
    stiffness_error: float = 0
    """One standard deviation of EI, as a fraction of it. All the sections err together."""
    shear_stiffness: float | None = None
    """GA, with the shear area. Without it, the wall does not deform in shear."""
    axial_load: float = 0
    """A compression, the same at every depth, which adds its moment on the deflection. A tension is negative."""
    dig_level: float | None = None
    """The depth of the ground in front. It is drawn, and the pressure may jump there."""
    stages: Sequence[Stage] = ()
    """In order of time. The wall's own arguments hold until the first. With stages, a `Section` keeps its cracks."""

    def __post_init__(self) -> None:
        check.attributes(self, check.positive, "length", "shear_stiffness")
        check.attributes(self, check.choice, "head", "toe", options=tuple(HELD))
        check.attributes(self, check.number, "head_moment", "toe_moment", "axial_load")
        for end in ("head", "toe"):
            kind = getattr(self, end)
            if "moment" not in HELD[kind] and getattr(self, f"{end}_moment"):
                remedy = "pin" if kind == "fixed" else "free"
                raise InputError(
                    f"the moment at a {kind} {end} is solved for; to give {end}_moment, {remedy} the {end}"
                )
        check.attributes(self, self._sections, "stiffness")
        check.attributes(self, self._props, "props")
        check.attributes(self, self._pairs, "loads", "known_pressure", "unloaded")
        check.attributes(self, self._depths, "jumps", "kinks")
        self._check_doubts()
        known = np.reshape(self.known_pressure, (-1, 2))
        if len(known) == 1 or (np.diff(known[:, 0]) < 0).any():
            raise InputError("known_pressure needs two or more pairs, in order of depth")
        unloaded = np.reshape(self.unloaded, (-1, 2))
        self._depths("unloaded", unloaded[:, 1])
        if (np.diff(unloaded) <= 0).any():
            raise InputError("each pair of unloaded must be a top and a deeper bottom")
        check.attributes(self, check.number, "dig_level", low=0, high=self.length)
        check.attributes(self, self._stages, "stages")

    def _stages(self, name: str, value: object) -> tuple[Stage, ...]:
        """Check each stage as the wall that it makes, and keep its arguments as that wall does."""
        stages = list(check.instances(name, value, Stage))
        if len(stages) > MAX_STAGES:
            raise InputError(f"{name} has {len(stages)} items; the limit is {MAX_STAGES}")
        for number, stage in enumerate(stages):
            try:
                changed = replace(self, stages=(), **changes_of(stage))
            except InputError as error:
                raise InputError(f"{name}[{number}]: {error}") from None
            stages[number] = replace(stage, **{key: getattr(changed, key) for key in changes_of(stage)})
        return tuple(stages)

    def _check_doubts(self) -> None:
        check.attributes(self, check.number, "stiffness_error", low=0)
        if self.stiffness_error > 1:
            raise InputError(f"stiffness_error is a fraction of EI, as 0.2 for 20 %, not {self.stiffness_error:g}")
        depth_error = max((prop.depth_error for prop in props_of(self)), default=0)
        if depth_error > self.length:
            raise InputError(f"props has a depth_error of {depth_error:g}, which is more than the wall's length")
        if (depth_error or self.stiffness_error) and len(self.props) > MAX_MOVING_PROPS:
            raise InputError(f"with a depth_error or stiffness_error, the limit is {MAX_MOVING_PROPS} props")

    def _depths(self, name: str, value: object) -> tuple[float, ...]:
        depths = np.atleast_1d(check.array(name, value, 0, 1))
        if len(depths) > MAX_ITEMS:
            raise InputError(f"{name} has {len(depths)} items; the limit is {MAX_ITEMS}")
        off = (depths < 0) | (depths > self.length)
        if off.any():
            raise InputError(
                f"{name} has the depth {depths[off][0]:g}, off the wall, which runs from 0 to {self.length:g}"
            )
        return tuple(depths.tolist())

    def _pairs(self, name: str, value: object) -> tuple[tuple[float, ...], ...]:
        pairs = check.array(name, value)
        if pairs.size and (pairs.ndim > 2 or pairs.shape[-1:] != (2,)):
            raise InputError(f"{name} must be pairs of numbers, not of shape {pairs.shape}")
        self._depths(name, pairs.reshape(-1, 2)[:, 0])
        return tuple(map(tuple, pairs.reshape(-1, 2).tolist()))

    def _sections(self, name: str, value: object) -> Stiffness | tuple[tuple[float, Stiffness], ...]:
        if isinstance(value, Section):
            return value
        if _ends_with_section(value):
            value = [value]  # a single pair
        # Each Section stands aside while the numbers are checked.
        items = dict(enumerate(value)) if isinstance(value, list | tuple) else {}
        sections = {number: pair[-1] for number, pair in items.items() if _ends_with_section(pair)}
        if sections:
            value = [[*pair[:-1], 1] if number in sections else pair for number, pair in items.items()]
        if check.array(name, value).ndim == 0:
            return check.positive(name, value)
        pairs = self._pairs(name, value)
        starts = [depth for depth, _ in pairs]
        if starts[:1] != [0] or (np.diff(starts) <= 0).any():
            raise InputError("stiffness must be EI, or pairs of depth and EI that start at depth 0 and go down")
        return tuple(
            (depth, sections.get(number) or check.positive(name, stiffness))
            for number, (depth, stiffness) in enumerate(pairs)
        )

    def _props(self, name: str, value: object) -> tuple[Prop, ...]:
        items = value if isinstance(value, Iterable) else [value]
        props = tuple(item if isinstance(item, Prop) else Prop(check.number(name, item)) for item in items)
        self._depths(name, [prop.depth for prop in props])
        unknown = [prop.depth for prop in props if prop.force is None]
        unknown += supported_ends(self)
        if len(set(unknown)) < len(unknown):
            raise InputError("props has an unknown force at the same depth as another, or as a supported end")
        solved_for = np.unique(unknown + [prop.depth for prop in props if prop.noise is not None])
        crowded = np.diff(solved_for) < NEAREST * self.length
        if crowded.any():
            raise InputError(
                "props has a force at almost the same depth as another, or as a supported end, "
                f"at {solved_for[crowded.argmax()]:g}"
            )
        return props


def props_of(wall: Wall) -> tuple[Prop, ...]:
    """The wall's props. It accepts bare depths, as its annotation says, but holds only `Prop`s."""
    return cast(tuple[Prop, ...], wall.props)


def supported_ends(wall: Wall) -> list[float]:
    """The depths of the ends that cannot move, and so have an unknown force."""
    return [depth for depth, end in ((0, wall.head), (wall.length, wall.toe)) if "deflection" in HELD[end]]


def datums(wall: Wall, felt: Collection[str]) -> list[tuple[str, float]]:
    """Return what is held at zero, and where, to set a rigid movement that no reading or support shows.

    `felt` holds the quantities that are read, and "lean" if they show how the wall has turned as a whole.
    """
    held = HELD[wall.head] + HELD[wall.toe]
    loose = 2 - held.count("deflection") - ("deflection" in felt) - ("rotation" in held or "lean" in felt)
    if loose <= 0:
        return []
    found = [] if "deflection" in HELD[wall.toe] else [("deflection", wall.length)]
    props = [prop.depth for prop in props_of(wall) if prop.depth < (1 - NEAREST) * wall.length]
    if wall.axial_load and not any(props):  # a pile, whose head sways, and so gives the load its arm
        return [*found, ("rotation", wall.length)][:loose]
    return [*found, ("deflection", min(props, default=0))][:loose]


def sections_of(wall: Wall) -> tuple[tuple[float, Stiffness], ...]:
    """The depth at which each section begins, and its EI or its curve."""
    return wall.stiffness if isinstance(wall.stiffness, tuple) else ((0.0, cast(Stiffness, wall.stiffness)),)


def uncracked_stiffness(wall: Wall) -> check.Floats:
    """A row of top depth and EI for each section."""
    return np.array([(top, each.stiffness if isinstance(each, Section) else each) for top, each in sections_of(wall)])


def curves_of(wall: Wall) -> tuple[check.Floats, check.Integers, check.Floats]:
    """Return the top of each section, the count of points before it, and all their curvatures and moments."""
    tops, sections = zip(*sections_of(wall), strict=True)
    curves = [each._points().T if isinstance(each, Section) else [(-1, -each), (1, each)] for each in sections]
    return np.array(tops), np.cumsum([0, *map(len, curves)]), np.asfortranarray(np.vstack(curves), float)


def cracking_sections(wall: Wall, depth: check.Floats) -> Iterator[tuple[Section, np.ndarray]]:
    """Yield each `Section` of the wall, and which of the depths it holds."""
    sections = sections_of(wall)
    which = np.searchsorted([top for top, _ in sections], depth, side="right") - 1
    for number, (_, section) in enumerate(sections):
        if isinstance(section, Section):
            yield section, which == number


def check_on_wall(wall: Wall, depth: check.Floats, label: str = "", remedy: str = "") -> None:
    """Refuse a depth that is past an end by more than rounding. The message starts and ends with the last two."""
    if len(off := depth[is_off_wall(wall, depth)]):
        fault = f"the depth {off[0]:g} is off the wall, which runs down from 0 to {wall.length:g}"
        raise InputError(label + fault + remedy)


def is_off_wall(wall: Wall, depth: check.Floats) -> np.ndarray:
    return np.asarray(np.abs(depth - wall.length / 2) > wall.length * (0.5 + 1e-9))


def may_crack(wall: Wall) -> bool:
    return any(isinstance(each, Section) for _, each in sections_of(wall))


def breaks_of(wall: Wall) -> check.Floats:
    """The depths at which the curvature has a kink or a jump."""
    tops = [top for top, _ in sections_of(wall)]
    return np.unique([*tops, *(prop.depth for prop in props_of(wall)), *np.reshape(wall.loads, (-1, 2))[:, 0]])


def stiffened(wall: Wall, factor: float) -> Wall:
    """The wall that takes `factor` times the forces to bend and shear as much."""
    sections = [
        (top, each._scaled(factor) if isinstance(each, Section) else each * factor) for top, each in sections_of(wall)
    ]
    return replace(wall, stiffness=sections, shear_stiffness=wall.shear_stiffness and wall.shear_stiffness * factor)


def _ends_with_section(pair: object) -> bool:
    return isinstance(pair, list | tuple) and len(pair) == 2 and isinstance(pair[1], Section)
