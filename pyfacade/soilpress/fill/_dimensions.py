"""The dimension of each input and result, by its name."""

from collections.abc import Mapping

from soilpress._shared.units import dimensions
from soilpress._shared.units.dimensions import Columns, Dimension

_LENGTHS = (
    "height width lifts radius centre_height base_height span rise thickness gap depth left right bottom top levels "
    "x y length ux uy vertical_change horizontal_change"
)

DIMENSIONS: dict[str, Dimension] = {
    **dict.fromkeys(_LENGTHS.split(), dimensions.LENGTH),
    **dict.fromkeys(["modulus", "cohesion", "atmosphere", "pressure", "normal", "shear"], dimensions.STRESS),
    **dict.fromkeys(["crown", "springline"], dimensions.STRESS),
    **dict.fromkeys(["weight", "thrust", "wall_shear"], dimensions.FORCE_PER_LENGTH),
    **dict.fromkeys(["phi0", "delta_phi", "angle"], dimensions.DEGREES),
    "moment": dimensions.MOMENT_PER_LENGTH,
    "inertia": dimensions.INERTIA_PER_LENGTH,
    "unit_weight": dimensions.UNIT_WEIGHT,
}


def dimension_of(name: str, beside: Mapping[str, object]) -> Columns | None:
    if name == "curve":
        return dimensions.NUMBER, dimensions.STRESS
    if name == "lifts" and not isinstance(beside[name], list):  # their number
        return None
    return DIMENSIONS.get(name)
