"""The jobs on which the checkout is timed against the release. They use only the interface that both have."""

import json
import multiprocessing
import subprocess
import sys
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from benchmarks import walls
from benchmarks.harness import largest_difference
from benchmarks.ordinary_jobs import ATMOSPHERE
from soilpress import AccuracyWarning, fill, inverse, legacy, published, rigid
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
    difference: Callable[[np.ndarray, np.ndarray], float] = largest_difference


class Ratio(NamedTuple):
    """A target for the time of one job over that of another, in the same build."""

    job: str
    beside: str
    most: float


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


def _trench(soil: str, lifts: int, height: float = 4) -> fill.Embankment:
    ground = fill.Material(20e3, 0.35)
    steel = fill.Wall(200e6, 0.0033, 0.3, inertia=2.5e-7)
    return fill.Embankment(
        height,
        12,
        lifts,
        fill.Hyperbolic.preset(soil, 101.325, unit_weight=21),
        fill.Pipe(1, 1.4, wall=steel, interface=fill.Friction(0.3)),
        trench=fill.Trench(3.4, ground, side_slope=0.25),
        foundation=fill.Foundation(ground, 3),
    )


def _peaks(result: fill.FillResult) -> list[float]:
    barrel = result.barrel
    return [barrel.thrust.max(), np.abs(barrel.moment).max(), barrel.vertical_change]


def _thin_lifts(soil: str, lifts: int) -> Work:
    case = _trench(soil, lifts)
    return lambda: _peaks(fill.solve(case))


def _embedded_box(depth: float, tolerance: float) -> Callable[[], rigid.RigidResult]:
    """Return the solve of a block in stiff soil over soft. At a depth of 1.5 its base is on the boundary."""
    soil = rigid.Soil.layered([rigid.Layer(2, 80e3, 0.2, 20, k0=0.5), rigid.Layer(13, 8e3, 0.2, 18, k0=1)])
    block = rigid.Body(rigid.box(3.3, 1, depth), vertical_load=489, interface=rigid.Friction(0.3))
    return partial(rigid.solve, soil, [block], tolerance=tolerance)


def _box_on_boundary() -> Work:
    solve = _embedded_box(depth=1.5, tolerance=1e-4)
    return lambda: solve().bodies[0].settlement


def _stress_around_block() -> Work:
    result = _embedded_box(depth=0.5, tolerance=1e-3)()
    x, depth = np.meshgrid(np.linspace(-5, 5, 40), np.linspace(0.05, 5, 25))
    is_soil = result.in_soil(x, depth)
    return lambda: result.stress(x[is_soil], depth[is_soil])


def _foam_on_box() -> Work:
    soil = fill.Hyperbolic.preset("SW90", ATMOSPHERE, unit_weight=20)
    foam = fill.SoftZone(3, 0.5, 0.2, fill.Crushable.preset("EPS15", ATMOSPHERE, unit_weight=0.2))
    case = fill.Embankment(13, 24, 30, soil, fill.Box(3, 3, wall=fill.Wall(30e6, 0.35)), soft_zone=foam)
    return lambda: _peaks(fill.solve(case))


def _long_fibre() -> Work:
    depth = np.linspace(0, 12, 200_000)
    strain = 2e-4 * np.sin(np.pi * depth / 12) + np.random.default_rng(0).normal(0, 3e-6, len(depth))
    wall = inverse.Wall(12, 1e5, head="pinned", toe="pinned")
    return lambda: inverse.solve(wall, inverse.Readings("strain", depth, strain, offset=0.2)).moment([3, 6, 9])


def _many_surveys() -> Work:
    wall = walls.WALLS["strutted"]
    surveys = wall.surveys("curvature", 1000)
    return lambda: walls.solve(wall, surveys).moment([2, 6])


def _cracked_wall() -> Work:
    """The whole command, in a process of its own, as a user runs it."""
    case = Path(__file__).parents[1] / "examples/cracked_wall.toml"
    command = [sys.executable, "-m", "soilpress", "inverse", str(case), "--json"]
    return lambda: json.loads(subprocess.check_output(command))["key_figures"]["peak_moment"]["value"]


def _sweep(workers: int) -> Work:
    cases = [_trench("SW90", 10, height) for height in np.linspace(3.6, 5, 8)]
    return lambda: [_peaks(result) for result in fill.sweep(cases, workers=workers)]


def _every_solver(_: int) -> list[float]:
    warnings.simplefilter("ignore", AccuracyWarning)
    fill.solve(_embankment(20, 16, None))
    pipes = [rigid.Body(rigid.circle(1, depth=3, x=x)) for x in (0, 3, 6, 9)]
    rigid.solve(rigid.Soil(30e3, 0.3, 10, unit_weight=20), pipes)
    depth = np.linspace(0, 6, 200)
    inverse.solve(inverse.Wall(6, 1e5, toe="fixed"), inverse.Readings("moment", depth, 5 * depth**2, noise=0.1))
    return _peaks(fill.solve(_trench("SW90", 10)))


def _processes(count: int) -> Work:
    pool = multiprocessing.get_context("spawn").Pool(count)
    return lambda: pool.map(_every_solver, range(count), chunksize=1)[0]


def _by_peaks(prepare: Callable[[], Work], speed_up: float | None, turns: int) -> ReleaseJob:
    """Meshes and steps may differ between the builds, so each peak is held to 2 % of itself."""
    return ReleaseJob(prepare, speed_up, 0.02, turns, lambda new, old: np.abs(new / old - 1).max())


JOBS = {
    "gauss": ReleaseJob(_gauss, speed_up=None),
    "psit": ReleaseJob(_hay, speed_up=None),
    "rigid": ReleaseJob(_plate, speed_up=None),
    "fill": ReleaseJob(_fill, speed_up=None),
    # Rounding can tip one of the quadrature's decisions, so PIPE is held to the quadrature's tolerance.
    "PIPE": ReleaseJob(_pipe, speed_up=None, tolerance=1e-4),
    "large-fill": ReleaseJob(_large_fill, speed_up=None, turns=4),
    "40-lifts": _by_peaks(partial(_thin_lifts, "SW90", 40), speed_up=None, turns=2),
    "30-lifts": _by_peaks(partial(_thin_lifts, "ML90", 30), speed_up=None, turns=2),
    # Each build's answer may be off by the solve's tolerance, and its stresses by ten times that.
    "embedded": ReleaseJob(_box_on_boundary, speed_up=None, tolerance=2e-4, turns=1),
    "stress": ReleaseJob(_stress_around_block, speed_up=None, tolerance=1e-2, turns=2),
    "foam": _by_peaks(_foam_on_box, speed_up=None, turns=1),
    # The noise leaves the moment in doubt by about 1e-4 of itself.
    "fibre": ReleaseJob(_long_fibre, speed_up=None, tolerance=2e-4, turns=1),
    # The priors differ, which moves a moment within its band: about 1 % for these surveys, and 3 % for the fibre's.
    "surveys": ReleaseJob(_many_surveys, speed_up=0.5, tolerance=0.01, turns=3),
    "cracked": ReleaseJob(_cracked_wall, speed_up=1.5, tolerance=0.03, turns=2),
    "1-worker": _by_peaks(partial(_sweep, 1), speed_up=None, turns=3),
    "2-workers": _by_peaks(partial(_sweep, 2), speed_up=None, turns=3),
    "1-process": _by_peaks(partial(_processes, 1), speed_up=None, turns=4),
    "2-processes": _by_peaks(partial(_processes, 2), speed_up=None, turns=4),
}
RATIOS = [Ratio("2-workers", "1-worker", most=1 / 1.6), Ratio("2-processes", "1-process", most=1.3)]
