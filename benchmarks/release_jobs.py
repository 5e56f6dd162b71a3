"""The jobs on which the checkout is timed against the release. They use only the interface that both have."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from soilpress import fill, legacy, published, rigid
from soilpress.legacy.thesis_cases import CASES

Work: TypeAlias = Callable[[], ArrayLike]


class ReleaseJob(NamedTuple):
    prepare: Callable[[], Work]
    """Sets up the problem, untimed, and returns what is timed."""
    speed_up: float | None
    """The target. A job without one must take no more time or memory than before."""
    tolerance: float = 1e-9
    """On the difference between the answers, relative to their peak."""
    turns: int = 8


def _gauss() -> Work:
    rng = np.random.default_rng(12)
    a = rng.normal(size=(12, 12))
    b = rng.normal(size=12)
    return lambda: legacy.gauss(a, b).x


def _hay() -> Work:
    with published.path("brown-1966/d_hay.dat") as path:
        deck = legacy.Deck.read(path)
    return lambda: legacy.psit(deck).total_stress


def _plate() -> Work:
    soil = rigid.Soil(1.5e6, 0.3, 10)
    plate = rigid.Body(rigid.strip(width=2, depth=3), vertical_load=3e4)
    return lambda: rigid.solve(soil, [plate]).bodies[0].settlement


def _pipe() -> Work:
    solver, inputs = CASES["PIPE"]
    return lambda: solver(**inputs, workers=1).resultant_normal


def _embankment(height: float, lifts: int, wall: fill.Wall | None) -> fill.Embankment:
    soil = fill.Material(30e3, 0.3, 20)
    return fill.Embankment(height, 60, lifts, soil, fill.Pipe(radius=1.5, centre_height=3, wall=wall))


def _stresses(result: fill.FillResult) -> ArrayLike:
    """The stresses along a line that rises from beside the pipe, clear of the boundaries between lifts."""
    return result.stress(np.linspace(2.1, 9.3, 7), np.linspace(3.3, 17.1, 7))


def _fill() -> Work:
    case = _embankment(20, 16, fill.Wall(modulus=30e6, thickness=0.2))
    return lambda: _stresses(fill.solve(case))


def _large_fill() -> Work:
    case = _embankment(30, 20, None)
    return lambda: _stresses(fill.solve(case, refinement=3.2))


JOBS = {
    "gauss": ReleaseJob(_gauss, speed_up=None),
    "psit": ReleaseJob(_hay, speed_up=None),
    "rigid": ReleaseJob(_plate, speed_up=None),
    "fill": ReleaseJob(_fill, speed_up=None),
    # Rounding can tip one of the quadrature's decisions, so PIPE is held to the quadrature's tolerance.
    "PIPE": ReleaseJob(_pipe, speed_up=None, tolerance=1e-4),
    "large-fill": ReleaseJob(_large_fill, speed_up=None, turns=4),
}
