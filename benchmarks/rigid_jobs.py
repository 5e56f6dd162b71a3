"""soilpress.rigid against finite elements, on rows of bodies, and on layers."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from benchmarks import fem_rigid
from benchmarks.harness import Entry, Job, Target
from soilpress import rigid

Row = tuple[rigid.Soil, list[rigid.Body]]
Layers = Sequence[Sequence[float]]

_WIDTH = 3
_THREE_LAYERS = (1, 1e4, 0.35), (3, 4e4, 0.3), (8, 1.2e5, 0.25)


def _plate_job() -> Job:
    """The problem is (modulus, poisson, load) for the plate of `plate_settlement`; the answer is its settlement."""

    def settlement(problem: tuple[float, float, float], tolerance: float = 1e-4) -> float:
        modulus, poisson, load = problem
        plate = rigid.Body(rigid.strip(width=2, depth=3), vertical_load=load)
        return rigid.solve(rigid.Soil(modulus, poisson, 10), [plate], tolerance=tolerance).bodies[0].settlement

    entries = [
        Entry("soilpress", settlement, 1e-4),
        Entry("scikit-fem", lambda p: fem_rigid.plate_settlement(*p), 1e-4),
    ]
    targets = [Target(1, "soilpress", "scikit-fem", 60)]
    return Job(
        "rigid-plate", "bodies", (1,), 1, lambda _: (1.5e6, 0.3, 3e4), entries, targets, lambda p: settlement(p, 1e-8)
    )


def _row_job() -> Job:
    """The problem is the soil and a row of pipes, boxes and footings; the answer is their settlements."""

    def row(count: int) -> Row:
        bodies = []
        for number in range(count):
            x = 4 * number
            shapes = rigid.circle(1, 3, x), rigid.box(2, 2, 4, x), rigid.strip(2, 0, x)
            bodies.append(rigid.Body(shapes[number % 3], vertical_load=100))
        return rigid.Soil(30e3, 0.3, 10, unit_weight=20), bodies

    def solver(tolerance: float = 1e-4, workers: int = 1) -> Callable[[Row], list[float]]:
        def settlements(problem: Row) -> list[float]:
            result = rigid.solve(*problem, surcharge=50, tolerance=tolerance, workers=workers)
            return [body.settlement for body in result.bodies]

        return settlements

    entries = [Entry("soilpress", solver(), 1e-4), Entry("soilpress, 2 threads", solver(workers=2), 1e-4)]
    return Job("rigid-row", "bodies", (1, 2, 5, 10), 2, row, entries, truth=solver(tolerance=1e-6))


def _footing(
    layers: Layers, loads: Sequence[float], interface: str | rigid.Friction, tolerance: float = 1e-3
) -> list[float]:
    """The settlement, the sway, and the rotation times the width."""
    soil = rigid.Soil.layered(rigid.Layer(*layer) for layer in layers)
    footing = rigid.Body(rigid.strip(_WIDTH), *loads, interface=interface)
    body = rigid.solve(soil, [footing], tolerance=tolerance).bodies[0]
    return [body.settlement, body.sway, body.rotation * _WIDTH]


def _layered_job() -> Job:
    """The problem is three layers' thickness, modulus and Poisson's ratio; the answer is that of `_footing`."""
    loads = 500, 60, 150
    entries = [
        Entry("soilpress", lambda layers: _footing(layers, loads, "bonded"), 1e-3),
        Entry("scikit-fem", lambda layers: fem_rigid.footing_movements(layers, _WIDTH, loads) * [1, 1, _WIDTH], 1e-3),
    ]
    targets = [Target(3, "soilpress", "scikit-fem", 10)]
    truth = partial(_footing, loads=loads, interface="bonded", tolerance=1e-7)
    return Job("rigid-layers", "layers", (3,), 3, lambda _: _THREE_LAYERS, entries, targets, truth)


def _growth_job(name: str, interface: str | rigid.Friction, loads: Sequence[float]) -> Job:
    """The problem is 12 m of ground in equal layers, stiffer with depth; the answer is that of `_footing`."""

    def ground(count: int) -> Layers:
        return [(12 / count, modulus, 0.3) for modulus in np.geomspace(1e4, 1.2e5, count)]

    solve = partial(_footing, loads=loads, interface=interface)
    entries = [Entry("soilpress", solve, 1e-3), Entry("soilpress, to 1e-4", partial(solve, tolerance=1e-4), 1e-4)]
    return Job(name, "layers", (2, 3, 5, 10, 20), 3, ground, entries, truth=partial(solve, tolerance=1e-6))


def jobs() -> list[Job]:
    bonded = _growth_job("rigid-bonded", "bonded", (500, 60, 150))
    lifting = _growth_job("rigid-lift-off", rigid.Friction(0.5), (500, 60, 500))
    return [_plate_job(), _row_job(), _layered_job(), bonded, lifting]
