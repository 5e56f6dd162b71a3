"""The stress on each face of each body."""

from typing import Any

import numpy as np

from soilpress import _core
from soilpress.rigid._ground import Sources, traction, uniform
from soilpress.rigid._mesh import Case, Mesh
from soilpress.rigid._results import BodyResult
from soilpress.rigid._shapes import Shape

SLIGHT = 2e-3
"""Elastic stress is unbounded at every edge, so tension over less than this share of a body's size goes unremarked."""


def contact(case: Case, mesh: Mesh, sources: Sources, number: int) -> dict[str, Any]:
    """The arrays of a `BodyResult`."""
    body, own = case.bodies[number], np.flatnonzero(mesh.owner[:: mesh.order] == number)
    samples = _core.rigid_sample(sources.panels[own].T, sources.tips[own], sources.strengths[own].T, 3 * mesh.order)
    x, depth, across, down, length, pushing, dragging = samples.reshape(7, -1, order="F")
    normal, buried = across + 1j * down, depth > 0
    # First the stress behind the outline. The soil left inside a closed body stays at rest.
    if body.shape.closed:
        state = uniform(case.soil, 0, depth)
    else:
        state = uniform(case.soil, case.surcharge, depth) + sources.field(x + 1j * depth, -normal)
    behind = traction(state, -normal)
    # On the surface `field` looks from below, whichever way the body was drawn, so there is no jump to add.
    in_front = -behind - (pushing + 1j * dragging) * normal * buried
    front = np.flatnonzero(buried | (down > 0))
    back = np.flatnonzero((buried | (down < 0)) & (not body.shape.closed))[::-1]
    nodes, outward = np.append(front, back), np.append(normal[front], -normal[back])
    local = np.append(in_front[front], behind[back]) / outward
    return {
        "x": x[nodes] + case.layout.origin,
        "depth": depth[nodes],
        "normal": -local.real,
        "shear": local.imag if body.interface == "bonded" else np.zeros(len(nodes)),
        "length": length[nodes],
        "outward": np.column_stack([outward.real, outward.imag]) + 0.0,
    }


def describe_tension(body: BodyResult, shape: Shape) -> str:
    typical = np.average(np.hypot(body.normal, body.shear), weights=body.length)
    tensile = body.normal < -1e-3 * typical
    # A stretch ends where the tension does, or where the contact turns back along the other face.
    turns_back = np.append(True, (body.outward[1:] * body.outward[:-1]).sum(axis=1) < -0.99)
    stretch = np.cumsum(turns_back | (tensile != np.roll(tensile, 1)))
    places = []
    for nodes in (np.flatnonzero(stretch == number) for number in np.unique(stretch[tensile])):
        if body.length[nodes].sum() > SLIGHT * shape.size:
            across, down = body.length[nodes] @ body.outward[nodes]
            face = ("upper", "lower")[int(down > 0)] if abs(down) >= abs(across) else ("left", "right")[int(across > 0)]
            ends = (
                f"({round(body.x[n] / shape.size, 4) * shape.size + 0.0:.4g}, {body.depth[n]:.4g})"
                for n in nodes[[0, -1]]
            )
            places.append(f"the {face} face from (x, depth) = {' to '.join(ends)}")
    return "; ".join(places[:4]) + f"; and {len(places) - 4} more" * (len(places) > 4)
