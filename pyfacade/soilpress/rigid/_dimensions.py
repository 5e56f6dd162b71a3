"""The dimension of each input and result, by its name."""

from collections.abc import Mapping

from soilpress._shared.units import dimensions
from soilpress._shared.units.dimensions import Dimension

_GIVEN_LENGTHS = "rock_depth thickness width height radius depth x points reference centre"
_LENGTHS = f"{_GIVEN_LENGTHS} settlement sway length gap contact_length"

DIMENSIONS: dict[str, Dimension] = {
    **dict.fromkeys(_LENGTHS.split(), dimensions.LENGTH),
    **dict.fromkeys(["modulus", "surcharge", "pressure", "shear", "normal"], dimensions.STRESS),
    **dict.fromkeys(["vertical_load", "horizontal_load"], dimensions.FORCE_PER_LENGTH),
    **dict.fromkeys(["tilt", "start", "end"], dimensions.DEGREES),
    "moment": dimensions.MOMENT_PER_LENGTH,
    "rotation": dimensions.RADIANS,
    "unit_weight": dimensions.UNIT_WEIGHT,
}


def dimension_of(name: str, _: Mapping[str, object]) -> Dimension | None:
    return DIMENSIONS.get(name)
