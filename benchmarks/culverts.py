"""Measured culverts, in kN and m. `python -m benchmarks.culverts` prints the table of docs/verification.md.

Each site is solved for every combination of its assumed inputs. None of them was chosen to meet a measurement.
"""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from soilpress import AccuracyWarning, fill

ATMOSPHERE = 101.325
UNIT_WEIGHT = 20
FILLS = [fill.Hyperbolic.preset(name, ATMOSPHERE, UNIT_WEIGHT) for name in ("SW95", "SW90", "ML90")]
GROUNDS = [fill.Foundation(fill.Material(modulus, 0.3), depth=5) for modulus in (30e3, 300e3)]
FACE = fill.Friction(0.5)
LOOSE = fill.Crushable([(0.1, 10), (0.3, 45), (0.5, 140)], unit_weight=1)
EPS12, EPS22 = (fill.Crushable.preset(name, ATMOSPHERE) for name in ("EPS12", "EPS22"))


class Site(NamedTuple):
    cases: Callable[[], Iterator[fill.Embankment]]
    figures: Callable[[fill.Embankment], list[float]]
    measured: dict[str, float]


def _embankment(
    culvert: fill.Culvert,
    crown: float,
    cover: float,
    soil: fill.Hyperbolic,
    ground: fill.Foundation | None,
    zone: fill.SoftZone | None = None,
) -> fill.Embankment:
    return fill.Embankment(crown + cover, 60, 14, soil, culvert, soft_zone=zone, foundation=ground)


def _longs_creek() -> Iterator[fill.Embankment]:
    for soil, ground in product(FILLS, GROUNDS):
        yield _embankment(fill.Box(7.30, 4.53, interface=FACE), 4.53, 14.1, soil, ground)


def _mcbean_brook() -> Iterator[fill.Embankment]:
    for soil, ground, material, thickness in product(FILLS, GROUNDS, (LOOSE, EPS12), (1, 2.5)):
        zone = fill.SoftZone(6.75, thickness, 0.5, material)
        yield _embankment(fill.Box(6.75, 4.65, interface=FACE), 4.65, 14.4, soil, ground, zone)


def _induced_pipe() -> Iterator[fill.Embankment]:
    for soil, ground, material, cover in product(FILLS, GROUNDS, (LOOSE, EPS12), (10, 20)):
        zone = fill.SoftZone(3, 1.5, 0.5, material)
        yield _embankment(fill.Pipe(1.5, 1.8, interface=FACE), 3.3, cover, soil, ground, zone)


def _russell_county() -> Iterator[fill.Embankment]:
    for soil, material, width, cover in product(FILLS, (EPS12, EPS22), (3, 4.5), (10, 20)):
        yield _embankment(fill.Box(3, 3, interface=FACE), 3, cover, soil, None, fill.SoftZone(width, 0.61, 0, material))


def _solve(case: fill.Embankment) -> fill.FillResult:
    return fill.solve(case, refinement=0.5)


def _on_box(case: fill.Embankment, barrel: fill.Barrel) -> list[float]:
    """The mean pressures on the roof and on the walls, over the overburden at the middle of each."""
    is_wall = np.abs(np.gradient(barrel.y)) > np.abs(np.gradient(barrel.x))
    is_roof = ~is_wall & (barrel.y > barrel.y.mean())
    overburden = UNIT_WEIGHT * (case.height - barrel.y)
    return [
        float(np.average(barrel.normal[on], weights=barrel.length[on]))
        / float(np.average(overburden[on], weights=barrel.length[on]))
        for on in (is_roof, is_wall)
    ]


def _roof_and_walls(case: fill.Embankment) -> list[float]:
    return _on_box(case, _solve(case).barrel)


def _crown_and_springline(case: fill.Embankment) -> list[float]:
    barrel = _solve(case).barrel
    return list(np.interp([0, 90], barrel.angle, barrel.normal / (UNIT_WEIGHT * (case.height - barrel.y))))


def _relief_and_strain(case: fill.Embankment) -> list[float]:
    """The roof's load without foam stands in for the usual design load."""
    result = _solve(case)
    without_foam = _roof_and_walls(replace(case, soft_zone=None))
    return [_on_box(case, result.barrel)[0] / without_foam[0], result.soft_zone.strain]


SITES = {
    "Longs Creek": Site(_longs_creek, _roof_and_walls, {"roof": 0.94, "walls": 0.32}),
    "McBean Brook": Site(_mcbean_brook, _roof_and_walls, {"roof": 0.56, "walls": 0.46}),
    "an induced trench": Site(_induced_pipe, _crown_and_springline, {"crown": 0.32, "springline": 0.48}),
    "Russell County": Site(_russell_county, _relief_and_strain, {"roof, over that without foam": 0.2, "strain": 0.57}),
}


def rows(name: str) -> list[str]:
    site = SITES[name]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AccuracyWarning)  # of soil at failure, and of foam past its curve
        figures = np.array([site.figures(case) for case in site.cases()])
    found = []
    for (what, measured), answers in zip(site.measured.items(), figures.T, strict=True):
        low, high = answers.min(), answers.max()
        verdict = "inside" if low <= measured <= high else f"**too {'high' if low > measured else 'low'}**"
        found.append(f"| {name} | {what} | {measured:.2f} | {low:.2f} to {high:.2f} | {verdict} |")
    return found


if __name__ == "__main__":
    for name in SITES:
        print(*rows(name), sep="\n", flush=True)
