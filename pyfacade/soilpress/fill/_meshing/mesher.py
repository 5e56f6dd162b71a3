"""The model of an embankment."""

from dataclasses import replace

import numpy as np

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError
from soilpress.fill._meshing.fit import astray, describe
from soilpress.fill._meshing.grid import distinct, grid_points, with_trench_wall
from soilpress.fill._meshing.sizes import Sizes
from soilpress.fill._meshing.triangulation import Mesh, triangulate
from soilpress.fill._model import topology
from soilpress.fill._model.embankment import Embankment, Zone
from soilpress.fill._model.mesh import Model, Pit, levels_between

_MOST_HALVINGS = 4


def model_of(case: Embankment, refinement: float = 1) -> Model:
    """Return the mesh that `solve` would use.

    >>> from soilpress.fill import Material
    >>> model_of(Embankment(height=10, width=20, lifts=4, soil=Material(30e3, 0.3, 20))).levels[:, 1].tolist()
    [2.5, 5.0, 7.5, 10.0]
    """
    check.instance("case", case, Embankment)
    sizes = Sizes(case, check.number("refinement", refinement, 0.5, 50))
    model = _meshed(case, sizes)
    for halvings in range(_MOST_HALVINGS):
        too_large = astray(case, model, halvings)
        if not too_large.any():
            break
        sizes.halve(model.corners(too_large)[:, :3])
        model = _meshed(case, sizes)
    notes = describe(case, model, sizes.wedge)
    return replace(model, notes=notes) if notes else model


def _meshed(case: Embankment, sizes: Sizes) -> Model:
    xs, ys, tops = _lines(case)
    grid = with_trench_wall(grid_points(sizes, xs, ys, len(tops)), sizes, ys)
    mesh = triangulate(case, sizes.outline(xs, ys), grid, sizes.wedge)
    nodes, triangles, barrel = mesh
    fixed, rollers = _supported_sides(case, mesh, xs[-1])

    centres = nodes[triangles[:, :3]].mean(axis=1)
    ground = centres[:, 1] < -(sizes.wedge.dip if sizes.wedge else 0)
    centres[~ground, 1] = np.maximum(centres[~ground, 1], np.finfo(float).tiny)  # the film under a pipe is fill
    materials = [case.soil, case.foundation.material if case.foundation else case.soil]
    material = ground.astype(int)
    if case.trench:
        native = case._depth_in_native(centres) > 0
        ground |= native
        material[native] = len(materials)
        materials.append(case.trench.native)
    for number, zone in enumerate(case.zones):
        material[_within(zone, centres, f"zones[{number}]")] = len(materials)
        materials.append(zone.material)

    lift = topology.lifts_by_height(nodes, triangles, tops, ground, fixed)
    held, directions = topology.supports(nodes, fixed, rollers)
    return Model(
        nodes=nodes,
        triangles=triangles,
        materials=tuple(materials),
        material=material,
        lift=lift,
        levels=levels_between(0, tops),
        held=held,
        directions=directions,
        barrel=topology.chained(nodes, barrel),
        culvert=case.culvert,
        pit=_pit(case, mesh, centres, lift, tops, fixed),
        loads=tuple(case.loads),
    )


def _lines(case: Embankment) -> tuple[Floats, Floats, Floats]:
    """Return the x and the y of the lines that the right half's mesh must follow, and the tops of the lifts."""
    tolerance = case._tolerance
    pits = [pit] if (pit := case._pit()) else []
    tops = distinct([0, *case.surfaces], [pit.bounds[3] for pit in pits], tolerance)[1:]
    edges = [0, case.width / 2, case.base_width / 2]
    if case.whole_width > case.base_width + tolerance:
        edges.append(case.whole_width / 2)
    bounds = np.reshape([zone.bounds for zone in (*pits, *case.zones)], (-1, 4))
    upright = [*bounds[:, :2].ravel(), *(edge for load in case.loads for edge in load.edges)]
    level = [*bounds[:, 2:].ravel(), case._trench_top]
    if case.trench and not case.trench.side_slope:
        upright.insert(0, case.trench.width / 2)
    xs = distinct(edges, np.abs(upright), tolerance)
    ys = distinct([-case.depth, 0, *tops], level, tolerance)
    return xs, ys, tops


def _supported_sides(case: Embankment, mesh: Mesh, half_width: float) -> tuple[Integers, Integers]:
    """Return the sides that are fixed and those on rollers. Any boundary that the case does not have is an error."""
    tolerance = case._tolerance
    edge = topology.boundary(mesh.triangles)
    edge = edge[~np.isin(edge[:, 1], mesh.barrel[:, 1])]
    x, y = mesh.nodes[edge[:, 1]].T

    level = (np.abs(y) < tolerance) | (y > case.height - tolerance) | (y < -case.depth + tolerance)
    at_side = np.abs(x) >= np.where(y < 0, half_width, case._half_width(y)) - tolerance
    stray = ~level & ~at_side
    if stray.any():
        place = topology.near(mesh.nodes[edge[stray][0]])
        raise InputError(f"the soil {place} is too narrow for this mesh: raise the refinement")

    at_base = y < -case.depth + tolerance / 100
    upright = np.ptp(mesh.nodes[edge, 0], axis=1) < tolerance / 100
    confined = (y < 0) | (case.side_slope is None)
    return edge[at_base], edge[upright & confined]


def _pit(case: Embankment, mesh: Mesh, centres: Floats, lift: Integers, tops: Floats, fixed: Integers) -> Pit | None:
    zone = case._pit()
    if not (zone and case.soft_zone):
        return None
    after_lift = int(np.abs(tops - zone.bounds[3]).argmin()) + 1
    placed = np.flatnonzero(lift <= after_lift)
    left = np.setdiff1d(placed, _within(zone, centres, "the soft zone"))
    # Where the gap is thinner than a triangle, scraps of soil on the crown are dug out too.
    firm = np.isin(np.arange(len(mesh.nodes)), fixed)
    left = left[topology.resting(mesh.triangles[left], firm)]
    return Pit(np.setdiff1d(placed, left), after_lift, zone.material, case.soft_zone.rots)


def _within(zone: Zone, centres: Floats, name: str) -> Integers:
    found = np.flatnonzero(zone.depth_of(centres) > 0)
    if not len(found):
        raise InputError(f"{name} lies outside the soil, or is too thin to mesh")
    return found
