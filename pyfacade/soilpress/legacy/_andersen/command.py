"""soilpress andersen"""

from argparse import Namespace

from soilpress._shared.checks import Floats
from soilpress._shared.command_line.commands import Verbs, add_verb, by_column, deliver, table
from soilpress.legacy._andersen.results import LoadFit
from soilpress.legacy._andersen.solve import ARITHMETICS, all_fits

_NOTE = """
p = a1 (x - 3) + a2 (x^2 - 9), in lb/ft per inch of width, at x ft from the top.
Inferred inputs are not printed in the paper, so agreement that rests on them is weaker evidence.
The straight lines hold. The published parabolas are mostly rounding error."""


def add_parsers(verbs: Verbs) -> None:
    summary = "the least-squares load fits of 1950"
    parser = add_verb(verbs, "andersen", summary, _run, "Figs. 13 to 16, with Rankine's line")
    parser.add_argument("--arithmetic", choices=ARITHMETICS, default="printed")


def _run(flags: Namespace) -> None:
    result = all_fits(flags.arithmetic)
    rows = []
    for readings, cases in result.fits.items():
        for case, fits in enumerate(cases, 1):
            rows += [_row(readings, case, fit) for fit in fits]
    columns = by_column(rows)
    deliver(flags, result, f"{table(columns)}\n{_NOTE}", columns)


def _row(readings: str, case: int, fit: LoadFit) -> dict[str, object]:
    row: dict[str, object] = {"readings": readings, "case": case, "degree": len(fit.coefficients)}
    row["a1"], row["a2"] = _two_cells(fit.coefficients)
    if fit.standard_errors is not None:
        row["a1_error"], row["a2_error"] = _two_cells(fit.standard_errors)
    row["squares"] = fit.sum_of_squares
    row["inferred"] = ", ".join(fit.inferred)
    return row


def _two_cells(terms: Floats) -> tuple[float, float | str]:
    """A straight line leaves the second cell blank."""
    return terms[0], terms[1] if len(terms) > 1 else ""
