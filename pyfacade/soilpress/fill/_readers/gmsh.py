"""The model of a Gmsh file."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.text import name_of
from soilpress._shared.results.result import FilePath
from soilpress.fill._model import topology
from soilpress.fill._model.culverts import Culvert
from soilpress.fill._model.loads import StripLoad, check_loads
from soilpress.fill._model.materials import Soil, check_soil
from soilpress.fill._model.mesh import Model, Pit, check_size, levels_between, surfaces
from soilpress.fill._model.topology import Mask
from soilpress.fill._readers.gmsh_mesh import Cells, Mesh, read_gmsh

Names = str | int | Sequence[str | int]


def from_gmsh(
    file: FilePath,
    materials: Soil | Mapping[Any, Soil],
    lifts: int | Sequence[float] | None = None,
    *,
    fixed: Names = (),
    rollers: Names = (),
    barrel: Names = (),
    culvert: Culvert | None = None,
    lift_groups: Sequence[Names] = (),
    foundation: Names = (),
    soft_zone: Names = (),
    soft_material: Soil | None = None,
    rots: bool = False,
    loads: Sequence[StripLoad] = (),
) -> Model:
    """A mesh of triangles in the x-y plane, with y up. Its physical groups are given by name or by number.

    `materials` is one for all, or one for each surface. The lifts are horizontal, from their number or their heights,
    or else they are the surfaces in `lift_groups`. `fixed`, `rollers` and `barrel` are curves on the boundary.
    The `soft_zone` is dug as soon as it is all in place, and refilled with `soft_material`.

    The command `soilpress example trench` copies this mesh into the current folder.

    >>> from soilpress.fill import Material
    >>> soil = Material(30e3, 0.3, 20)
    >>> from_gmsh("trench.msh", soil, 6, fixed="base", rollers="sides", barrel="pipe").culvert
    Culvert(wall=None, interface='bonded', weight=0.0)
    """
    mesh = read_gmsh(file)
    try:
        soil = _Triangles(mesh)
        table = materials if isinstance(materials, Mapping) else {None: materials}
        kinds = tuple(check_soil("materials", each) for each in table.values())
        material = _materials(mesh, table)
        soil.need_all(material, "material")

        ground = soil.area("foundation", foundation)
        base = soil.curve("fixed", fixed)
        sides = soil.curve("rollers", rollers)
        layers = [soil.area("lift_groups", group) for group in _listed(lift_groups)]
        lift, levels = _lifts(soil, lifts, layers, ground, np.vstack([base, sides]))
        held, directions = topology.supports(soil.nodes, base, sides)

        lining = topology.chained(soil.nodes, soil.curve("barrel", barrel))
        if len(lining):
            culvert = check.instance("culvert", culvert or Culvert(), Culvert)
        elif culvert is not None:
            raise InputError("culvert needs a barrel")
        pit = _pit(soil.area("soft_zone", soft_zone), lift, soft_material, check.flag("rots", rots))
        groups = {
            "materials": [group for group in table if group is not None],
            "lift_groups": lift_groups,
            "foundation": foundation,
            "fixed": fixed,
            "rollers": rollers,
            "barrel": barrel,
            "soft_zone": soft_zone,
        }
        chosen = [f"{name} {_listed(names)}" for name, names in groups.items() if _listed(names)]
        return Model(
            nodes=soil.nodes,
            triangles=soil.triangles,
            materials=kinds,
            material=material,
            lift=lift,
            levels=levels,
            held=held,
            directions=directions,
            barrel=lining,
            culvert=culvert,
            pit=pit,
            loads=check_loads("loads", loads),
            source="; ".join([f"Gmsh file {name_of(file)}", *chosen]),
        )
    except InputError as error:
        raise InputError(f"{name_of(file)}: {error}") from None


class _Triangles:
    """The file's triangles, made quadratic and anticlockwise, and checked for cracks and overlaps."""

    def __init__(self, mesh: Mesh) -> None:
        check_size(3 * len(mesh.triangles.nodes), 1)
        self._mesh = mesh
        nodes, triangles = mesh.points, mesh.triangles.nodes
        if triangles.shape[1] == 3:
            nodes, triangles = topology.with_middles(nodes, triangles)
        self.nodes, triangles, self._number = topology.without_unused(nodes, triangles)
        self.triangles = _anticlockwise(self.nodes, triangles)
        self._edge = topology.boundary(self.triangles)
        self._refuse_overlaps()

    def area(self, name: str, chosen: Names) -> Mask:
        """Return which triangles are in the groups that the argument `name` has chosen."""
        return _members(self._mesh.triangles, name, chosen)

    def curve(self, name: str, chosen: Names) -> Integers:
        """Return the sides of the boundary that are in the groups that the argument `name` has chosen."""
        lines = self._mesh.lines.nodes[_members(self._mesh.lines, name, chosen)]
        keys = topology.side_keys(*self._number[lines].T)
        on_edge = topology.side_keys(self._edge[:, 0], self._edge[:, 2])
        inner = ~np.isin(keys, on_edge)
        if inner.any():
            raise InputError(f"{name} is off the soil's boundary {topology.near(self._mesh.points[lines[inner][0]])}")
        return self._edge[np.isin(on_edge, keys)]

    def need_all(self, labels: Integers, name: str) -> None:
        if (labels < 0).any():
            raise InputError(f"the triangle {topology.near(self.nodes[self.triangles[labels.argmin()]])} has no {name}")

    def _refuse_overlaps(self) -> None:
        sides = self.triangles[:, topology.SIDES].reshape(-1, 3)
        directed = sides[:, 1] * len(self.nodes) + sides[:, 0]  # neighbours run along a side in opposite ways
        _, first, counts = np.unique(directed, return_index=True, return_counts=True)
        if counts.max() > 1:
            raise InputError(f"triangles overlap {topology.near(self.nodes[sides[first[counts.argmax()]]])}")
        start, middle, end = topology.as_complex(self.nodes[self._edge]).T
        outside = topology.as_pairs(middle - 1e-4j * (end - start))
        covered = topology.locate(self.nodes[self.triangles], outside).depth > -1e-12
        if covered.any():
            raise InputError(
                f"triangles {topology.near(outside[covered][0])} touch or overlap without sharing their nodes: "
                "join the surfaces in Gmsh, with Coherence or BooleanFragments"
            )


def _anticlockwise(nodes: Floats, triangles: Integers) -> Integers:
    first, second = topology.as_complex(nodes[triangles[:, 1:3]] - nodes[triangles[:, :1]]).T
    turn = (first.conj() * second).imag
    flat = np.abs(turn) <= 1e-9 * np.abs(first * second)
    if flat.any():
        raise InputError(f"the triangle {topology.near(nodes[triangles[flat][0]])} is flat")
    return np.where(turn[:, None] < 0, triangles[:, topology.REVERSED], triangles)


def _listed(chosen: Names | Sequence[Names]) -> list[Names]:
    return list(chosen) if isinstance(chosen, Iterable) and not isinstance(chosen, str) else [chosen]


def _members(cells: Cells, name: str, chosen: Names) -> Mask:
    """Return whether each cell is in any of the groups that the argument `name` has chosen."""
    found = np.zeros(len(cells.nodes), bool)
    for group in map(str, _listed(chosen)):
        subject = f"{name} has the group {group[:80]!r}"
        if not cells.grouped:
            raise InputError(
                f"{subject}, but no cell of that kind is in any: define physical groups in Gmsh. "
                "With Mesh.SaveAll, format 2.2 leaves them out: turn that off, or save in format 4.1"
            )
        if group not in cells.groups:
            known = ", ".join(repr(each[:80]) for each in list(cells.groups)[:30])
            raise InputError(f"{subject}, but those of that kind are {known}")
        members = cells.members(group)
        if not members.any():
            warn(f"{subject}, which is empty")
        found |= members
    return found


def _materials(mesh: Mesh, table: Mapping[Any, Soil]) -> Integers:
    """Return the place in the table of each triangle's material, or -1. Where groups overlap, the later one holds."""
    groups = list(table)
    material = np.full(len(mesh.triangles.nodes), -1)
    for index, group in enumerate(groups):
        members = np.ones(len(material), bool) if group is None else _members(mesh.triangles, "materials", group)
        for earlier in np.unique(material[members & (material >= 0)]):
            theirs = material == earlier
            is_inset = (material[members] >= 0).all() and (theirs & ~members).any()
            if not is_inset and table[groups[earlier]] != table[group]:
                place = topology.near(mesh.points[mesh.triangles.nodes[theirs & members][0]])
                warn(f"materials has both {groups[earlier]!r} and {group!r} for the soil {place}, and takes the latter")
        material[members] = index
    return material


def _lifts(
    soil: _Triangles, lifts: int | Sequence[float] | None, layers: list[Mask], ground: Mask, held: Integers
) -> tuple[Integers, Floats]:
    """Return each triangle's lift, and each lift's bottom and top."""
    if (lifts is None) == (not layers):
        raise InputError("give either lifts or lift_groups")
    if ground.all():
        raise InputError("the whole mesh is foundation, so there is no fill")
    y = soil.nodes[soil.triangles, 1]
    if lifts is not None:
        bottom = y[~ground].min()
        tops = surfaces(lifts, bottom, y[~ground].max())
        return topology.lifts_by_height(soil.nodes, soil.triangles, tops, ground, held), levels_between(bottom, tops)
    lift = np.where(ground, 0, -1)
    for number, layer in enumerate(layers, 1):
        if not layer.any() or (lift[layer] >= 0).any():
            raise InputError(f"lift_groups[{number - 1}] is empty, or overlaps the foundation or an earlier lift")
        lift[layer] = number
    soil.need_all(lift, "lift")
    return lift, np.array([(y[layer].min(), y[layer].max()) for layer in layers])


def _pit(dug: Mask, lift: Integers, refill: Soil | None, rots: bool) -> Pit | None:
    if dug.any():
        after_lift = max(int(lift[dug].max()), 1)
        return Pit(np.flatnonzero(dug), after_lift, check_soil("soft_material", refill), rots)
    if refill is not None or rots:
        raise InputError("soft_material and rots need a soft_zone")
    return None
