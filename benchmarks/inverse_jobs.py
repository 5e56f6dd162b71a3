"""soilpress.inverse beside smoothing splines, on long fibres, on many surveys and with struts to find."""

from collections.abc import Callable

import numpy as np

from benchmarks import as_built, probes, stages, walls
from benchmarks.harness import Entry, Job, Target
from soilpress import inverse

WALL = walls.WALLS["strutted"]


def _pressures(surveys: walls.Surveys) -> np.ndarray:
    return walls.solve(WALL, surveys).pressure(walls.GRID)


def _against_truth(
    name: str, unit: str, sizes: tuple[int, ...], quick_size: int, problem: Callable, entries: list[Entry]
) -> Job:
    """The problem is `walls.Surveys`, the answer a column of pressures on the grid for each, and the difference
    their median error."""
    return Job(
        name,
        unit,
        sizes,
        quick_size,
        problem,
        entries,
        truth=lambda _: WALL.pressure(walls.GRID),
        difference=walls.median_error,
    )


def _spline_job(kind: str, allowed: float) -> Job:
    entries = [
        Entry("soilpress", _pressures, allowed),
        # The splines' error is the finding, so it is not held to a tolerance.
        Entry("make_smoothing_spline", walls.gcv_spline, np.inf),
        Entry("UnivariateSpline", walls.quintic_spline, np.inf),
    ]
    return _against_truth(f"inverse-{kind}", "surveys", (200,), 15, lambda count: WALL.surveys(kind, count), entries)


def _fibre_job() -> Job:
    def fibre(count: int) -> walls.Surveys:
        return WALL.surveys("curvature", 1, (np.arange(count) + 0.5) * walls.LENGTH / count)

    sizes = (1000, 10_000, 50_000, 200_000)
    return _against_truth("inverse-fibre", "readings", sizes, 1000, fibre, [Entry("soilpress", _pressures, 0.1)])


def _surveys_job() -> Job:
    def one_by_one(surveys: walls.Surveys) -> np.ndarray:
        return np.column_stack([_pressures(surveys._replace(values=values)) for values in surveys.values.T])

    entries = [Entry("one call", _pressures), Entry("one by one", one_by_one, 1e-6, warm_up=False)]
    targets = [Target(1000, "one call", "one by one", 10)]
    return Job(
        "inverse-surveys", "surveys", (10, 100, 1000), 10, lambda n: WALL.surveys("curvature", n), entries, targets
    )


def _free_depths_job() -> Job:
    deep = as_built.deep_wall()

    def pressures(readings: inverse.Readings) -> np.ndarray:
        return inverse.solve(deep.drawing(depth_error=0.25), readings).pressure(deep.grid)[:, None]

    return Job(
        "inverse-free-depths",
        "readings",
        (500,),
        500,
        lambda _: deep.readings("fibre", seed=0),
        [Entry("soilpress", pressures, 0.1)],
        truth=lambda _: deep.pressure,
        difference=walls.median_error,
    )


def _probe_job() -> Job:
    """The problem is the readings of one casing, with every kind of error; the answer is each survey's peak moment."""

    def casing(count: int) -> inverse.Readings:
        return probes.surveyed(WALL, probes.KINDS["all of them"], seed=0, loads=np.ones(count))

    def peaks(readings: inverse.Readings) -> np.ndarray:
        return inverse.solve(probes.drawing(WALL), readings).key_figures.peak_moment.value

    entries = [Entry("soilpress", peaks, 0.1)]
    return Job("inverse-probe", "surveys", (1, 30, 300), 1, casing, entries, truth=lambda _: probes.peak_moment(WALL))


def _stages_job() -> Job:
    """A wall that cracks, in eight stages, with a probe. The answer is the size of each survey's peak moment."""

    def peaks(site: stages.Job) -> np.ndarray:
        return np.abs(inverse.solve(site.wall, site.probe(seed=0)).history["peak_moment"])

    def truth(site: stages.Job) -> list[float]:
        return [np.abs(each.moment).max() for each in site.truths]

    # A probe's peak is determined if it is within a quarter, so the usual miss must be well inside that.
    entries = [Entry("soilpress", peaks, 0.15, warm_up=False)]
    return Job("inverse-stages", "surveys", (50, 500), 8, stages.job, entries, truth=truth, difference=_usual_miss)


def _usual_miss(answer: np.ndarray, truth: np.ndarray) -> float:
    """Of the surveys with at least half the largest peak. The others have moved too little to be determined."""
    return float(np.median(np.abs(answer / truth - 1)[truth > truth.max() / 2]))


def jobs() -> list[Job]:
    return [
        _spline_job("curvature", 0.12),
        _spline_job("deflection", 0.37),
        _fibre_job(),
        _surveys_job(),
        _free_depths_job(),
        _probe_job(),
        _stages_job(),
    ]
