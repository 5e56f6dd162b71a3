"""soilpress fill"""

from argparse import Namespace
from functools import partial

from soilpress._shared.command_line.calculation_case import add_case_arguments, solve_case
from soilpress._shared.command_line.case import Builder, BuilderOf, by_name, call, each, interface, one_of
from soilpress._shared.command_line.commands import Verbs, add_verb, beside_case, deliver
from soilpress._shared.command_line.quantities import Converter
from soilpress._shared.errors import InputError
from soilpress._shared.units.conversion import atmosphere_in
from soilpress._shared.units.dimensions import LENGTH, STRESS, Dimension, Units
from soilpress.fill._dimensions import dimension_of
from soilpress.fill._model.culverts import Arch, Box, Culvert, Pipe, Wall
from soilpress.fill._model.embankment import Embankment, Foundation, SoftZone, Trench, Zone
from soilpress.fill._model.loads import StripLoad
from soilpress.fill._model.materials import Crushable, Hyperbolic, Material, Soil
from soilpress.fill._model.mesh import Model
from soilpress.fill._printout import columns_of, printout
from soilpress.fill._readers.gmsh import from_gmsh
from soilpress.fill._readers.psit import from_psit
from soilpress.fill._results import FillResult
from soilpress.fill._solve import solve
from soilpress.fill._vtk import check_vtk_name


def _preset(
    preset: str, atmosphere: float, unit_weight: float = 0, source: str | None = None, unloading: bool = True
) -> Hyperbolic:
    return Hyperbolic.preset(preset, atmosphere, unit_weight, source=source, unloading=unloading)


def _foam(preset: str, atmosphere: float, unit_weight: float = 0) -> Crushable:
    return Crushable.preset(preset, atmosphere, unit_weight)


def _soil(units: Units, value: object, place: str) -> Soil:
    """Build a preset, or a crushable, hyperbolic or linear material, as the keys show."""
    if isinstance(value, dict) and "curve" in value:
        return call(Crushable)(value, place)
    if not isinstance(value, dict) or not value.keys() & {"preset", "K", "n", "Rf", "phi0", "atmosphere"}:
        return call(Material)(value, place)
    if "atmosphere" not in value:
        if not (units.length and units.force):
            raise InputError(f"{place}: give its 'atmosphere', or the case's length_unit and force_unit")
        value = value | {"atmosphere": atmosphere_in(units)}
    if str(value.get("preset")).upper().startswith("EPS"):
        return call(_foam)(value, place)
    return call(_preset)(value, place) if "preset" in value else call(Hyperbolic)(value, place)


def _materials(units: Units, value: object, place: str) -> object:
    """Build one material, or one for each of the user's surfaces."""
    soil = partial(_soil, units)
    several = isinstance(value, dict) and any(isinstance(item, dict) for item in value.values())
    return by_name(soil)(value, place) if several else soil(value, place)


_CULVERT_PARTS: dict[str, Builder] = {"wall": call(Wall), "interface": interface}
_CULVERT = call(Culvert, **_CULVERT_PARTS)
_LOADS = each(call(StripLoad))
_SHAPES = one_of(pipe=call(Pipe, **_CULVERT_PARTS), box=call(Box, **_CULVERT_PARTS), arch=call(Arch, **_CULVERT_PARTS))


def add_parsers(verbs: Verbs) -> None:
    summary = "pressure on a culvert under a fill built in lifts, from a TOML case"
    plot = "the barrel's pressure, its history and the stress"
    csv = "the values around the barrel"
    parser = add_verb(verbs, "fill", summary, _run, plot, csv)
    add_case_arguments(parser)
    parser.add_argument("--stage", metavar="NAME", help="report an earlier stage, such as 'lift 5' or refill")
    parser.add_argument("--vtk", metavar="FILE", help="write the mesh, stress and displacement (.vtu or .vtk)")


def _run(flags: Namespace) -> None:
    if flags.vtk:
        check_vtk_name(flags.vtk)
    result = solve_case(flags.case, partial(_case_builder, flags), dimension_of)
    if flags.stage is not None:
        result = result.at(flags.stage)
    if flags.vtk:
        result.to_vtk(flags.vtk)
    columns = {**columns_of(result.barrel), "contact": result.barrel.contact} if result.barrel else {}
    deliver(flags, result, printout(result), columns, report=lambda path: result.report(path))


def _case_builder(flags: Namespace, converter: Converter) -> BuilderOf[FillResult]:
    units = converter.units

    def case(
        embankment: Embankment | None = None,
        gmsh: Model | None = None,
        psit: Model | None = None,
        refinement: float = 1,
        steps: int = 1,
    ) -> FillResult:
        given = [source for source in (embankment, gmsh, psit) if source is not None]
        if len(given) != 1:
            raise InputError("the case needs exactly one of the tables [embankment], [gmsh] and [psit]")
        if flags.csv and not given[0].culvert:
            raise InputError("--csv writes the values around the barrel, but the case has no culvert")
        return solve(given[0], refinement, steps=steps)

    def file(dimension: Dimension, name: object, place: str) -> str:
        converter.take_bare_file(place, dimension)
        return beside_case(flags, name, place)

    soil = partial(_soil, units)
    embankment = call(
        Embankment,
        soil=soil,
        culvert=_SHAPES,
        soft_zone=call(SoftZone, material=soil),
        foundation=call(Foundation, material=soil),
        zones=each(call(Zone, material=soil)),
        trench=call(Trench, native=soil),
        loads=_LOADS,
    )
    materials = partial(_materials, units)
    mesh = partial(file, LENGTH)
    gmsh = call(from_gmsh, file=mesh, materials=materials, culvert=_CULVERT, soft_material=soil, loads=_LOADS)
    psit = call(from_psit, deck=partial(file, STRESS), culvert=_CULVERT)
    return call(case, embankment=embankment, gmsh=gmsh, psit=psit)
