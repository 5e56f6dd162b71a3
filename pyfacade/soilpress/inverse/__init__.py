"""Earth pressure on a wall or pile from readings of its bending, with error bands.

Depth runs down from the head, EI w'''' = p, and curvature is w''. Any consistent units.
"""

from soilpress.inverse._history import History
from soilpress.inverse._influence import InfluenceFit, from_influence
from soilpress.inverse._model.prop import Prop
from soilpress.inverse._model.rankine import Rankine
from soilpress.inverse._model.readings import Readings
from soilpress.inverse._model.section import Section
from soilpress.inverse._model.stage import Stage
from soilpress.inverse._model.wall import Wall
from soilpress.inverse._plan import Plan, plan
from soilpress.inverse._readers.files import read_readings
from soilpress.inverse._results import InverseResult
from soilpress.inverse._solve import solve

__all__ = [
    "History",
    "InfluenceFit",
    "InverseResult",
    "Plan",
    "Prop",
    "Rankine",
    "Readings",
    "Section",
    "Stage",
    "Wall",
    "from_influence",
    "plan",
    "read_readings",
    "solve",
]
