"""soilpress inverse"""

from argparse import Namespace
from functools import partial
from typing import cast

from soilpress._shared.command_line.calculation_case import add_case_arguments, heading, solve_case
from soilpress._shared.command_line.case import BuilderOf, call, each
from soilpress._shared.command_line.commands import Verbs, add_verb, beside_case, deliver
from soilpress._shared.command_line.quantities import Converter
from soilpress._shared.files.output import write_csv
from soilpress.inverse._dimensions import dimension_of
from soilpress.inverse._model.prop import Prop
from soilpress.inverse._model.rankine import Rankine
from soilpress.inverse._model.section import Section
from soilpress.inverse._model.stage import Stage
from soilpress.inverse._model.wall import Wall
from soilpress.inverse._printout import csv_columns, summary
from soilpress.inverse._readers.case import CaseReadings
from soilpress.inverse._results import InverseResult
from soilpress.inverse._solve import solve


def add_parsers(verbs: Verbs) -> None:
    purpose = "earth pressure from readings of a wall, from a TOML case"
    parser = add_verb(
        verbs, "inverse", purpose, _run, plot="the fit, moment, shear and pressure", csv="every survey's profiles"
    )
    add_case_arguments(parser)
    parser.add_argument("--readings", metavar="FILE", help="in place of the file of the case's first readings")
    parser.add_argument("--survey", metavar="NAME", help="the one to print and draw (the last)")
    parser.add_argument("--history", metavar="FILE", help="write every survey's key figures to FILE, as CSV")


def _run(flags: Namespace) -> None:
    result = solve_case(flags.case, partial(_case_builder, flags), dimension_of, may_be_a_pile=True)
    survey = result.index_of(-1 if flags.survey is None else flags.survey)
    rankine = cast(Rankine | None, result._provenance.inputs.get("rankine"))
    sources = [readings.source for readings in result.readings]
    lines = [*heading(result), summary(result, survey), *(f"Read: {source}" for source in sources if source)]
    if flags.history:
        write_csv(flags.history, result.history.columns)
    deliver(
        flags,
        result.to_dict() | {"sources": sources} if flags.json else result,
        "\n".join(lines),
        csv_columns(result) if flags.csv else {},
        plot=lambda path: result.plot(path, survey, rankine, result.units.length, result.units.force),
        report=lambda path: result.report(path, survey=survey, rankine=rankine),
    )


def _case_builder(flags: Namespace, converter: Converter) -> BuilderOf[InverseResult]:
    def case(wall: Wall, readings: object, rankine: Rankine | None = None) -> InverseResult:
        """The arguments are the keys at the top of the file."""
        reader = CaseReadings(converter, flags.readings, partial(beside_case, flags))
        result = solve(wall, each(reader.build)(readings, "readings"))
        return result._with(inputs={**result._provenance.inputs, "rankine": rankine, "readings_file": flags.readings})

    stages = each(call(Stage, props=each(_prop)))
    return call(case, wall=call(Wall, props=each(_prop), stiffness=_stiffness, stages=stages), rankine=call(Rankine))


def _prop(item: object, place: str) -> object:
    """A table becomes a `Prop`. A bare depth is left for `Wall` to check."""
    return call(Prop)(item, place) if isinstance(item, dict) else item


def _stiffness(value: object, place: str) -> object:
    """Each table becomes a `Section`, by its curve or as one that cracks. Numbers are left for `Wall` to check."""
    if isinstance(value, list):
        return [_stiffness(item, f"{place}[{number}]") for number, item in enumerate(value)]
    if not isinstance(value, dict):
        return value
    return call(Section if value.keys() & {"curve", "opposite"} else Section.cracking)(value, place)
