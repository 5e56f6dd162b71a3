"""The verb `soilpress rigid`."""

from argparse import Namespace

from soilpress._shared.command_line.calculation_case import add_case_arguments, solve_case
from soilpress._shared.command_line.case import call, each, interface, one_of
from soilpress._shared.command_line.commands import Verbs, add_verb, deliver
from soilpress.rigid._dimensions import dimension_of
from soilpress.rigid._model.bodies import Body, StripLoad
from soilpress.rigid._model.shapes import arc, box, circle, polyline, strip
from soilpress.rigid._model.soil import Layer, Soil
from soilpress.rigid._printout import printout
from soilpress.rigid._solve import solve


def _soil(value: object, place: str) -> Soil:
    is_layered = isinstance(value, dict) and "layers" in value
    return call(Soil.layered, layers=each(call(Layer)))(value, place) if is_layered else call(Soil)(value, place)


_SHAPE = one_of(strip=call(strip), arc=call(arc), circle=call(circle), box=call(box), polyline=call(polyline))
_BODY = call(Body, shape=_SHAPE, interface=interface)
_CASE = call(solve, soil=_soil, bodies=each(_BODY), strip_loads=each(call(StripLoad)))
_CONTACT = ("x", "depth", "normal", "shear", "length")


def add_parsers(verbs: Verbs) -> None:
    summary = "contact stress on rigid bodies, from a TOML case"
    parser = add_verb(
        verbs, "rigid", summary, _run, plot="the stress field and the contact stress", csv="the contact stress"
    )
    add_case_arguments(parser)


def _run(flags: Namespace) -> None:
    result = solve_case(flags.case, lambda _: _CASE, dimension_of)
    columns = dict.fromkeys(("body", *_CONTACT), ()) | dict(result._table())  # the headings, even with no body
    deliver(flags, result, printout(result), columns, report=lambda path: result.report(path))
