"""What the three solvers' commands share: a case with a title and units, and the flags and heading of its output."""

import difflib
from argparse import ArgumentParser
from collections.abc import Callable, Mapping
from typing import TypeVar

from soilpress._shared import checks as check
from soilpress._shared.command_line.case import BuilderOf, read_case_and_text
from soilpress._shared.command_line.quantities import Converter
from soilpress._shared.errors import InputError, recorded
from soilpress._shared.results.calculation import Calculation, checked_title
from soilpress._shared.results.result import FilePath
from soilpress._shared.units.dimensions import DimensionRule, Units

Solved = TypeVar("Solved", bound=Calculation)

_COMMON_KEYS = ("title", "length_unit", "force_unit")


def add_case_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("case", help="the TOML file; - is standard input")
    parser.add_argument("--report", metavar="FILE.html", help="write one page that a checker can repeat the run from")


def solve_case(
    path: FilePath,
    builder_for: Callable[[Converter], BuilderOf[Solved]],
    dimension_of: DimensionRule,
    may_be_a_pile: bool = False,
) -> Solved:
    """Solve a case file. The builder gets its other keys, with every quantity as a plain number in its units."""

    def build(case: object, place: str) -> Solved:
        keys = dict(case) if isinstance(case, Mapping) else {}
        title = checked_title(keys.pop("title", ""))
        named = Units(keys.pop("length_unit", None), keys.pop("force_unit", None))
        per_length: bool | None = True
        if may_be_a_pile:
            per_length = check.flag("per_length", keys.pop("per_length")) if "per_length" in keys else None
        _refuse_misspellings(keys)
        converter = Converter(named, dimension_of, per_length)
        converted = converter.convert(keys)
        return builder_for(converter)(converted, place)._with(title=title, units=converter.units)

    with recorded() as warnings:
        result, text = read_case_and_text(path, build)
    return result._with(warnings=tuple(warnings), case_text=text)


def heading(result: Calculation) -> list[str]:
    """Return the lines that start a printout: the title and the units, if the case has them."""
    lines = [result.title] if result.title else []
    units = result.units
    named = [f"{kind} in {unit}" for kind, unit in (("lengths", units.length), ("forces", units.force)) if unit]
    if named:
        per_length = f", for each {units.length} of the structure" if len(named) == 2 and units.per_length else ""
        lines.append(f"Units: {' and '.join(named)}{per_length}.")
    return lines


def _refuse_misspellings(keys: Mapping[str, object]) -> None:
    for key in keys:
        if key in ("unit", "units"):
            raise InputError(f'unknown key {key!r}; name the units as in length_unit = "m" and force_unit = "kN"')
        if close := difflib.get_close_matches(key[:80].lower(), _COMMON_KEYS, n=1, cutoff=0.75):
            raise InputError(f"unknown key {key[:80]!r}; did you mean {close[0]!r}?")
