"""One job from the first dig to the removal of a strut, in simulated ground, solved in one call. Units are kN and m.

`python -m benchmarks.stages` prints the docs' figures, and `python -m benchmarks.stages FILE` writes the readings of
the example propped_dig.
"""

import sys
import time
import warnings
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import ground, sites
from benchmarks.ground import Truth
from soilpress import inverse
from soilpress.inverse._key_figures import KeyFigure

LENGTH, CLAY = 20, 8.05
CONCRETE = 1.3e6, 3.6e5, 300  # EI, cracked EI and cracking moment of a wall 0.8 m thick
STEEL = 3e5
_START = datetime(2025, 3, 3)
_STAGES = (  # the dig level, and the props
    (3, []),
    (3, [2]),
    (7, [2]),
    (7, [2, 6]),
    (9, [2, 6]),
    (11, [2, 6]),
    (11, [2, 6, 10.5]),
    (11, [2, 10.5]),
)
_PROPS = {2: (100, 6e4), 6: (250, 9e4), 10.5: (1, 4e5)}  # the preload and the rate of two struts and a slab
_WEEKS = 16


class Job(NamedTuple):
    wall: inverse.Wall
    names: list[str]
    truths: list[Truth]

    def probe(self, seed: int, below_toe: float = 0) -> inverse.Readings:
        """Steps of 0.5 m that err by 0.05 mm, as in `sites.probe`. Below the toe, the movement dies out over 2 m."""
        rng = np.random.default_rng(seed)
        depth = np.arange(LENGTH + below_toe, -0.25, -0.5)
        white, shared = rng.standard_normal((2, len(depth) + 1, len(self.names)))
        steps = 5e-5 * (white[2:] / np.sqrt(2) + (shared[2:] + shared[1:-1] + shared[:-2]) / np.sqrt(6))
        exact = np.array([np.interp(depth, [*each.depth, LENGTH + 2], [*each.deflection, 0]) for each in self.truths]).T
        values = exact - exact[0] + np.cumsum(np.pad(steps, ((1, 0), (0, 0))), axis=0)
        return inverse.Readings("deflection", depth[::-1], values[::-1], errors="accumulating", names=self.names)

    def gauges(self, seed: int) -> inverse.Readings:
        """As in `sites.gauges`, with the same gauges in every survey."""
        rng = np.random.default_rng(seed)
        depth = np.linspace(0.5, LENGTH - 0.5, rng.integers(10, 46))
        strain = -sites.OFFSET * np.array([np.interp(depth, each.depth, each.curvature) for each in self.truths]).T
        faces = np.array([strain, -strain]) * rng.normal(1, 0.01, (2, len(depth), 1))
        front, back = faces + rng.normal(0, 3e-6, faces.shape)
        return inverse.Readings("strain", depth, front, offset=sites.OFFSET, opposite=back, names=self.names)


def job(surveys: int, cracks: bool = True) -> Job:
    """Return a wall in sand over clay. The surveys are shared among its eight stages, while the groundwater rises."""
    beam = ground.CrackingBeam(LENGTH, *CONCRETE) if cracks else ground.Beam(LENGTH, STEEL)
    soil = np.where(beam.depth < CLAY, [[33], [0], [2e4]], [[27], [12], [2.5e4]])
    site = ground.Excavation(beam, soil, water=5, surcharge=15, layers=[CLAY])
    dates = [_START + timedelta(hours=round(_WEEKS * 7 * 24 * survey / surveys)) for survey in range(surveys)]
    stages, truths, in_place = [], [], set()
    for own, (level, props) in zip(np.array_split(range(surveys), len(_STAGES)), _STAGES, strict=True):
        site.dig(level)
        for depth in set(props) - in_place:
            site.install(depth, *_PROPS[depth])
        for depth in in_place - set(props):
            site.remove(depth)
        in_place = set(props)
        stages.append(inverse.Stage(dates[own[0]], props=props, dig_level=level))
        for survey in own:
            site.faces[0].dig(0, 5 - 1.5 * survey / surveys)
            truths.append(site.settled())
    wall = inverse.Wall(LENGTH, inverse.Section.cracking(*CONCRETE) if cracks else STEEL, jumps=[CLAY], stages=stages)
    return Job(wall, [str(date).removesuffix(" 00:00:00") for date in dates], truths)


def score(site: Job, readings: inverse.Readings) -> sites.Score:
    start = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        result = inverse.solve(site.wall, readings)
    figures = result.key_figures
    seconds = time.perf_counter() - start

    def judged(figure: KeyFigure, survey: int, truth: float) -> list[float]:
        fields = figure.value, figure.low, figure.high, figure.determined
        return sites.judged(*(field[survey] for field in fields), truth)

    peaks, props = [], []
    forces = dict(zip(result.prop_depths, figures.prop_forces, strict=True))
    for survey, truth in enumerate(site.truths):
        peak = np.copysign(np.abs(truth.moment).max(), figures.peak_moment.value[survey])
        peaks.append(judged(figures.peak_moment, survey, peak))
        props += [judged(forces[round(depth, 6)], survey, force) for depth, force in truth.props.items()]
    low, high = result.band(site.truths[0].depth[1:-1])
    pressure = np.array([truth.pressure[1:-1] for truth in site.truths]).T
    coverage = ((low <= pressure) & (pressure <= high)).mean(axis=0)
    return sites.Score(np.array(peaks, float), np.array(props, float), coverage, np.array([seconds / len(peaks)]))


def write_example(path: str) -> None:
    """The casing stands 0.5 m above the head, and runs 4 m below the toe."""
    site = job(_WEEKS)
    readings = site.probe(seed=0, below_toe=4)
    rows = np.column_stack([readings.depth + 0.5, 1000 * readings.values])
    heading = ",".join(["Depth (m)", *(f"{name} (mm)" for name in site.names)])
    np.savetxt(Path(path), rows, ["%.1f", *["%.2f"] * _WEEKS], ",", header=heading, comments="")
    for name, truth in zip(site.names, site.truths, strict=True):
        forces = {depth: round(force) for depth, force in truth.props.items()}
        print(name, f"{truth.moment[np.abs(truth.moment).argmax()]:.0f} {truth.deflection.max():.4f}", forces)


def main() -> None:
    print("The columns are those of benchmarks.sites.")
    for cracks in (False, True):
        site = job(_WEEKS, cracks)
        for instrument in (site.gauges, site.probe):
            total = sites.Score.joined(score(site, instrument(seed)) for seed in range(5))
            print(f"{'cracking' if cracks else 'steel':9}{instrument.__name__:7}{total}", flush=True)


if __name__ == "__main__":
    write_example(sys.argv[1]) if sys.argv[1:] else main()
