"""Build the fill, stage by stage."""

from collections.abc import Iterable
from dataclasses import replace

from soilpress._shared import checks as check
from soilpress._shared.errors import InputError, about, recorded
from soilpress._shared.numerics.blas_threads import one_blas_thread
from soilpress._shared.numerics.parallel import thread_map, worker_count
from soilpress._shared.results.calculation import Provenance
from soilpress.fill._analysis.barrel import barrels
from soilpress.fill._analysis.field import Field
from soilpress.fill._analysis.linear import solve_linear
from soilpress.fill._analysis.nonlinear import Solution, solve_nonlinear
from soilpress.fill._analysis.schedule import Schedule
from soilpress.fill._analysis.structure import structure_of
from soilpress.fill._dimensions import dimension_of
from soilpress.fill._doubts import (
    warn_of_crushing,
    warn_of_failure,
    warn_of_large_strain,
    warn_of_materials,
    warn_of_tension,
)
from soilpress.fill._meshing.mesher import model_of
from soilpress.fill._model.boundary import check_boundary
from soilpress.fill._model.embankment import Embankment
from soilpress.fill._model.mesh import Model
from soilpress.fill._results import FillResult


@one_blas_thread()
def solve(case: Embankment | Model, refinement: float = 1, *, steps: int = 1) -> FillResult:
    """Place each lift, free of stress, on the deformed fill. `refinement` divides the size of every triangle.

    Hyperbolic soil, crushing and friction take each stage in several steps, and `steps` divides every one of those.

    >>> from soilpress.fill import Material
    >>> result = solve(Embankment(height=10, width=20, lifts=5, soil=Material(30e3, 0.3, 20)))
    >>> print(*(f"{stress:.1f}" for stress in result.stress(x=0, y=3)[:2]))
    60.0 140.0
    """
    steps = check.integer("steps", steps, 1, 100)
    inputs = {"model" if isinstance(case, Model) else "embankment": case, "refinement": refinement, "steps": steps}
    try:
        with recorded() as warnings:
            result = _analysed(_schedule(case, refinement), steps)
    except MemoryError:
        raise InputError("there is not enough memory for this model: use fewer lifts or a coarser mesh") from None
    return replace(result, _provenance=Provenance(inputs, dimension_of, tuple(warnings)))


def sweep(
    cases: Iterable[Embankment | Model], refinement: float = 1, *, steps: int = 1, workers: int = 1
) -> list[FillResult]:
    """Solve each case, on `workers` threads; -1 is one for each processor. An error or a warning names its case.

    >>> from soilpress.fill import Material
    >>> cases = [Embankment(height, 20, 4, Material(30e3, 0.3, 20)) for height in (5, 10)]
    >>> [round(float(result.stress(0, 0)[1])) for result in sweep(cases, workers=2)]
    [100, 200]
    """
    if not isinstance(cases, Iterable):
        raise InputError("cases must be a list of embankments or models")

    def solve_one(numbered: tuple[int, Embankment | Model], _: object) -> FillResult:
        number, case = numbered
        with about(f"cases[{number}]"):
            return solve(case, refinement, steps=steps)

    return thread_map(solve_one, list(enumerate(cases)), worker_count(workers), "sweep")


def _analysed(schedule: Schedule, steps: int) -> FillResult:
    structure = structure_of(schedule)
    warn_of_materials(schedule)
    if schedule.model._is_nonlinear():
        solution = solve_nonlinear(schedule, structure, steps)
    else:
        solution = Solution(solve_linear(structure.members, structure.loads))
    field = Field(schedule, solution.movements, solution.states)
    found = barrels(schedule, structure.embedding, solution) if structure.embedding else ()
    warn_of_large_strain(field, found[-1] if found else None)
    warn_of_crushing(field)
    warn_of_failure(field)
    if found:
        warn_of_tension(found[-1])
    return FillResult(len(schedule.stages) - 1, structure.unknowns, field, found, solution.steps)


def _schedule(case: Embankment | Model, refinement: float) -> Schedule:
    if not isinstance(case, Model):
        return Schedule(model_of(case, refinement))
    if check.number("refinement", refinement) != 1:
        raise InputError("refinement is for an Embankment; a Model has its mesh already")
    schedule = Schedule(case)
    check_boundary(case)
    return schedule
