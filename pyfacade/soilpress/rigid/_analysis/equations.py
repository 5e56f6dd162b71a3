"""Collocation on one mesh: the sources that each unit movement of a body, and the ground's loads, call for.

The equations are set out in collocation.f90. Movements are times 2G, and so are in the units of the loads.
"""

from typing import NamedTuple

import numpy as np
import scipy

from soilpress import _core
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError
from soilpress._shared.numerics.parallel import thread_map
from soilpress.rigid._analysis.mesh import Mesh
from soilpress.rigid._analysis.sources import NORMAL_FORCE, SLIP, TANGENTIAL_FORCE, Sources
from soilpress.rigid._case import Case

_BATCH = 20
"""The number of panels whose columns a thread fills at a time."""


class Response(NamedTuple):
    mesh: Mesh
    stiffness: Floats
    holding: Floats
    """The loads that hold the bodies still, were the surcharge to cover them too."""
    known: Sources
    solution: Floats
    """The unknowns (rows) for each unit movement (columns), and last for the ground's loads with the bodies held."""

    def sources(self, movements: Floats) -> Sources:
        """Return all the sources, for the ground's loads and these movements of the bodies."""
        mesh = self.mesh
        unknowns = self.solution[:, :-1] @ movements + self.solution[:, -1]
        pairs = unknowns[: 2 * mesh.nodes].reshape(-1, mesh.order, 2)
        panels = np.arange(len(mesh.panels))
        second_kind = np.where(mesh.slips, SLIP, TANGENTIAL_FORCE)
        strengths = self.known.strengths.copy()
        strengths[: len(panels), :, NORMAL_FORCE] = pairs[:, :, 0]
        strengths[panels, :, second_kind] = pairs[:, :, 1]
        return self.known._replace(strengths=strengths, datum=complex(unknowns[-2], unknowns[-1]))


def respond(case: Case, mesh: Mesh, workers: int) -> Response:
    """Assemble and solve the equations of a mesh."""
    closed, reference = mesh.boundary.closed, mesh.boundary.reference
    matrix = _influences(case.soil.poisson, mesh, workers)
    sought, work = _core.rigid_border(mesh.slips, mesh.order, *mesh.targets, reference, matrix)
    known = _strip_loads(case, mesh)
    sought[:, -1], balancing = _core.rigid_ground_loads(
        *case.ground, known.panels.T, known.tips, known.strengths.T, mesh.slips, *mesh.targets, closed, reference
    )

    # On a small case, lu_factor and lu_solve would spend longer on their checks than on the work.
    factors, pivots, zero_pivot = scipy.linalg.lapack.dgetrf(matrix, overwrite_a=True)
    if zero_pivot:
        raise InputError("these bodies leave the soil free to move: their equations are singular")
    solution, _ = scipy.linalg.lapack.dgetrs(factors, pivots, sought, overwrite_b=True)

    freedoms = 3 * len(case.bodies)
    loads = work[:, :freedoms].T @ solution
    return Response(mesh, loads[:, :-1], loads[:, -1] + balancing[:freedoms], known, solution)


def _influences(poisson: float, mesh: Mesh, workers: int) -> Floats:
    """Return the matrix, with only the influence of the panels on the targets filled in."""
    point, side, length, wanted, _ = mesh.targets
    size = 2 * len(point) + 2
    matrix = np.zeros((size, size), order="F")
    width = 2 * mesh.order

    def fill(first: int, _stop: object = None) -> None:
        some = slice(first, first + _BATCH)
        columns = matrix[:, some.start * width : some.stop * width]
        panels = mesh.panels[some].T, mesh.tips[some], mesh.slips[some]
        _core.rigid_influences(poisson, *panels, mesh.order, point, side, length, wanted, columns)

    if len(mesh.panels) <= _BATCH:
        fill(0)
    else:
        thread_map(fill, range(0, len(mesh.panels), _BATCH), workers, "rigid")
    return matrix


def _strip_loads(case: Case, mesh: Mesh) -> Sources:
    """Return the strip loads as sources, after the mesh's panels with none."""
    meshed = len(mesh.panels)
    panels = np.concatenate([mesh.panels, case.loaded])
    tips = np.zeros(len(panels), np.intc)
    tips[:meshed] = mesh.tips
    strengths = np.zeros((len(panels), mesh.order, 3))
    for panel, load in enumerate(case.strip_loads, meshed):
        strengths[panel, :, NORMAL_FORCE] = -load.pressure
        strengths[panel, :, TANGENTIAL_FORCE] = load.shear
    return Sources(case.soil.poisson, panels, tips, meshed, strengths)
