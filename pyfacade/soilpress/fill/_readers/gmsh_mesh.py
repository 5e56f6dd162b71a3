"""The plane mesh in a Gmsh file, with its physical groups."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError
from soilpress._shared.files.text import name_of, read_bytes
from soilpress._shared.results.result import FilePath
from soilpress.fill._readers.gmsh_sections import (
    LINE,
    LINE3,
    TRIANGLE,
    TRIANGLE6,
    WIDTHS,
    Sections,
    as_parsed,
    read_sections,
)


class Cells:
    """The lines or the triangles of a mesh, each once, and the groups that they are in."""

    def __init__(self, sections: Sections, dimension: int, listed: Integers, entities: Integers) -> None:
        # Format 2.2 repeats a cell for each of its groups, and may reverse it.
        _, first, cell = np.unique(np.sort(listed, axis=1), axis=0, return_index=True, return_inverse=True)
        self.nodes: Integers = listed[first]
        self._cell_of_listed = cell.ravel()
        self._entity_of_listed = entities
        self._entities = {number: members for (of, number), members in sections.groups.items() if of == dimension}

        named = defaultdict(set)
        for of, number, name in sections.names:
            if of == dimension:
                named[name].add(number)
        self.groups: dict[str, set[int]] = {str(number): {number} for number in sorted(self._entities)} | named
        """The numbers of the groups that each name stands for. A group's number is also a name for it."""

    @property
    def grouped(self) -> bool:
        return bool(self._entities)

    def members(self, name: str) -> NDArray[np.bool_]:
        """Return whether each cell is in the group."""
        entities = [entity for number in self.groups[name] for entity in self._entities.get(number, ())]
        found = np.zeros(len(self.nodes), bool)
        found[self._cell_of_listed[np.isin(self._entity_of_listed, entities)]] = True
        return found


class Mesh(NamedTuple):
    points: Floats
    triangles: Cells
    lines: Cells
    """They have only their two ends."""


def read_gmsh(path: FilePath) -> Mesh:
    data = as_parsed(read_bytes(path), path)
    try:
        return _planar(read_sections(data))
    except InputError as error:
        raise InputError(f"{name_of(path)}: {error}") from None


def _planar(sections: Sections) -> Mesh:
    kinds = [kind for kind in (TRIANGLE, TRIANGLE6) if sections.elements[kind].entities]
    if len(kinds) != 1:
        found = "there are both" if kinds else "there are none; is the surface meshed, and in a physical group?"
        raise InputError(f"the cells must all be triangles of 3 nodes, or all of 6, but {found}")
    points = check.array("the nodes", np.reshape(sections.coordinates, (-1, 3)), 2)
    numbering = _Numbering(np.asarray(sections.numbers), points)

    def cells(dimension: int, kinds: list[int], width: int) -> Cells:
        nodes = [np.reshape(sections.elements[kind].nodes, (-1, WIDTHS[kind]))[:, :width] for kind in kinds]
        entities = np.concatenate([sections.elements[kind].entities for kind in kinds])
        return Cells(sections, dimension, numbering.rows(np.vstack(nodes)), entities)

    triangles = cells(2, kinds, WIDTHS[kinds[0]])
    extent = np.ptp(points[np.unique(triangles.nodes)], axis=0)
    if extent[2] > 1e-9 * extent.max():
        raise InputError("the mesh must lie in the x-y plane")
    return Mesh(points[:, :2], triangles, cells(1, [LINE, LINE3], 2))


class _Numbering:
    """Finds nodes by searching their numbers, which may be sparse and huge."""

    def __init__(self, numbers: NDArray[np.uint64], points: Floats) -> None:
        self._numbers, self._rows = np.unique(numbers, return_index=True)
        if (differs := (points[self.rows(numbers)] != points).any(axis=1)).any():
            raise InputError(f"two nodes have the number {numbers[differs][0]}")

    def rows(self, numbers: NDArray[np.uint64]) -> Integers:
        places = np.searchsorted(self._numbers, numbers)
        missing = places == np.searchsorted(self._numbers, numbers, side="right")
        if missing.any():
            raise InputError(f"a cell names the node {numbers[missing][0]}, which is not in the file")
        return self._rows[places]
