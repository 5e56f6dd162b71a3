"""A double integral by SciPy's QUADPACK, with the tolerances shared as DBLIN shares them."""

import math
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from scipy import LowLevelCallable

Integrand: TypeAlias = "Callable[..., float] | LowLevelCallable[Any, Any]"

SUBINTERVALS = 200
# QUADPACK's error estimate is never below 50 eps times the integral of |f|, and extrapolation to an
# end singularity magnifies rounding further. No tolerance is held to less than this share of that integral.
ROUNDING = 2000 * sys.float_info.epsilon


class Estimate(NamedTuple):
    """An integral, with QUADPACK's estimate of its absolute error."""

    value: float
    error: float
    tolerance: float
    """The one asked for, or the least that rounding allows."""
    converged: bool


def double_integral(
    f: Callable[[float, float], float],
    a: float,
    b: float,
    limits: Callable[[float], tuple[float, float]],
    tolerance: float,
    compiled: "Integrand | None" = None,
) -> Estimate:
    """Integrate `f(inner, outer)`. `compiled` may be the same function as a LowLevelCallable, for speed."""
    if a == b:
        return Estimate(0.0, 0.0, tolerance, converged=True)
    inner_tolerance = abs(tolerance / (b - a))
    fastest = f if compiled is None else compiled
    inner_error = 0.0
    inner_converged = True

    def inner_size(t: float) -> float:
        return _size(lambda s: f(s, t), *limits(t))

    def inner_integral(t: float) -> float:
        nonlocal inner_error, inner_converged
        inner = _integral(fastest, *limits(t), inner_tolerance, lambda: inner_size(t), args=(t,))
        inner_error = max(inner_error, inner.error)
        inner_converged = inner_converged and inner.converged
        return inner.value

    outer = _integral(inner_integral, a, b, tolerance, lambda: _size(inner_size, a, b))
    error = outer.error + abs(b - a) * inner_error
    return Estimate(outer.value, error, outer.tolerance, outer.converged and inner_converged)


def _integral(
    f: Integrand, a: float, b: float, tolerance: float, size: Callable[[], float], args: tuple[float, ...] = ()
) -> Estimate:
    """Integrate to `tolerance` or, if that fails and lies below the rounding of `size()`, to that rounding."""
    from scipy.integrate import quad

    def attempt(allowed: float) -> Estimate:
        # With full output a complaint comes back as a fourth item, not as a warning.
        value, error, _, *complaint = quad(f, a, b, args, full_output=1, epsabs=allowed, epsrel=0, limit=SUBINTERVALS)
        return Estimate(value, error, allowed, converged=not complaint)

    estimate = attempt(tolerance)
    if estimate.converged or not math.isfinite(estimate.value):
        return estimate
    attainable = ROUNDING * size()
    return attempt(attainable) if tolerance < attainable < math.inf else estimate


def _size(f: Callable[[float], float], a: float, b: float) -> float:
    """Estimate the integral of |f|, to its order of magnitude."""
    from scipy.integrate import quad

    value, *_ = quad(lambda x: abs(f(x)), a, b, full_output=1, epsabs=0, epsrel=0.1, limit=10)
    return abs(float(value))
