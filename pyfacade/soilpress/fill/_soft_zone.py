"""How far a soft zone is squeezed."""

import numpy as np

from soilpress._shared.results.result import Result, record
from soilpress.fill._analysis.field import Field


@record
class SoftZoneState(Result):
    """Means over the zone's area. Compression is positive."""

    stress: float
    """The vertical one."""
    strain: float
    """The vertical one, on the original thickness."""
    thickness: float
    """What is left of it."""


def soft_zone_state(field: Field, stage: int) -> SoftZoneState | None:
    """Return None unless the refill is in place."""
    schedule = field.schedule
    elements = np.flatnonzero(schedule.refill & schedule.present(stage))
    if not len(elements):
        return None
    areas = schedule.areas(elements)
    stress = field.values(stage, elements, np.full((len(elements), 2), 1 / 3))[1]
    strain = float(np.average(-field.strains(stage, elements)[1], weights=areas)) + 0.0
    original = areas.sum() / np.ptp(schedule.corners(elements)[..., 0])
    return SoftZoneState(float(np.average(stress, weights=areas)), strain, float(original * (1 - strain)))
