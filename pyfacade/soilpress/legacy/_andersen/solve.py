"""The fits of Andersen and Mukhopadhyay (1950), by their arithmetic or by exact arithmetic."""

from dataclasses import replace

import numpy as np

import soilpress.legacy._andersen.model as data
from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress.legacy._andersen.arithmetic import products
from soilpress.legacy._andersen.cantilever import fit_propped_cantilever
from soilpress.legacy._andersen.results import AllFits, LoadFit
from soilpress.legacy._gauss import gauss

ARITHMETICS = ("printed", "exact")


def andersen(readings: str, case: int, degree: int, arithmetic: str = "printed") -> LoadFit:
    """Fit the sand's pressure on the plate of 1950, in lb/ft per inch of width, at x ft from the top.

    Parameters
    ----------
    readings : {"deflection", "curvature", "strain"}
        Which of the paper's readings to fit.
    case : int
        The load case: 1 to 5, or to 8 for the strains.
    degree : int
        The degree of the pressure's polynomial: 1 or 2, or up to 10 in exact arithmetic.
    arithmetic : {"printed", "exact"}
        The first follows the authors' rounded tables and slips; its parabolas are mostly rounding error. The
        second uses exact beam functions, and gives standard errors.

    Returns
    -------
    LoadFit
        Its residuals are in the unit of the readings, and `inferred` names the inputs that the paper does not print.

    Examples
    --------
    >>> andersen("strain", 4, 1).coefficients.round(6)  # eq. 39
    array([1.765985])
    """
    series = data.SERIES[check.choice("readings", readings, data.SERIES)]
    case = check.integer("case", case, 1, series.cases)
    if check.choice("arithmetic", arithmetic, ARITHMETICS) == "printed":
        return _as_printed(readings, case, check.integer("degree", degree, 1, 2))
    fit = fit_propped_cantilever(
        series.kind,
        data.positions(readings),
        data.values(readings, case),
        span=data.SPAN,
        loaded_length=data.LOADED_LENGTH,
        stiffness=data.STIFFNESS / series.per_unit,
        end_moment=data.moment(case, as_used=False),
        degree=degree,
    )
    return replace(fit, inferred=series.inferred)


def all_fits(arithmetic: str = "printed") -> AllFits:
    """The line and the parabola of every case, from each kind of reading."""
    fits: dict[str, list[list[LoadFit]]] = {}
    for readings, series in data.SERIES.items():
        fits[readings] = []
        for case in range(1, series.cases + 1):
            fits[readings].append([andersen(readings, case, degree, arithmetic) for degree in (1, 2)])
    return AllFits(arithmetic, fits)


def printed_residuals(readings: str, case: int, coefficients: Floats) -> Floats:
    """The readings, less what the paper's rounded basis functions give for this load."""
    series = data.SERIES[readings]
    basis = data.table(series.basis)
    by_load = sum(a * basis[f"{series.letter}{term}"] for term, a in enumerate(coefficients, 1))
    by_moment = data.moment(case, as_used=True) * basis[f"{series.letter}m"]
    fitted: Floats = by_load + by_moment
    return data.values(readings, case) - fitted


def _as_printed(readings: str, case: int, degree: int) -> LoadFit:
    series = data.SERIES[readings]
    printed = data.constants()
    totals = np.array([float(products(readings, case, term).total) for term in (1, 2)])
    if degree == 1:  # eqs. 22 and 34
        coefficients = totals[:1] * printed[f"{series.letter}_linear"]
    elif readings == "deflection":  # eq. 20
        normal_matrix = [[printed["f1f1"], printed["f1f2"]], [printed["f1f2"], printed["f2f2"]]]
        coefficients = gauss(normal_matrix, totals).x
    else:  # eq. 35
        inverse = [[printed["g_inverse11"], printed["g_inverse12"]], [printed["g_inverse12"], printed["g_inverse22"]]]
        coefficients = np.array(inverse) @ totals

    local = np.array([0, *coefficients])
    if degree == 2:  # x² - a² is (x - a)² + 2a (x - a)
        local[1] += 2 * data.LOAD_START * coefficients[1]
    residuals = printed_residuals(readings, case, coefficients)
    return LoadFit(
        coefficients=coefficients,
        standard_errors=None,
        start_pressure=0.0,
        sum_of_squares=float(residuals @ residuals),
        residuals=residuals,
        loaded=(data.LOAD_START, data.SPAN),
        local_coefficients=local,
        inferred=series.inferred if readings == "deflection" else (*series.inferred, data.SIXTH_DECIMALS),
    )
