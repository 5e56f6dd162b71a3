"""HATEM's printout. The format of the echoed rows is lost from the listing; it is 13F8.1 here."""

from collections.abc import Iterator

from soilpress._shared.files.fortran_numbers import e_format
from soilpress.legacy._khafagy.results import HatemResult, HatemSolve


def printout(result: HatemResult) -> str:
    return "\n".join(line for solve in result.solves for line in _pass(solve))


def _pass(solve: HatemSolve) -> Iterator[str]:
    yield from _heading("INPUT DATA", indent=5, blank_lines=2)
    for row in solve.rows:
        for start in range(0, len(row), 13):
            yield "".join(f" {value:7.1f}" for value in row[start : start + 13])
    yield from _heading("RESULTS OF SUB. FPMGESOL", indent=39, blank_lines=3)
    for number, value in enumerate(solve.x, 1):
        yield ""
        yield f"         X({number:2}) = {e_format(value, 14, 8)}"
    yield ""
    for number, value in enumerate(solve.residuals, 1):
        yield ""
        yield f"         CH({number:2})={e_format(value, 14, 8)}"


def _heading(text: str, indent: int, blank_lines: int) -> Iterator[str]:
    """The text, underlined, between four blank lines and `blank_lines` more."""
    yield from [""] * 4
    yield " " * indent + text
    yield " " * indent + "-" * len(text)
    yield from [""] * blank_lines
