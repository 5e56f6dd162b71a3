"""soilpress.inverse on walls and piles whose pressure comes from soil springs: the benchmark of its accuracy.

A figure is *false* if it is determined, outside its band, and over 10 % off. A band has *collapsed* if the truth is
over 1.5 times its outer end. `python -m benchmarks.sites [FIRST_SEED [SITES]]` prints the docs' figures.
"""

import sys
import time
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks import fibres, ground
from benchmarks.ground import Truth
from soilpress import inverse

SITES = {
    "wall": partial(ground.excavation, on_rock=False),
    "wall on rock": partial(ground.excavation, on_rock=True),
    "pile": partial(ground.pile_test, in_rock=False),
    "pile in rock": partial(ground.pile_test, in_rock=True),
}
OFFSET = 0.25


def truths(site: str, seed: int, **keywords: float) -> list[Truth]:
    """Return the states of a site that stands, and moves by under 1 % of its length."""
    rng = np.random.default_rng([seed, list(SITES).index(site)])
    while True:
        try:
            found = SITES[site](rng, **keywords)
        except ArithmeticError:
            continue
        if np.abs(found[-1].deflection).max() < 0.01 * found[-1].depth[-1]:
            return found


def drawing(truth: Truth) -> inverse.Wall:
    wall = inverse.Wall(truth.depth[-1], truth.stiffness, list(truth.props), jumps=truth.jumps)
    return replace(wall, loads=[(0, truth.head_load)], unloaded=[(0, truth.free_length)]) if truth.head_load else wall


def _strain(truth: Truth, depth: np.ndarray) -> np.ndarray:
    return -OFFSET * np.interp(depth, truth.depth, truth.curvature)


def gauges(truth: Truth, rng: np.random.Generator) -> inverse.Readings:
    """10 to 45 pairs. Each gauge has a factor that is 1 % off, and a noise of 3 microstrain."""
    depth = np.linspace(0.5, truth.depth[-1] - 0.5, rng.integers(10, 46))
    faces = np.outer([1, -1], _strain(truth, depth)) - 5e-5
    front, back = faces * rng.normal(1, 0.01, faces.shape) + rng.normal(0, 3e-6, faces.shape)
    return inverse.Readings("strain", depth, front, offset=OFFSET, opposite=back)


def probe(truth: Truth, rng: np.random.Generator) -> inverse.Readings:
    """Steps of 0.5 m from the toe, which err by 0.03 to 0.11 mm: half of it white, and half shared by neighbours."""
    depth = np.arange(truth.depth[-1], 0, -0.5)
    white, shared = rng.standard_normal((2, len(depth) + 1))
    steps = rng.uniform(3e-5, 1.1e-4) * (white[2:] / np.sqrt(2) + np.convolve(shared, np.ones(3), "valid") / np.sqrt(6))
    values = np.interp(depth, truth.depth, truth.deflection) - truth.deflection[-1] + np.cumsum([0, *steps])
    return inverse.Readings("deflection", depth, values, errors="accumulating")


def fibre(truth: Truth, rng: np.random.Generator) -> inverse.Readings:
    """A Rayleigh fibre or a Brillouin one."""
    pitch, errors = fibres.KINDS[rng.choice(["Rayleigh", "Brillouin"])]
    depth = np.arange(0, truth.depth[-1], pitch)
    strain = _strain(truth, depth)
    return inverse.Readings("strain", depth, strain + errors(rng, strain, pitch), offset=OFFSET)


INSTRUMENTS = {"gauges": gauges, "probe": probe, "fibre": fibre}


class Score(NamedTuple):
    peaks: np.ndarray
    """A row for each figure: its relative error; and whether it is in its band, determined, false and collapsed."""
    props: np.ndarray
    coverage: np.ndarray
    """Of the pressure, in each survey."""
    seconds: np.ndarray

    @classmethod
    def joined(cls, scores: Iterable["Score"]) -> "Score":
        return cls(*(np.concatenate(parts) for parts in zip(*scores, strict=True)))

    def __str__(self) -> str:
        cells = []
        for figures in (self.peaks, self.props):
            if not len(figures):
                cells.append(27 * " ")
                continue
            error, held, determined, false, collapsed = figures.T
            cells.append(
                f"{len(figures):4} {np.quantile(error, 0.9):4.0%} {held.mean():4.0%} {determined.mean():4.0%} "
                f"{false.sum():3.0f} {collapsed.sum():3.0f}"
            )
        return " | ".join(
            [*cells, f"{self.coverage.mean():4.0%}", f"{np.median(self.seconds):.2f} {self.seconds.max():.2f}"]
        )


def judged(value: float, low: float, high: float, determined: bool, truth: float) -> list[float]:
    error = abs(value - truth) / max(abs(truth), 1e-9)
    held = low <= truth <= high
    return [error, held, determined, determined and not held and error > 0.1, abs(truth) > 1.5 * max(-low, high)]


def _scores(site: str, instrument: str, names_jumps: bool, seed: int) -> Iterator[Score]:
    rng = np.random.default_rng([seed, 9])
    for truth in truths(site, seed):
        wall = drawing(truth) if names_jumps else replace(drawing(truth), jumps=())
        readings = INSTRUMENTS[instrument](truth, rng)
        start = time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            result = inverse.solve(wall, readings)
        peak, forces = result.key_figures.peak_moment, result.key_figures.prop_forces
        seconds = time.perf_counter() - start
        # Where sagging and hogging are nearly equal, either may be taken for the peak, so sizes are compared.
        pairs = [
            (peak, np.copysign(np.abs(truth.moment).max(), peak.value)),
            *zip(forces, truth.props.values(), strict=True),
        ]
        rows = np.array([judged(each.value, each.low, each.high, each.determined, true) for each, true in pairs], float)
        low, high = result.band(truth.depth[1:-1])
        covered = np.mean((low <= truth.pressure[1:-1]) & (truth.pressure[1:-1] <= high))
        yield Score(rows[:1], rows[1:], np.array([covered]), np.array([seconds]))


def score(site: str, instrument: str, seeds: Iterable[int], names_jumps: bool = True) -> Score:
    """Solve each survey alone, with an elastic section and no stated noise."""
    return Score.joined(each for seed in seeds for each in _scores(site, instrument, names_jumps, seed))


def main(first: int = 0, count: int = 10) -> None:
    print("Peak moments, then props: count, error that 90 % keep within, in band, determined, false, collapsed.")
    print("Then the pressure's coverage, and the median and the worst time of a survey, with two at once.")
    seeds = range(first, first + count)
    with ProcessPoolExecutor(2) as pool:
        for instrument in INSTRUMENTS:
            for names_jumps in (True, False):
                found = pool.map(partial(score, instrument=instrument, seeds=seeds, names_jumps=names_jumps), SITES)
                by_site = dict(zip(SITES, found, strict=True))
                print(f"{instrument}, with {'jumps' if names_jumps else 'no jump'} named")
                for site, each in (by_site | {"all": Score.joined(by_site.values())}).items():
                    print(f"  {site:13}{each}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
