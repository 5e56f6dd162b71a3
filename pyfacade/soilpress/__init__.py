"""Soil pressure on structures: four classic papers, revived on a Fortran core."""

from importlib.metadata import version

from soilpress import imsl, legacy, moduli, published, verify
from soilpress._errors import AccuracyWarning, InputError

__version__ = version("soilpress")
__all__ = ["AccuracyWarning", "InputError", "imsl", "legacy", "moduli", "published", "verify"]
