"""soilpress.inverse on simulated inclinometer surveys, with each kind of error that real probes make."""

import tempfile
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter1d

from benchmarks import walls
from soilpress import inverse

STEP = 0.25
DEPTH = STEP * np.arange(48)
_FINE = np.linspace(-2, 14, 1601)


class Errors(NamedTuple):
    """Of a step, in metres. Only `face` shows in the checksums; the rest stay from survey to survey."""

    face: float = 1e-5
    white: float = 0
    alike: float = 0
    reach: float = 2
    """In steps: how far apart two errors are when their correlation has fallen to 1/e."""
    wild: float = 0
    """At two couplings."""
    slip: float = 0
    """Of the probe's depth."""


KINDS = {
    "white, in the checksums": Errors(),
    "white, in both faces": Errors(white=4e-5),
    "alike over two steps": Errors(alike=4e-5),
    "alike over four steps": Errors(alike=4e-5, reach=4),
    "wild steps": Errors(wild=2e-3),
    "a slip of depth": Errors(slip=0.05),
    "all of them": Errors(white=2e-5, alike=4e-5, wild=2e-3, slip=0.05),
}


def _smooth(rng: np.random.Generator, reach: float) -> CubicSpline:
    """A random function of depth, of size 1."""
    values = gaussian_filter1d(rng.standard_normal(len(_FINE)), reach / (_FINE[1] - _FINE[0]), mode="wrap")
    return CubicSpline(_FINE, values / values.std())


def surveyed(wall: walls.StruttedWall, errors: Errors, seed: int, loads: Iterable[float] = (1,)) -> inverse.Readings:
    """One casing, read before the dig and under each share of the load, as `read_readings` gives it."""
    rng = np.random.default_rng(seed)
    kinks = _smooth(rng, 2 * STEP)
    bending = -np.diff(wall.exact("deflection", np.append(DEPTH, walls.LENGTH)))
    lasting = errors.white * rng.standard_normal(len(DEPTH))
    lasting += errors.alike * _smooth(rng, errors.reach * STEP / 2)(DEPTH)
    lasting[rng.choice(len(DEPTH), 2, replace=False)] += errors.wild * rng.choice([-1, 1], 2)
    surveys = [2e-3 * kinks(DEPTH), *(2e-3 * kinks(DEPTH + errors.slip) + load * bending + lasting for load in loads)]
    lines = ["Date,Depth (m),A0 (m),A180 (m)"]
    for day, steps in enumerate(surveys):
        faces = [steps, -steps] + errors.face * rng.standard_normal((2, len(DEPTH)))
        date = np.datetime64("2025-01-01") + np.timedelta64(day, "D")
        lines += [f"{date},{depth},{a:.8f},{b:.8f}" for depth, a, b in zip(DEPTH, *faces, strict=True)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "probe.csv").write_text("\n".join(lines))
        return inverse.read_readings(Path(folder, "probe.csv"), "deflection", "m")


def drawing(wall: walls.StruttedWall, depth_error: float = 0) -> inverse.Wall:
    return inverse.Wall(walls.LENGTH, walls.STIFFNESS, [inverse.Prop(wall.strut, depth_error=depth_error)])


def peak_moment(wall: walls.StruttedWall) -> float:
    moment = walls.STIFFNESS * wall.exact("curvature", np.append(walls.GRID[::2], wall.strut))
    return float(moment[np.abs(moment).argmax()])


class Score(NamedTuple):
    error: float
    """The median one of the peak moment."""
    worst: float
    """That which 9 in 10 are within."""
    held: float
    determined: float
    pressure_error: float


def score(errors: Errors, seeds: Iterable[int], state_noise: bool = False) -> Score:
    """Over the test walls in turn. With `state_noise`, the errors are taken as white and of the checksums' size."""
    peaks = {name: peak_moment(wall) for name, wall in walls.WALLS.items()}
    rows = []
    for seed in seeds:
        name, wall = list(walls.WALLS.items())[seed % len(walls.WALLS)]
        with warnings.catch_warnings(action="ignore"):
            readings = surveyed(wall, errors, seed)
            if state_noise:
                readings = inverse.Readings("deflection", DEPTH, readings.values, readings.noise, errors="accumulating")
            result = inverse.solve(drawing(wall), readings)
            pressure_error = walls.median_error(result.pressure(walls.GRID)[:, None], wall.pressure(walls.GRID))
        peak = result.key_figures.peak_moment
        held = peak.low <= peaks[name] <= peak.high
        rows.append([abs(peak.value / peaks[name] - 1), held, peak.determined, pressure_error])
    error, held, determined, pressure_error = np.array(rows, float).T
    return Score(np.median(error), np.quantile(error, 0.9), held.mean(), determined.mean(), np.median(pressure_error))


if __name__ == "__main__":
    print(f"{'':24}", *(f"{name:>56}" for name in ("as found", "as the checksums' noise")))
    for kind, errors in KINDS.items():
        scores = [score(errors, range(70), state_noise) for state_noise in (False, True)]
        row = "{:6.1%} {:6.1%}, held {:4.0%}, determined {:4.0%}, pressure {:.2f}"
        print(f"{kind:24}", *(row.format(*each) for each in scores))
