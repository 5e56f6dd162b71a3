"""The tables and load equations of Andersen and Mukhopadhyay (1950). docs/verification.md argues the tolerances."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

import numpy as np

import soilpress.legacy._andersen.model as data
from soilpress import published
from soilpress.legacy._andersen import arithmetic
from soilpress.legacy._andersen.results import AllFits
from soilpress.legacy._andersen.solve import all_fits, printed_residuals
from soilpress.legacy._compare import compare
from soilpress.legacy._verdicts import Cell, Comparison, Paper, judge

_ROMAN = {
    "table5": "V",
    "table6": "VI",
    "table7": "VII",
    "table8": "VIII",
    "table9": "IX",
    "table10": "X",
    "table11": "XI",
    "table12": "XII",
}
# By the number of the equation.
_LOAD_TOLERANCES = {24: 5e-4, 25: 1.5e-3, 36: 1e-6, 37: 1e-3, 39: 5e-6, 40: 3e-3}
_SQUARES_TOLERANCES = {24: 1e-3, 25: 1e-3, 36: 2e-3, 37: 8e-3, 39: 3e-3, 40: 3e-3}
_DO_NOT_FOLLOW = {(24, 1), (25, 1), (36, 1)}  # (equation, case) in Table XIII
_INFERRED = "rests on inferred inputs"


def verify() -> Paper:
    fits = all_fits()
    tables = (
        Comparison("Load equations", tuple(_loads(fits)), _INFERRED, fits),
        *_bases_and_products(),
        Comparison("Table XIII", tuple(_squares(fits)), f"{_INFERRED}; three entries do not follow"),
        Comparison("EI and Rankine's pressure", tuple(_constants())),
    )
    return Paper(
        "andersen-1950",
        "Andersen and Mukhopadhyay (1950): loads from deflections",
        tables,
        compared="all 36 load equations and Tables V to XIII, with the authors' slips and inferred inputs",
        corrected="misprints; exact arithmetic upholds the straight lines but not the parabolas",
        unchecked="the figures; three entries of Table XIII do not follow from the paper's loads",
    )


def _loads(fits: AllFits) -> Iterator[Cell]:
    by_equation = {equation: readings for readings, series in data.SERIES.items() for equation in series.equations}
    for row in published.rows("load_coefficients"):
        equation, case, degree = (int(row[key]) for key in ("equation", "case", "degree"))
        fit = fits.fits[by_equation[equation]][case - 1][degree - 1]
        for term, value in enumerate(fit.coefficients, 1):
            yield judge(f"eq. {equation}, case {case}", f"A{term}", row[f"a{term}"], value, _LOAD_TOLERANCES[equation])


def _bases_and_products() -> Iterator[Comparison]:
    for readings, series in data.SERIES.items():
        if readings != "strain":  # which shares the curvatures' table
            cells = (*_basis(series), *_basis_products(series))
            yield Comparison(f"Table {_ROMAN[series.basis]}", cells, "rests on inferred sixth decimals")
        for term, name in enumerate(series.products, 1):
            yield Comparison(f"Table {_ROMAN[name]}", tuple(_products(readings, term, name)), _INFERRED)


def _basis(series: data.Series) -> Iterator[Cell]:
    """A term may have been rounded the other way: by a unit of the sixth decimal, which Table V turns into inches."""
    for function in "12m":
        column = series.letter + function
        for label, row in zip(arithmetic.labels(series.basis), published.rows(series.basis), strict=True):
            if series.letter == "f":
                value = arithmetic.deflection(function, Decimal(label) / 12)
            else:
                value = arithmetic.rise(function, Decimal(label))
            slip = arithmetic.slip(series.basis, label, column)
            mended = (str(Decimal(row[column]) - slip), "the authors' slip, which later figures carry") if slip else ()
            yield judge(label, column, row[column], float(value), _units(12 if series.letter == "f" else 1), *mended)


def _basis_products(series: data.Series) -> Iterator[Cell]:
    """An entry is good to a unit of its last place, and of each replayed factor's times the other."""
    errata = published.errata(series.basis)
    rows = published.rows(series.basis)
    table = data.table(series.basis)
    sums = {row["name"]: row["value"] for row in published.rows("constants")}
    for first, second in ("11", "22", "12", "1m", "2m"):
        column = series.letter + first + series.letter + second
        entries = arithmetic.cross_products(series.letter, first, second)
        sizes = np.abs(table[series.letter + first]) + np.abs(table[series.letter + second])
        carried = sizes * _doubt_of_basis(series)
        for label, row, entry, doubt in zip(arithmetic.labels(series.basis), rows, entries, carried, strict=True):
            fix = _fix(errata, label, column)
            yield judge(label, column, row[column], float(entry), _units(1) + doubt, *fix)
        summed = sum(entries) + arithmetic.slip(series.basis, "sum", column)
        yield judge("sum", column, sums[column], float(summed), _units(len(entries) / 2) + carried.sum())


def _products(readings: str, term: int, name: str) -> Iterator[Cell]:
    """An entry is good to a unit of its last place, and of its replayed function's times the reading."""
    series = data.SERIES[readings]
    unit = _units(10 if readings == "deflection" else 1)
    errata = published.errata("sums")
    sums = {row["column"]: row for row in published.rows("sums")}
    for case in range(1, series.cases + 1):
        column = f"case_{case}"
        entries, *summed = arithmetic.products(readings, case, term)
        carried = _doubt_of_basis(series) * np.abs(data.values(readings, case))
        yield from compare(name, {column: entries}, tolerance=unit + carried.max()).cells
        for row, value in zip(("sum", "total"), summed, strict=True):
            fix = _fix(errata, f"{name} {column}", row)
            yield judge(row, column, sums[f"{name} {column}"][row], float(value), np.sum(unit / 2 + carried), *fix)


def _units(count: float) -> float:
    """So many units of the sixth decimal, and a hair for their binary form."""
    return count * 1.000001e-6


def _doubt_of_basis(series: data.Series) -> float:
    """The products of Table V use its printed values, and those of Table VIII a seventh decimal that it lacks."""
    return 0 if series.letter == "f" else _units(0.5)


def _fix(errata: dict[tuple[str, str], dict[str, str]], row: str, column: str) -> tuple[str, str]:
    erratum = errata.get((row, column), {})
    return erratum.get("corrected", ""), erratum.get("evidence", "")


def _squares(fits: AllFits) -> Iterator[Cell]:
    by_equation = {series.equations[0]: readings for readings, series in data.SERIES.items()}
    for row in published.rows("table13"):
        readings = by_equation[int(row["linear_equation"])]
        degree = int(row["degree"])
        equation = data.SERIES[readings].equations[degree - 1]
        for case in range(1, 6):
            loads = fits.fits[readings][case - 1][degree - 1].coefficients
            residuals = printed_residuals(readings, case, loads.round(3 if readings == "deflection" else 6))
            if equation == 36:
                residuals = residuals[:-1]
            squares = np.sum(residuals**2)
            cell = judge(f"eq. {equation}", f"case_{case}", row[f"case_{case}"], squares, _SQUARES_TOLERANCES[equation])
            if (equation, case) in _DO_NOT_FOLLOW:
                yield cell.unexplained("does not follow from the published load")
            elif equation == 36:
                yield replace(cell, note="only without the point at 5.5 ft")
            else:
                yield cell


def _constants() -> Iterator[Cell]:
    computed = {"stiffness": data.STIFFNESS, "rankine_psf": data.RANKINE_PSF, "rankine_per_inch": data.RANKINE_PSF / 12}
    for row in published.rows("constants"):
        if row["name"] in computed:
            yield judge("", row["name"], row["value"], computed[row["name"]])
