"""The dimension of each input and result, by its name."""

from collections.abc import Mapping

from soilpress._shared.units import dimensions
from soilpress._shared.units.dimensions import Columns, Dimension

_LENGTHS = "length depth depth_error props unloaded jumps kinks offset stick_up ground dig_level deflection"

DIMENSIONS: dict[str, Dimension] = {
    **dict.fromkeys(_LENGTHS.split(), dimensions.LENGTH),
    **dict.fromkeys(["force", "shear", "shear_stiffness", "axial_load"], dimensions.FORCE_PER_LENGTH),
    **dict.fromkeys(["moment", "head_moment", "toe_moment"], dimensions.MOMENT_PER_LENGTH),
    "pressure": dimensions.BEAM_PRESSURE,
    **dict.fromkeys(["stiffness", "cracked"], dimensions.BENDING_STIFFNESS),
    "curvature": dimensions.CURVATURE,
    "slope": dimensions.NUMBER,
    "strain": dimensions.NUMBER,
    "friction_angle": dimensions.DEGREES,
    "surcharge": dimensions.BEAM_PRESSURE,
    "unit_weight": Dimension("a weight per volume", force=1, length=-2, per_length=True),
}
_PAIRS = {
    "stiffness": (dimensions.LENGTH, dimensions.BENDING_STIFFNESS),
    "loads": (dimensions.LENGTH, dimensions.FORCE_PER_LENGTH),
    "known_pressure": (dimensions.LENGTH, dimensions.BEAM_PRESSURE),
}


def dimension_of(name: str, beside: Mapping[str, object]) -> Columns | None:
    """Readings are in the unit of their kind, and a prop's noise in that of its force."""
    if name == "curve" or (name == "opposite" and "curve" in beside):
        return dimensions.CURVATURE, dimensions.MOMENT_PER_LENGTH
    if name in ("values", "opposite", "noise"):
        return DIMENSIONS.get(str(beside.get("kind", "force")))
    if name in ("depths", "depth_step") and "depth_unit" not in beside:
        return dimensions.LENGTH
    return _PAIRS.get(name) or DIMENSIONS.get(name)
