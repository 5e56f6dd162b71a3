"""soilpress.rigid against finite elements, and on rows of bodies."""

from typing import Any

from benchmarks import fem_rigid
from benchmarks.harness import Entry, Job, Target
from soilpress import rigid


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
    targets = [Target(1, "soilpress", "scikit-fem", 30)]
    return Job(
        "rigid-plate", "bodies", (1,), 1, lambda _: (1.5e6, 0.3, 3e4), entries, targets, lambda p: settlement(p, 1e-8)
    )


def _row_job() -> Job:
    """The problem is the soil and a row of pipes, boxes and footings; the answer is their settlements."""

    def row(count: int) -> tuple[rigid.Soil, list[rigid.Body]]:
        shapes = [
            (rigid.circle(1, 3, 4 * k), rigid.box(2, 2, 4, 4 * k), rigid.strip(2, 0, 4 * k))[k % 3]
            for k in range(count)
        ]
        return rigid.Soil(30e3, 0.3, 10, unit_weight=20), [rigid.Body(shape, vertical_load=100) for shape in shapes]

    def solver(**options: Any) -> Any:
        return lambda problem: [body.settlement for body in rigid.solve(*problem, 50, **options).bodies]

    entries = [Entry("soilpress", solver(), 1e-4), Entry("soilpress, 2 threads", solver(workers=2), 1e-4)]
    return Job("rigid-row", "bodies", (1, 2, 5, 10), 2, row, entries, truth=solver(tolerance=1e-6))


def jobs() -> list[Job]:
    return [_plate_job(), _row_job()]
