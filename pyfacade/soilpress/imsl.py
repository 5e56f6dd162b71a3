"""Stand-ins for the two IMSL routines that the 1984 programs call, for other ports of that era's code."""

import ctypes
import math
from collections.abc import Callable, Generator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from soilpress import _checks as check
from soilpress import _core, _quadpack
from soilpress._checks import Floats
from soilpress._errors import InputError, warn

__all__ = ["Integral", "Solution", "dblin", "leqt1f"]

Limit: TypeAlias = float | Callable[[float], float]
_Callback = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.POINTER(ctypes.c_double))
_FAILURES = {131: "it ran out of subdivisions or samples", 132: "the integrand is ill-behaved or not finite"}


class Integral(NamedTuple):
    value: float
    error: float
    ier: int


class Solution(NamedTuple):
    x: Floats
    ier: int


def dblin(
    f: Callable[[float, float], float],
    a: float,
    b: float,
    lower: Limit,
    upper: Limit,
    aerr: float,
    method: str = "dblin",
) -> Integral:
    """Integrate `f(x, y)` for x from `a` to `b` and y from `lower(x)` to `upper(x)`.

    `lower` and `upper` may also be numbers, and `aerr` is the absolute tolerance. `method` is "dblin"
    (cautious Romberg, which samples the limits themselves) or "quadpack" (which does not).

    `ier` is 0; 65 if a singularity was handled; 66 if a part was accepted only because its error looked
    small; or 131 or 132 for a failure, which gives the value 0 and a warning.

    >>> value, error, ier = dblin(lambda x, y: x * y, 0, 2, 0, lambda x: x, 1e-8)
    >>> round(value, 8), ier
    (2.0, 0)
    """
    if not callable(f):
        raise InputError(f"f must be a function of (x, y), not {f!r}")
    a, b, aerr = check.number("a", a), check.number("b", b), check.positive("aerr", aerr)
    integrate = _METHODS[check.choice("method", method, _METHODS)]
    integral = integrate(f, a, b, _limit("lower", lower), _limit("upper", upper), aerr)
    if integral.ier in _FAILURES:
        cure = '; try method="quadpack"' if method == "dblin" else ""
        warn(f"the integral failed (ier {integral.ier}: {_FAILURES[integral.ier]}) and counts as zero{cure}")
    return integral


def _limit(name: str, limit: Limit) -> Callable[[float], float]:
    if not callable(limit):
        constant = check.number(name, limit)
        return lambda x: constant
    return lambda x: check.number(f"{name}({x:g})", limit(x))


def _romberg(f: Any, a: float, b: float, lower: Any, upper: Any, aerr: float) -> Integral:
    raised: list[BaseException] = []

    # ctypes swallows exceptions. A generator resumes inside its `try`, so unlike a function it also
    # catches a Ctrl-C that arrived while the Fortran was running.
    def serve() -> Generator[float, Any, None]:
        try:
            request = yield math.nan
            while True:
                wanted, x, y = request[:3]
                request = yield float(f(x, y) if wanted == 0 else lower(x) if wanted == 1 else upper(x))
        except GeneratorExit:
            raise
        except BaseException as error:
            raised.append(error)
        while True:
            yield math.nan  # abandons the integral

    server = serve()
    next(server)
    callback = _Callback(server.send)
    integral = Integral(*_core.dblin_callback(ctypes.cast(callback, ctypes.c_void_p).value, a, b, aerr))
    if raised:
        raise raised[0]
    return integral


def _adaptive_gauss(f: Any, a: float, b: float, lower: Any, upper: Any, aerr: float) -> Integral:
    value, error, ok = _quadpack.double_integral(lambda y, x: f(x, y), a, b, lambda x: (lower(x), upper(x)), aerr)
    return Integral(value, error, 0) if ok and math.isfinite(value) else Integral(0.0, math.inf, 132)


_METHODS = {"dblin": _romberg, "quadpack": _adaptive_gauss}


def leqt1f(a: ArrayLike, b: ArrayLike) -> Solution:
    """Solve `a x = b` by LU with equilibration and partial pivoting (LAPACK's DGESVX).

    `b` is a vector or has a column for each right side; neither argument is overwritten. `ier` is 0; 34
    if fewer than four digits of `x` are certain (the 1984 programs' IDGT); or 129 if `a` is singular to
    working precision, when `x` is NaN. Both come with a warning.

    >>> leqt1f([[2, 1], [1, 3]], [3, 5])
    Solution(x=array([0.8, 1.4]), ier=0)
    """
    from scipy.linalg.lapack import dgesvx

    matrix, sides = check.linear_system(a, b)
    *_, x, _, error_bounds, _, info = dgesvx(matrix, sides.reshape(len(sides), -1), fact="E")
    if info or not np.isfinite(x).all():
        warn("the matrix is singular to working precision (ier 129), so the solution is NaN")
        return Solution(np.full_like(sides, np.nan), 129)
    doubtful = error_bounds[x.any(axis=0)].max(initial=0) > 1e-4
    if doubtful:
        warn("the matrix is so ill-conditioned that fewer than four digits are certain (ier 34)")
    return Solution(x.reshape(sides.shape), 34 if doubtful else 0)
