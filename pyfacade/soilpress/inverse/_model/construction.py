"""Which wall each survey is of, and which props are in place then."""

import reprlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from soilpress._shared.checks import Floats, Integers, Mask
from soilpress._shared.errors import InputError
from soilpress._shared.files.dates import has_date
from soilpress.inverse._model.prop import Prop
from soilpress.inverse._model.stage import Stage, changes_of, date_of
from soilpress.inverse._model.wall import (
    MAX_ITEMS,
    MAX_MOVING_PROPS,
    NEAREST,
    Wall,
    breaks_of,
    may_crack,
    props_of,
    stiffened,
    supported_ends,
)

_LEAST_FACTOR = 0.1  # on EI
_MOST_OF_GAP = 0.45  # how far a prop may go towards the next support, which may be coming to meet it


class Construction(NamedTuple):
    """A wall through its stages. Stage 0 is the wall before the first of them, or a wall that has none."""

    wall: Wall
    """As it was given."""
    walls: tuple[Wall, ...]
    """That of each stage, with its dig level among its jumps."""
    props: tuple[Prop, ...]
    """Every prop that is ever in place, in the order in which they come: its depth, and its largest `depth_error`."""
    numbers: tuple[list[int], ...]
    """For each stage, which of those its props are."""
    stages: Integers
    """That of each survey."""
    times: Sequence[datetime | None]
    """Of each survey, if its name gives one."""
    order: Integers
    """The surveys by their times, or as they are listed if any has none."""

    @classmethod
    def of(cls, wall: Wall, names: Sequence[str], times: Sequence[datetime | None]) -> "Construction":
        walls = [replace(wall, stages=())]
        for stage in wall.stages:
            walls.append(replace(walls[-1], **changes_of(stage)))
        props, numbers = _numbered(walls)
        order = np.argsort(np.array(times, "datetime64[us]"), kind="stable") if all(times) else np.arange(len(names))
        stages = _stage_of_each(wall.stages, names, times, order)
        return cls(wall, tuple(map(_with_jump_at_dig, walls)), props, numbers, stages, times, order)

    @property
    def remembers(self) -> bool:
        """Whether a survey depends on how far the sections were bent in earlier ones."""
        return bool(self.wall.stages) and may_crack(self.wall)

    @property
    def in_place(self) -> Mask:
        """By prop and survey."""
        by_stage = [np.isin(np.arange(len(self.props)), numbers) for numbers in self.numbers]
        return np.array(by_stage)[self.stages].T

    @property
    def breaks(self) -> Floats:
        """The depths at which the curvature has a kink or a jump, in any stage."""
        return np.concatenate([breaks_of(wall) for wall in self.walls])

    def wall_of(self, survey: int) -> Wall:
        return self.walls[int(self.stages[survey])]

    def label(self, number: int) -> str:
        """Return what a message calls a prop."""
        return f"the prop at {self.props[number].depth:g}" if self.wall.stages else f"props[{number}]"

    def force_label(self, number: int) -> str:
        return f"the force of {self.label(number)}" if self.wall.stages else f"props[{number}].force"

    def placements(self) -> Iterator[tuple[int, Prop, Mask]]:
        """Yield each way in which a prop is given: its number, that `Prop`, and the surveys for which it holds."""
        stages_of: dict[tuple[int, str], tuple[Prop, list[int]]] = {}
        for stage, (wall, numbers) in enumerate(zip(self.walls, self.numbers, strict=True)):
            for number, prop in zip(numbers, props_of(wall), strict=True):
                key = number, repr((prop.force, prop.noise))  # as text, since a gap does not equal itself
                stages_of.setdefault(key, (prop, []))[1].append(stage)
        for (number, _), (prop, stages) in stages_of.items():
            yield number, prop, np.isin(self.stages, stages)

    def measured_forces(self) -> Iterator[tuple[int, Floats, float]]:
        """Yield each load cell's prop, its force in each survey or NaN, and its noise."""
        for number, prop, holds in self.placements():
            if prop.noise is None:
                continue
            given = np.asarray(prop.force)
            if given.ndim and len(given) not in (holds.sum(), len(holds)):
                raise InputError(
                    f"{self.force_label(number)} is a list of {len(given)}, {reprlib.repr(given.tolist())}, but needs "
                    f"{holds.sum()}: a value for each survey to which it applies. Write nan for a gap"
                )
            forces = np.full(len(holds), np.nan)
            forces[holds] = given[holds] if given.shape == holds.shape else given
            yield number, forces, prop.noise

    def changed(self, **changes: Any) -> "Construction":
        """Return the same with some arguments of every stage's wall replaced."""
        return self._replace(walls=tuple(replace(wall, **changes) for wall in self.walls))

    def as_built(self, factor: float, depths: Floats) -> "Construction":
        """Return the same with a factor on EI, and the props at other depths."""

        def moved(prop: Prop, depth: float) -> Prop:
            # Props may share a depth, but not nearly share it.
            return replace(prop, depth=depth) if abs(depth - prop.depth) > 2 * NEAREST * self.wall.length else prop

        walls = [
            replace(stiffened(wall, factor), props=list(map(moved, props_of(wall), depths[numbers])))
            for wall, numbers in zip(self.walls, self.numbers, strict=True)
        ]
        return self._replace(walls=tuple(walls), props=tuple(map(moved, self.props, depths)))

    def limits(self) -> Floats:
        """Return the low and the high limit (rows) of the factor on EI, and then of each prop's depth.

        Props stay on the wall, and apart from the other supports whose forces are solved for.
        """
        limits = np.array([(_LEAST_FACTOR, np.inf), *[(0, self.wall.length)] * len(self.props)])
        for wall, numbers in zip(self.walls, self.numbers, strict=True):
            supports = [prop.depth for prop in props_of(wall) if prop.force is None or prop.noise is not None]
            for number, prop in zip(numbers, props_of(wall), strict=True):
                reaches = prop.depth + _MOST_OF_GAP * (np.array(supports + supported_ends(wall)) - prop.depth)
                low, high = limits[number + 1]
                limits[number + 1, 0] = reaches[reaches < prop.depth].max(initial=low)
                limits[number + 1, 1] = reaches[reaches > prop.depth].min(initial=high)
        return limits.T


def _with_jump_at_dig(wall: Wall) -> Wall:
    if wall.dig_level is None:
        return wall
    named = np.concatenate([[0, wall.length], np.ravel(wall.kinks), np.ravel(wall.unloaded), np.ravel(wall.jumps)])
    nearest = named[np.abs(named - wall.dig_level).argmin()]
    level = nearest if abs(nearest - wall.dig_level) < NEAREST * wall.length else wall.dig_level
    return replace(wall, jumps=np.union1d(wall.jumps, level)) if 0 < level < wall.length else wall


def _numbered(walls: Sequence[Wall]) -> tuple[tuple[Prop, ...], tuple[list[int], ...]]:
    """Return every prop, and the numbers of each wall's. A prop is known from stage to stage by its depth."""
    props: list[Prop] = []
    numbers: tuple[list[int], ...] = tuple([] for _ in walls)
    for wall, own in zip(walls, numbers, strict=True):
        for prop in props_of(wall):
            near = [n for n, each in enumerate(props) if abs(each.depth - prop.depth) < NEAREST * wall.length]
            number = next((n for n in near if n not in own), len(props))
            if number == len(props):
                props.append(Prop(prop.depth))
            if prop.depth_error > props[number].depth_error:
                props[number] = replace(props[number], depth_error=prop.depth_error)
            own.append(number)
        if len(props) > MAX_ITEMS:
            raise InputError(f"the stages have over {MAX_ITEMS} props in all, which is the limit")
    if len(props) > MAX_MOVING_PROPS and (walls[0].stiffness_error or any(prop.depth_error for prop in props)):
        raise InputError(f"with a depth_error or stiffness_error, the limit is {MAX_MOVING_PROPS} props in all stages")
    return tuple(props), numbers


def _stage_of_each(
    stages: Sequence[Stage], names: Sequence[str], times: Sequence[datetime | None], order: Integers
) -> Integers:
    """Return how many of the stages have started by each survey."""
    # A point in time is a date, and then a place in the order, which tells apart the surveys that share a date.
    dates = [time or datetime.min for time in times] if all(times) else [datetime.min] * len(names)
    points = list(zip(dates, np.argsort(order).tolist(), strict=True))
    starts = []
    for number, stage in enumerate(stages):
        date = date_of(stage)
        if stage.start in names:
            starts.append(min(point for point, name in zip(points, names, strict=True) if name == stage.start))
        elif date and all(times):
            starts.append((date, -1))
        else:
            raise InputError(f"stages[{number}] starts at {str(stage.start)[:80]!r}, {_why_not(stage, names, times)}")
    for number, (earlier, later) in enumerate(pairwise(starts), 1):
        if later <= earlier:
            raise InputError(
                f"the stages are out of order: stages[{number}] starts at {stages[number].start!r}, "
                f"which is not after {stages[number - 1].start!r}"
            )
    return np.array([sum(start <= point for start in starts) for point in points])


def _why_not(stage: Stage, names: Sequence[str], times: Sequence[datetime | None]) -> str:
    if date_of(stage) is None:
        listed = [repr(name[:80]) for name in names]
        if len(listed) > 6:
            listed[3:-2] = ["..."]
        return f"but no survey has that name: they are {', '.join(listed)}. A date is written as 2025-03-20"
    undated = [name for name, time in zip(names, times, strict=True) if time is None]
    if plain := [name for name in undated if not has_date(name)]:
        return f"but the survey {plain[0][:80]!r} has no date: start each stage at the name of a survey"
    return f"but the date of the survey {undated[0][:80]!r} is not clear: give day_first, or write the year first"
