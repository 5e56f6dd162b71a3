"""Walls that differ from their drawings, in kN and m. `python -m benchmarks.as_built` prints the docs' figures."""

import json
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid

from benchmarks import walls
from soilpress import inverse

INSTRUMENTS = ("fibre", "inclinometer")


class Instrument(NamedTuple):
    depth: np.ndarray
    exact: np.ndarray
    noise: float


class BuiltWall(NamedTuple):
    """Free at both ends. The pressure and the moment are given on the grid."""

    length: float
    stiffness: float
    drawn_props: np.ndarray
    true_props: np.ndarray
    prop_forces: np.ndarray
    grid: np.ndarray
    pressure: np.ndarray
    moment: np.ndarray
    fibre: Instrument
    inclinometer: Instrument

    def readings(self, instrument: str, seed: int) -> inverse.Readings:
        depth, exact, noise = getattr(self, instrument)
        errors = np.random.default_rng(seed).normal(0, noise, len(depth))
        if instrument == "fibre":
            return inverse.Readings("curvature", depth, exact + errors, noise)
        return inverse.Readings(
            "deflection", depth, exact + np.cumsum(errors[::-1])[::-1], noise, errors="accumulating"
        )

    def drawing(self, depth_error: float = 0) -> inverse.Wall:
        props = [inverse.Prop(depth, depth_error=depth_error) for depth in self.drawn_props]
        return inverse.Wall(self.length, self.stiffness, props)

    def too_stiff(self, stiffness_error: float = 0) -> inverse.Wall:
        """With the props where they are, and EI 20 % too high."""
        return inverse.Wall(self.length, 1.2 * self.stiffness, list(self.true_props), stiffness_error=stiffness_error)


def deep_wall() -> BuiltWall:
    """A 25 m diaphragm wall whose three struts stand 0.1 to 0.3 m off the drawing."""
    data = json.loads(Path(__file__).with_name("deep_wall.json").read_text())
    arrays = [np.array(data[key]) for key in ("drawn_props", "true_props", "prop_forces", "grid", "pressure", "moment")]
    instruments = [
        Instrument(np.array(data[name]["depth"]), np.array(data[name][kind]), data[name]["noise"])
        for name, kind in zip(INSTRUMENTS, ("curvature", "deflection"), strict=True)
    ]
    return BuiltWall(data["length"], data["stiffness"], *arrays, *instruments)


def random_wall(seed: int) -> BuiltWall:
    """10 to 35 m long, with one to four struts that stand off the drawing by a standard deviation of 0.2 m.

    The soil may arch onto each strut, and half the walls have a jump between layers, which `solve` is not told of.
    """
    rng = np.random.default_rng([seed, 1])
    length = rng.uniform(10, 35)
    dig = length * rng.uniform(0.55, 0.7)
    count = rng.integers(1, 1 + min(int(dig / 3), 4))
    drawn = 1 + (dig - 1) * (np.arange(count) + rng.uniform(0.1, 0.4, count)) / count
    props = drawn + rng.normal(0, 0.2, count)

    z = np.linspace(0, length, 20_001)
    driving = rng.uniform(0, 10) + rng.uniform(3, 7) * np.minimum(z, dig)
    driving += rng.integers(2) * rng.uniform(-10, 25) * (z > rng.uniform(0.2, 0.9) * dig)
    for depth in props:
        driving += rng.uniform(0, 25) * np.exp(-(((z - depth) / rng.uniform(0.8, 2)) ** 2))
    embedded = np.maximum(z - dig, 0) / (length - dig)
    resisting = embedded * np.exp(-rng.uniform(0, 3) * embedded)
    shares = rng.uniform(0.7, 1.3, count) * np.interp(props, z, driving)

    def integral(values: np.ndarray) -> np.ndarray:
        return cumulative_trapezoid(values, z, initial=0)

    def at_toe(pressure: np.ndarray) -> list[float]:
        return [integral(pressure)[-1], integral(integral(pressure))[-1]]

    by_struts = [shares.sum(), shares @ (length - props)]
    passive, held = np.linalg.solve(np.column_stack([at_toe(resisting), by_struts]), at_toe(driving))
    pressure = driving - passive * resisting
    forces = held * shares
    moment = integral(integral(pressure)) - np.maximum(z[:, None] - props, 0) @ forces
    stiffness = np.abs(moment).max() / rng.uniform(4e-4, 2e-3)
    deflection = integral(integral(moment / stiffness))

    def read(spacing: float, profile: np.ndarray, noise: float) -> Instrument:
        depth = np.arange(0, length, spacing)
        return Instrument(depth, np.interp(depth, z, profile), noise)

    curvature_noise = rng.uniform(0.005, 0.02) * np.abs(moment).max() / stiffness
    fibre = read(rng.choice([0.05, 0.1]), moment / stiffness, curvature_noise)
    grid = slice(40, None, 80)
    return BuiltWall(
        length,
        stiffness,
        drawn,
        props,
        forces,
        z[grid],
        pressure[grid],
        moment[grid],
        fibre,
        read(0.5, deflection, 5e-5),
    )


def solve(wall: inverse.Wall, readings: inverse.Readings) -> tuple[inverse.InverseResult, list[str]]:
    """The result, and its warnings of misplaced props."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = inverse.solve(wall, readings)
    return result, [str(each.message) for each in caught if "but fits at" in str(each.message)]


def scores(trials: Iterable[tuple[BuiltWall, inverse.Wall, inverse.Readings]]) -> dict[str, float]:
    """The median of each error, and the mean of each coverage and of the warning of a misplaced prop."""
    errors, shares = [], []
    for truth, wall, readings in trials:
        result, misplaced = solve(wall, readings)
        pressure = result.profiles(truth.grid)["pressure"]
        peak = result.key_figures.peak_moment
        true_peak = max(np.abs(truth.moment).max(), truth.stiffness * np.abs(truth.fibre.exact).max())
        errors.append(
            {
                "pressure error": np.linalg.norm(pressure - truth.pressure) / np.linalg.norm(truth.pressure),
                "worst depth error": np.abs(result.prop_depths - truth.true_props).max(),
                "worst force error": np.abs(result.prop_forces / truth.prop_forces - 1).max(),
            }
        )
        shares.append(
            {
                "pressure coverage": _covered(truth.pressure, *result.band(truth.grid)),
                "moment coverage": _covered(truth.moment, *result.band(truth.grid, "moment")),
                "force coverage": _covered(truth.prop_forces, *result.prop_band),
                "depth coverage": _covered(truth.true_props, *result.prop_depth_band),
                "peak coverage": _covered(np.sign(peak.value) * true_peak, peak.low, peak.high),
                "warned": bool(misplaced),
            }
        )
    medians = {key: float(np.median([row[key] for row in errors])) for key in errors[0]}
    return medians | {key: float(np.mean([row[key] for row in shares])) for key in shares[0]}


def _covered(truth: np.ndarray, low: np.ndarray, high: np.ndarray) -> float:
    return np.mean((low <= truth) & (truth <= high))


def _report(name: str, truths: list[BuiltWall]) -> None:
    for instrument in INSTRUMENTS:
        drawings = {
            "as drawn": [truth.drawing() for truth in truths],
            "depth_error": [truth.drawing(0.25) for truth in truths],
            "EI too high": [truth.too_stiff() for truth in truths],
            "stiffness_error": [truth.too_stiff(0.2) for truth in truths],
        }
        readings = [truth.readings(instrument, seed) for seed, truth in enumerate(truths)]
        for case, given in drawings.items():
            found = scores(zip(truths, given, readings, strict=True))
            print(f"{name}, {instrument}, {case}:", ", ".join(f"{key} {value:.3f}" for key, value in found.items()))


def _false_alarms() -> None:
    """On walls whose props are where they are drawn."""
    alarms = []
    for seed in range(100):
        truth = random_wall(seed)
        wall = inverse.Wall(truth.length, truth.stiffness, list(truth.true_props))
        alarms += [bool(solve(wall, truth.readings(instrument, seed))[1]) for instrument in INSTRUMENTS]
    for strutted in walls.WALLS.values():
        wall = inverse.Wall(walls.LENGTH, walls.STIFFNESS, [strutted.strut])
        for kind in walls.GAUGES:
            _, depth, values, noise = strutted.surveys(kind, 5)
            alarms += [bool(solve(wall, inverse.Readings(kind, depth, column, noise))[1]) for column in values.T]
    print(f"false alarms: {sum(alarms)} in {len(alarms)}")


if __name__ == "__main__":
    _report("deep wall", [deep_wall()] * 10)
    _report("random walls", [random_wall(seed) for seed in range(100, 120)])
    _false_alarms()
