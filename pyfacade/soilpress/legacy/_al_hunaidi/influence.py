"""The influence factors of the thesis's programs, in threads and by either quadrature. See influence_factors.f90."""

import ctypes
import math
import threading
from itertools import product

import numpy as np

from soilpress import _core
from soilpress._shared.checks import Floats
from soilpress._shared.numerics import quadpack
from soilpress._shared.numerics.callbacks import Callbacks
from soilpress._shared.numerics.parallel import thread_map
from soilpress.legacy._fortran import Bytes

QUADRATURES = ("dblin", "quadpack")
_OF_DISPLACEMENT, _OF_FORCE = 1, 2

# SciPy's double f(int count, double *variables, void *user_data).
_Integrand = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int, ctypes.POINTER(ctypes.c_double), ctypes.c_void_p)


class _Term(ctypes.Structure):
    """One double integral: the type `request` of thesis_api.f90."""

    _fields_ = (
        ("t_from", ctypes.c_double),
        ("t_to", ctypes.c_double),
        ("tolerance", ctypes.c_double),
        ("integrand", _Integrand),
        ("user_data", ctypes.c_void_p),
        ("has_failed", ctypes.c_int),
    )


def influence_factors(program: str, problem: Bytes, segments: int, quadrature: str, workers: int) -> tuple[Floats, int]:
    """Return both sets of factors, and the number of integrals that failed in them."""
    factors = np.empty((segments, segments, 2), order="F")
    by_quadpack = quadrature == "quadpack"

    def integrate_node(set_and_node: tuple[int, int], stop: threading.Event) -> int:
        def answer(term: "ctypes._Pointer[_Term]") -> float:
            if stop.is_set():
                return math.nan
            return _adaptive_gauss(term.contents) if by_quadpack else 0.0

        with Callbacks() as callbacks:
            address = callbacks.address(_Term, answer)
            return int(_core.thesis_integrate(problem, *set_and_node, by_quadpack, address, factors))

    tasks = list(product((_OF_DISPLACEMENT, _OF_FORCE), range(1, segments // 2 + 1)))
    return factors, sum(thread_map(integrate_node, tasks, workers, program))


def _adaptive_gauss(term: _Term) -> float:
    """Integrate a term by QUADPACK, along the share of its path from 0 to 1."""
    from scipy import LowLevelCallable

    def integrand(share: float, t: float) -> float:
        variables = (ctypes.c_double * 2)(share, t)
        return float(term.integrand(len(variables), variables, term.user_data))

    compiled: quadpack.Integrand = LowLevelCallable(term.integrand, ctypes.c_void_p(term.user_data))
    estimate = quadpack.double_integral(integrand, term.t_from, term.t_to, lambda t: (0, 1), term.tolerance, compiled)
    # These integrals all converge, so the error estimate decides, not QUADPACK's guess at divergence.
    term.has_failed = not estimate.error <= 2 * estimate.tolerance
    return estimate.value if math.isfinite(estimate.value) else 0.0
