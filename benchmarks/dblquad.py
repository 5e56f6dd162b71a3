"""The port that most people would write: Python integrands under `scipy.integrate.dblquad`."""

import warnings

from scipy.integrate import IntegrationWarning, dblquad

from benchmarks.ports.melan import KERNELS
from benchmarks.ports.thesis import TOLERANCE, Contour, Term, line_load


def quadrature(contour: Contour, terms: list[Term]) -> list[float]:
    with warnings.catch_warnings(action="ignore", category=IntegrationWarning):
        return [_integral(contour, term) for term in terms]


def _integral(contour: Contour, term: Term) -> float:
    (_, shear, of_xx, of_yy, axis, position, start, end), direction, tangential, side, first, last = term
    kernel, a, b = KERNELS[2 * shear + direction], contour.a, contour.b

    def integrand(s: float, t: float) -> float:
        d, offset, strength = line_load(contour, t, side, direction, tangential)
        x, y = (position, s) if axis else (s, position)
        return strength * kernel(x, y - offset, d, a, b, of_xx, of_yy)

    return dblquad(integrand, first, last, start, end, epsabs=TOLERANCE)[0]
