"""How closely a mesh follows the edges of zones and the surfaces of lifts, which bend to it near the barrel."""

from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.errors import warn
from soilpress.fill._meshing.wedge import Wedge
from soilpress.fill._model.embankment import Embankment, Zone
from soilpress.fill._model.materials import Hyperbolic
from soilpress.fill._model.mesh import THIN_LIFT, Model
from soilpress.fill._model.topology import Mask, near

_HARMLESS = 0.1
"""An edge's shift, over the culvert's size, times the contrast in stiffness across it. It is worth about 1 %."""
_LIFT_SHIFT = 0.004
"""The most that a lift's surface should move at the barrel of a non-linear model, over the culvert's size."""
_SATURATED = 50
"""Beyond this contrast the stiffer side is as good as rigid."""


class Misfit(NamedTuple):
    name: str
    shifts: Floats
    """How far each triangle reaches past the edge, on the wrong side."""
    serious: Mask
    """Whether that matters to the barrel."""


def zone_misfits(case: Embankment, model: Model) -> list[Misfit]:
    """Return one for each zone, the soft zone and the trench."""
    corners = model.corners()
    centres = corners[:, :3].mean(axis=1)

    def misfit(name: str, depths: Floats, taken: Mask, contrast: float) -> Misfit:
        shifts = _shifts(depths, taken)
        serious = shifts * min(contrast - 1, _SATURATED) > _HARMLESS * (case.culvert_size or case.size)
        return Misfit(f"the edge of {name}", shifts, serious)

    misfits = []
    for number, zone in enumerate(case.zones):
        taken = zone.depth_of(centres) > 0
        misfits.append(misfit(f"zones[{number}]", zone.depth_of(corners), taken, case._contrast(zone)))
    if (pit := case._pit()) and model.pit and case.soft_zone:
        dug = np.isin(np.arange(len(corners)), model.pit.triangles)
        # A thin skin of soil over the crown acts as a tie. With no gap there is none to lose.
        contrast = case._contrast(pit) if case.soft_zone.gap else 1
        misfits.append(misfit("the soft zone", pit.depth_of(corners), dug, contrast))
    if case.trench:
        taken = case._depth_in_native(centres) > 0
        contrast = max(case._contrast(Zone(case.trench.native)), 2)
        misfits.append(misfit("the trench", case._depth_in_native(corners), taken, contrast))
    return misfits


def astray(case: Embankment, model: Model, halvings: int) -> Mask:
    """Return the triangles that should be smaller, to follow an edge or a surface, after so many halvings."""
    serious = [misfit.serious for misfit in zone_misfits(case, model)]
    found = np.any([np.zeros(len(model.triangles), bool), *serious], axis=0)
    # With these it matters just where each lift takes hold of the barrel; but the less, the thinner it is.
    if case.culvert and (model._has_friction() or any(isinstance(soil, Hyperbolic) for soil in model._soils())):
        on_barrel = np.isin(model.triangles, model.barrel).any(axis=1)
        shifted = on_barrel & (_lift_shifts(model) > _LIFT_SHIFT * case.culvert_size)
        is_thin = np.ptp(model.levels, axis=1)[model.lift - 1] < THIN_LIFT * case.culvert_size
        found |= shifted & ~(is_thin & (halvings > 0))
    return np.asarray(found)


def describe(case: Embankment, model: Model, wedge: Wedge | None) -> tuple[str, ...]:
    """Every way in which the model differs from the case. A difference that matters is also a warning."""
    notes = _about_the_base(case, model, wedge)
    if (pit := case._pit()) and len(model.levels) > len(case.surfaces):
        notes.append(f"the soft zone's top, at {pit.top:g}, splits a lift in two")
    misfits = zone_misfits(case, model)
    harmless = np.zeros(len(model.triangles), bool)
    misfits.append(Misfit("a lift's surface", _lift_shifts(model), harmless))

    negligible = max(1e-9 * case.size, 2 * wedge.dip if wedge else 0)
    for name, shifts, serious in misfits:
        if shifts.max() > negligible:
            place = near(model.corners(int(shifts.argmax())))
            notes.append(f"{name} follows the mesh, and is moved by up to {shifts.max():.2g}, {place}")
        if serious.any():
            warn(f"{notes[-1]}. The barrel's forces are in doubt there: try a higher refinement")
    return tuple(notes)


def _about_the_base(case: Embankment, model: Model, wedge: Wedge | None) -> list[str]:
    if wedge and wedge.dip > 0:
        note = f"the pipe touches the base, and is modelled with a film of soil {wedge.film:.2g} thick under it"
        if not case.foundation:
            note += "; on rigid rock it bears along a line, so the pressure at the invert is only a local mean"
        return [note]
    if case.culvert and model.barrel[0, 0] != model.barrel[-1, 2]:
        return ["the culvert's floor is fixed to the rock, so it has no rows, and the walls cannot turn at their feet"]
    return []


def _shifts(depths: Floats, taken: Mask) -> Floats:
    """From how deep each triangle's nodes lie in a region, and whether the triangle was taken to be in it."""
    return np.asarray(np.where(taken, -depths.min(axis=1), depths.max(axis=1)).clip(min=0))


def _lift_shifts(model: Model) -> Floats:
    y = model.corners()[..., 1]
    bottom, top = model.levels[model.lift - 1].T
    beyond = np.maximum(y.max(axis=1) - top, bottom - y.min(axis=1))
    return np.where(model.lift > 0, beyond, 0)
