"""The legacy programs against their ports."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks import dblquad, numba_solvers, numba_thesis
from benchmarks.harness import Entry, Job, Target
from benchmarks.ports import gauss, psit, thesis
from soilpress import legacy, published
from soilpress.legacy.thesis_cases import CASES


def _thesis_job(program: str) -> Job:
    """The problem is the function's arguments; the answer is the resultant normal tractions."""
    solver, inputs = CASES[program]

    def compiled(arguments: dict[str, Any], workers: int) -> Any:
        return solver(**arguments, workers=workers).resultant_normal

    def ported(arguments: dict[str, Any], quadrature: thesis.Quadrature) -> Any:
        return thesis.solve(program, **arguments, quadrature=quadrature)["resultant_normal"]

    # Rounding can tip one of the quadrature's decisions, so a port is held only to the quadrature's tolerance.
    two_threads = partial(numba_thesis.quadrature, workers=2)
    entries = [
        Entry("soilpress, 2 threads", partial(compiled, workers=2)),
        Entry("soilpress", partial(compiled, workers=1), tolerance=0),
        # These take half a minute to compile.
        Entry("Numba, 2 threads", partial(ported, quadrature=two_threads), thesis.TOLERANCE, quick=False),
        Entry("Numba", partial(ported, quadrature=numba_thesis.quadrature), thesis.TOLERANCE, quick=False),
        Entry("pure Python", partial(ported, quadrature=thesis.cautious_romberg), thesis.TOLERANCE, warm_up=False),
    ]
    targets = [Target(80, "soilpress, 2 threads", "soilpress", 1.7)]
    if program == "PIPE":  # another quadrature, whose difference docs/verification.md bounds
        entries.append(Entry("Python, dblquad", partial(ported, quadrature=dblquad.quadrature), 0.019, warm_up=False))
        slower = {"Python, dblquad": 700, "pure Python": 200, "Numba, 2 threads": 1.5}
        targets += [Target(20, "soilpress, 2 threads", name, least) for name, least in slower.items()]
    return Job(program, "segments", (20, 80, 200), 4, lambda size: {**inputs, "segments": size}, entries, targets)


def _hay(size: int) -> legacy.Deck:
    with published.path("brown-1966/d_hay.dat") as path:
        return legacy.Deck.read(path)


def _embankment(size: int) -> legacy.Deck:
    """A fill of `size` elements in seven lifts."""
    rows = 7 * max(round((size / 280) ** 0.5), 1)
    columns = size // (2 * rows)
    number = np.arange(1, (rows + 1) * (columns + 1) + 1).reshape(rows + 1, -1)
    y, x = np.mgrid[0 : 70 : (rows + 1) * 1j, -1 : 1 : (columns + 1) * 1j]
    a, b, c, d = number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]
    lifts = [
        legacy.Lift(2 * columns * top, columns + 1, 0.4, 130, [number[top, [0, -1]]], y[top, 0], 1e-7, 1.8)
        for top in range(rows // 7, rows + 1, rows // 7)
    ]
    nodes, elements = np.column_stack([(x * (150 - y)).ravel(), y.ravel()]), np.stack([a, b, c, a, c, d], axis=-1)
    return legacy.Deck(nodes, elements.reshape(-1, 3), 1.5e6, [legacy.Support(n) for n in number[0]], lifts)


def _psit_job(name: str, make_deck: Any, sizes: tuple[int, ...], targets: list[Target]) -> Job:
    """The problem is a deck and its `to_dict()`; the answer is the total stresses."""
    entries = [
        Entry("soilpress", lambda problem: legacy.psit(problem[0]).total_stress),
        Entry("Numba", lambda problem: psit.psit(problem[1], numba_solvers.relax)[0]),
        Entry("pure Python", lambda problem: psit.psit(problem[1])[0], warm_up=False),
    ]
    return Job(name, "elements", sizes, 280, lambda size: ((deck := make_deck(size)), deck.to_dict()), entries, targets)


def _gauss_job() -> Job:
    """The problem is (a, b); the answer is x."""

    def system(size: int) -> tuple[np.ndarray, np.ndarray]:
        rng = np.random.default_rng(size)
        return rng.normal(size=(size, size)), rng.normal(size=size)

    entries = [
        Entry("soilpress", lambda ab: legacy.gauss(*ab).x),
        Entry("numpy.linalg.solve", lambda ab: np.linalg.solve(*ab)),
        Entry("Numba", lambda ab: numba_solvers.gauss(*ab)),
        Entry("pure Python", lambda ab: gauss.gauss(ab[0].tolist(), ab[1].tolist())),
    ]
    targets = [Target(12, "soilpress", "numpy.linalg.solve", 1)]
    targets += [Target(size, "soilpress", "Numba", 1) for size in (120, 500)]
    return Job("Gauss", "equations", (12, 120, 500), 12, system, entries, targets)


def jobs() -> list[Job]:
    return [
        *map(_thesis_job, CASES),
        _psit_job("PSIT-hay", _hay, (280,), [Target(280, "soilpress", "pure Python", 100)]),
        _psit_job("PSIT", _embankment, (280, 1120, 2814), []),
        _gauss_job(),
    ]
