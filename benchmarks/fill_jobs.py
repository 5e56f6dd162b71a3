"""soilpress.fill against scikit-fem on the same mesh."""

import numpy as np
from scipy.optimize import brentq

from benchmarks.fem_fill import Fill
from benchmarks.harness import Entry, Job, Target
from soilpress import fill

CASE = fill.Embankment(30, 60, 20, fill.Material(30e3, 0.3, 20), fill.Pipe(radius=1.5, centre_height=3))


def _model(unknowns: int) -> fill.Model:
    """A mesh with at least that many, and as few more as a short search finds."""
    models = []

    def excess(refinement: float) -> float:
        models.append(fill.model_of(CASE, refinement))
        return 2 * (len(models[-1].nodes) - len(models[-1].held) - len(models[-1].barrel)) - unknowns

    guess = (unknowns / 7000) ** 0.5
    brentq(excess, 0.75 * guess, 1.25 * guess, rtol=0.01)
    return min(
        (m for m in models if len(m.nodes) - len(m.held) - len(m.barrel) >= unknowns / 2), key=lambda m: len(m.nodes)
    )


def _ours(model: fill.Model) -> np.ndarray:
    centres = np.einsum("n,ena->ae", np.array([-1, -1, -1, 4, 4, 4]) / 9, model.corners(slice(None, None, 50)))
    return np.array(fill.solve(model).stress(*centres))


def _theirs(model: fill.Model) -> np.ndarray:
    return Fill(model).build().stress(np.arange(0, len(model.triangles), 50))[1]


def jobs() -> list[Job]:
    """The problem is a `fill.Model` of 20 lifts; the answer is the stress at the centre of every 50th triangle."""
    entries = [Entry("soilpress", _ours), Entry("scikit-fem", _theirs, 1e-6)]
    sizes, targets = (10_000, 30_000, 100_000, 500_000), [Target(100_000, "soilpress", "scikit-fem", 5)]
    return [Job("fill", "unknowns", sizes, 5000, _model, entries, targets)]
