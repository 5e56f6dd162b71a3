"""A double integral by SciPy's QUADPACK, with the tolerances shared as DBLIN shares them."""

from collections.abc import Callable
from typing import Any

SUBINTERVALS = 200


def double_integral(
    f: Any, a: float, b: float, limits: Callable[[float], tuple[float, float]], tolerance: float
) -> tuple[float, float, bool]:
    """Value, error estimate and success, for `f(inner, outer)`: a function or a LowLevelCallable."""
    from scipy.integrate import quad

    if a == b:
        return 0.0, 0.0, True
    inner_tolerance, inner_error, converged = abs(tolerance / (b - a)), 0.0, True

    def inner(t: float) -> float:
        nonlocal inner_error, converged
        # With full output a complaint comes back as a fourth item, not as a warning.
        answer = quad(f, *limits(t), (t,), 1, epsabs=inner_tolerance, epsrel=0, limit=SUBINTERVALS)
        inner_error, converged = max(inner_error, answer[1]), converged and len(answer) == 3
        return float(answer[0])

    answer = quad(inner, a, b, full_output=1, epsabs=tolerance, epsrel=0, limit=SUBINTERVALS)
    return answer[0], answer[1] + abs(b - a) * inner_error, converged and len(answer) == 3
