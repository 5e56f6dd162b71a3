"""The matrix of what sources at the nodes of panels do at targets. The panels are shared among threads."""

import numpy as np
from numpy.typing import ArrayLike

from soilpress import _core
from soilpress._shared.checks import Floats, Integers
from soilpress._shared.numerics.parallel import thread_map
from soilpress.rigid._analysis.mesh import Mesh, Targets
from soilpress.rigid._analysis.sources import NORMAL_FORCE, SLIP, TANGENTIAL_FORCE
from soilpress.rigid._model.case import Case

_BATCH = 20
"""The number of panels whose columns a thread fills at a time."""


def of_unknowns(case: Case, mesh: Mesh, targets: Targets, workers: int, border: int = 0) -> Floats:
    """For each node's normal force, and its slip or else its tangential force. `border` adds empty rows and columns."""
    columns = 2 * (len(mesh.targets.point) if border else mesh.nodes) + border
    matrix = np.zeros((2 * len(targets.point) + border, columns), order="F")
    if case.is_plain:
        _fill(case, mesh, slice(None), mesh.slips, targets, workers, matrix)
    else:
        kinds = [(NORMAL_FORCE, SLIP if slips else TANGENTIAL_FORCE) for slips in mesh.slips]
        _fill(case, mesh, slice(None), np.add(kinds, 1), targets, workers, matrix)
    return matrix


def of_sources(case: Case, mesh: Mesh, panels: Integers, kinds: ArrayLike, targets: Targets, workers: int) -> Floats:
    """For two `kinds` of source at each node of some panels, in layered ground."""
    matrix = np.zeros((2 * len(targets.point), 2 * mesh.order * len(panels)), order="F")
    _fill(case, mesh, panels, np.tile(np.add(kinds, 1), (len(panels), 1)), targets, workers, matrix)
    return matrix


def _fill(
    case: Case, mesh: Mesh, which: Integers | slice, sources: Integers, targets: Targets, workers: int, matrix: Floats
) -> None:
    panels, tips = mesh.panels[which], mesh.tips[which]
    width = 2 * mesh.order

    def fill(first: int, _stop: object = None) -> None:
        some = slice(first, first + _BATCH)
        columns = matrix[:, some.start * width : some.stop * width]
        arguments = panels[some].T, tips[some], sources[some].T, mesh.order, *targets[:4], columns
        if case.is_plain:
            _core.rigid_influences(case.soil.poisson, *arguments)
        else:
            _core.rigid_layered_influences(case.layers, mesh.precision, *arguments)

    if len(panels) > _BATCH:
        thread_map(fill, range(0, len(panels), _BATCH), workers, "rigid")
    elif len(panels) and len(targets.point):
        fill(0)
