"""The influence matrices of the thesis's programs, a node at a time, by either quadrature.

An influence factor is a signed sum of double integrals, its terms. See influence_terms.f90.
"""

import ctypes
import threading
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from soilpress import _core
from soilpress._shared.checks import Floats
from soilpress._shared.numerics import quadpack
from soilpress._shared.numerics.parallel import thread_map
from soilpress.legacy._al_hunaidi.model import TERM, USER_DATA, Problem, Records, as_bytes

TOLERANCE = 1e-4  # the listing's AERR

# It returns the values of as many leading terms as take a moment, so that Ctrl-C is noticed, and how many failed.
Quadrature: TypeAlias = Callable[[Records, Records], tuple[Floats, int]]

# SciPy's double f(int count, double *variables, void *user_data).
_Integrand = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int, ctypes.POINTER(ctypes.c_double), ctypes.c_void_p)


class Influence(NamedTuple):
    """Rows hold the vertical components, then the horizontal; columns the normal tractions, then the tangential."""

    displacement: Floats
    """Each node's displacement, times the modulus."""
    force: Floats
    """The force on one face of each segment."""
    failed_integrals: int


class _Task(NamedTuple):
    forces: bool  # or else displacements
    node: int  # counted from 1


def influence_matrices(problem: Problem, quadrature: str, workers: int) -> Influence:
    """Integrate the effect of a unit traction on each segment, and on its mirror image, at every node."""
    nodes = range(1, problem.per_side + 1)
    tasks = [_Task(forces, node) for forces in (False, True) for node in nodes]
    work = partial(_node_rows, problem, QUADRATURES[quadrature])
    outcomes = thread_map(work, tasks, workers, problem.program)

    rows = [node_rows for node_rows, _ in outcomes]
    return Influence(
        displacement=_by_component(rows[: problem.per_side]),
        force=_by_component(rows[problem.per_side :]),
        failed_integrals=sum(failed for _, failed in outcomes),
    )


def _node_rows(problem: Problem, integrate: Quadrature, task: _Task, stop: threading.Event) -> tuple[Floats, int]:
    """Return one node's vertical and horizontal row, and the number of integrals that failed in them."""
    record = problem.record()
    storage, count = _core.thesis_terms(as_bytes(record), problem.per_side, task.forces, task.node)
    terms = storage.view(TERM)[:count]

    values = np.zeros(count)
    done = 0
    failed = 0
    while done < count and not stop.is_set():
        batch, failures = integrate(record, terms[done:])
        values[done : done + len(batch)] = batch
        done += len(batch)
        failed += failures
    return _core.thesis_rows(as_bytes(record), problem.per_side, as_bytes(terms), values), failed


def _by_component(node_rows: list[Floats]) -> Floats:
    """Stack the nodes' vertical rows above their horizontal ones."""
    vertical = [rows[0] for rows in node_rows]
    horizontal = [rows[1] for rows in node_rows]
    return np.array(vertical + horizontal)


def _romberg(problem: Records, terms: Records) -> tuple[Floats, int]:
    """Integrate a batch of terms as DBLIN did."""
    values, failures, done = _core.thesis_romberg(as_bytes(problem), as_bytes(terms), TOLERANCE)
    return values[:done], failures


def _adaptive_gauss(problem: Records, terms: Records) -> tuple[Floats, int]:
    """Integrate the first term by QUADPACK, along the share of its path from 0 to 1."""
    from scipy import LowLevelCallable

    term = terms[0]
    user_data = np.array([(problem[0], term)], dtype=USER_DATA)
    address = ctypes.c_void_p(user_data.ctypes.data)
    function = _Integrand(_core.thesis_integrand_address())

    def integrand(share: float, t: float) -> float:
        variables = (ctypes.c_double * 2)(share, t)
        return float(function(len(variables), variables, address))

    estimate = quadpack.double_integral(
        integrand,
        float(term["t_from"]),
        float(term["t_to"]),
        limits=lambda t: (0, 1),
        tolerance=TOLERANCE,
        compiled=LowLevelCallable(function, address),
    )
    value = estimate.value if np.isfinite(estimate.value) else 0.0
    # These integrals all converge, so the error estimate decides, not QUADPACK's guess at divergence.
    accurate = estimate.error <= 2 * estimate.tolerance
    return np.array([value]), 0 if accurate else 1


QUADRATURES: dict[str, Quadrature] = {"dblin": _romberg, "quadpack": _adaptive_gauss}
