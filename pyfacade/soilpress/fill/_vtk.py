"""VTK files, written through meshio."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from types import ModuleType

import numpy as np

from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError
from soilpress._shared.files.output import replacing
from soilpress._shared.results.result import FilePath


def check_vtk_name(path: FilePath) -> None:
    if Path(path).suffix.lower() not in (".vtu", ".vtk"):
        raise InputError(f"the name of the VTK file {path} must end in .vtu or .vtk")
    _meshio()


def write_vtk(
    path: FilePath,
    points: Floats,
    triangles: Integers,
    at_points: Mapping[str, Floats],
    in_cells: Mapping[str, Floats | Integers],
) -> None:
    def solid(values: Floats) -> Floats:
        """VTK's points and vectors have three components."""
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


def _meshio() -> ModuleType:
    try:
        return import_module("meshio")
    except ImportError:
        raise InputError("VTK files need the mesh extra: pip install 'soilpress[mesh]'") from None
