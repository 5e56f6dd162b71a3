"""Soil pressure on structures: four classic papers, revived on a Fortran core."""

from importlib.metadata import version

from soilpress import fill, imsl, inverse, legacy, moduli, published, rigid, verify
from soilpress._shared.errors import AccuracyWarning, InputError, SingularMatrixError
from soilpress._shared.results.soil_state import SoilState

__version__ = version("soilpress")
__all__ = [
    "AccuracyWarning",
    "InputError",
    "SingularMatrixError",
    "SoilState",
    "fill",
    "imsl",
    "inverse",
    "legacy",
    "moduli",
    "published",
    "rigid",
    "verify",
]
