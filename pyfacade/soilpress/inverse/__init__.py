"""Earth pressure on a wall or pile from readings of its bending, with error bands.

Depth runs down from the head, EI w'''' = p, and curvature is w''. Any consistent units.
"""

from soilpress.inverse._files import read_readings
from soilpress.inverse._influence import InfluenceFit, from_influence
from soilpress.inverse._plan import Plan, plan
from soilpress.inverse._rankine import Rankine
from soilpress.inverse._readings import Readings
from soilpress.inverse._results import InverseResult
from soilpress.inverse._solve import solve
from soilpress.inverse._wall import Prop, Wall

__all__ = [
    "InfluenceFit",
    "InverseResult",
    "Plan",
    "Prop",
    "Rankine",
    "Readings",
    "Wall",
    "from_influence",
    "plan",
    "read_readings",
    "solve",
]
