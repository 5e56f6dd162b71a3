"""Contact stress on rigid bodies of any shape, on or in an elastic layer over rock, in plane strain.

x runs to the right and depth downward. Rotations, moments and contact shear are clockwise; compression is positive.
Forces are per unit length, in any consistent units.
"""

from soilpress.rigid._model import Body, Soil, StripLoad
from soilpress.rigid._results import BodyResult, RigidResult
from soilpress.rigid._shapes import Shape, arc, box, circle, polyline, strip
from soilpress.rigid._solve import solve

__all__ = [
    "Body",
    "BodyResult",
    "RigidResult",
    "Shape",
    "Soil",
    "StripLoad",
    "arc",
    "box",
    "circle",
    "polyline",
    "solve",
    "strip",
]
