"""Gmsh files in and VTK files out, through meshio."""

import re
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from soilpress import _checks as check
from soilpress._checks import Floats, Integers
from soilpress._errors import InputError
from soilpress._result import FilePath
from soilpress.files.output import replacing
from soilpress.files.text import decode, name_of, read_bytes, split_lines

Groups: TypeAlias = dict[str, Integers]
"""The members of each physical group, under its name and under its number."""


class Mesh(NamedTuple):
    points: Floats
    triangles: Integers
    surfaces: Groups
    lines: Integers
    curves: Groups


def read_gmsh(path: FilePath) -> Mesh:
    meshio, data = _meshio(), read_bytes(path)
    if not re.match(rb"\$MeshFormat\r?\n\S+ 1 ", data):  # text, however it was saved
        data = "".join(f"{line.strip()}\n" for line in split_lines(decode(data, path)) if line.strip()).encode()
    try:
        if not data.startswith((b"$MeshFormat", b"$Comments")):
            raise InputError("not a Gmsh mesh, which starts with $MeshFormat")
        for section in dict.fromkeys(
            [b"Nodes", b"Elements", *re.findall(rb"^\$(?!End)([A-Z][A-Za-z]{3,})$", data, re.M)]
        ):
            if b"\n$End" + section not in data:
                raise InputError(f"the file is cut short: it has no $End{section.decode()}")
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            (copy := Path(folder) / "mesh.msh").write_bytes(data)
            try:
                raw = meshio.gmsh.read(copy)
            except Exception as error:  # meshio passes on whatever goes wrong in its parsing
                raise InputError(
                    f"not a readable Gmsh mesh ({error}). Save it in format 2.2 or 4.1, with only its physical "
                    "groups, and without partitions or parametric coordinates"
                ) from None
        return _planar(raw)
    except InputError as error:
        raise InputError(f"{name_of(path)}: {error}") from None


def _planar(raw: Any) -> Mesh:
    kinds = {block.type for block in raw.cells} - {"vertex", "line", "line3"}
    if kinds not in ({"triangle"}, {"triangle6"}):
        found = ", ".join(sorted(kinds)) or "none; is the surface meshed, and in a physical group?"
        raise InputError(f"the cells must all be triangles of 3 nodes, or all of 6, but they are {found}")
    points = check.array("the nodes", raw.points, 2)
    if np.ptp(points[:, 2]) > 1e-9 * np.ptp(points, axis=0).max():
        raise InputError("the mesh must lie in the x-y plane")
    return Mesh(points[:, :2], *_cells(raw, 2, None), *_cells(raw, 1, 2))


def _cells(raw: Any, dimension: int, width: int | None) -> tuple[Integers, Groups]:
    blocks = [number for number, block in enumerate(raw.cells) if block.dim == dimension]
    if not blocks:
        return np.zeros((0, 2), int), {}
    cells = np.vstack([raw.cells[number].data[:, :width] for number in blocks]).astype(int)
    if cells.min() < 0 or cells.max() >= len(raw.points):
        raise InputError("a cell names a node that is not in the file")
    # Format 2 repeats a cell for each of its groups.
    _, first, cell = np.unique(np.sort(cells, axis=1), axis=0, return_index=True, return_inverse=True)
    cell, tags = cell.ravel(), raw.cell_data.get("gmsh:physical")
    tags = np.concatenate([tags[number] for number in blocks]) if tags else np.zeros(len(cells), int)
    groups = {str(tag): cell[tags == tag] for tag in np.unique(tags) if tag}
    starts, named = np.cumsum([0, *(len(raw.cells[number]) for number in blocks)]), {}
    for name, (tag, of_dimension) in raw.field_data.items():
        if of_dimension == dimension:
            if sets := raw.cell_sets.get(name):  # format 4 lists here those that are in several groups
                rows = [start + sets[number].astype(int) for start, number in zip(starts, blocks, strict=False)]
                groups[str(tag)] = cell[np.concatenate(rows)]
            named[name] = groups.get(str(tag), cell[:0])
    return cells[first], groups | named


def check_vtk_name(path: FilePath) -> None:
    if Path(path).suffix.lower() not in (".vtu", ".vtk"):
        raise InputError(f"the name of the VTK file {path} must end in .vtu or .vtk")
    _meshio()


def write_vtk(
    path: FilePath, points: Floats, triangles: Integers, at_points: Mapping[str, Any], in_cells: Mapping[str, Any]
) -> None:
    def solid(values: Any) -> Any:
        return np.pad(values, ((0, 0), (0, 1))) if values.ndim == 2 else values

    check_vtk_name(path)
    mesh = _meshio().Mesh(
        solid(points),
        [("triangle6", triangles)],
        {name: solid(values) for name, values in at_points.items()},
        {name: [values] for name, values in in_cells.items()},
    )
    with replacing(path) as draft:
        mesh.write(draft, Path(path).suffix.lower()[1:])


def _meshio() -> Any:
    try:
        import meshio  # type: ignore[import-not-found,import-untyped,unused-ignore]
    except ImportError:
        raise InputError("Gmsh and VTK files need the mesh extra: pip install 'soilpress[mesh]'") from None
    return meshio
