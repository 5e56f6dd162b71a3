"""The warning that an answer lies outside the theory of small strain."""

from collections.abc import Sequence

import numpy as np

from soilpress._shared.errors import SMALL_STRAIN, warn_of_large
from soilpress.rigid._model.case import Case
from soilpress.rigid._results import BodyResult


def warn_of_large_strain(case: Case, bodies: Sequence[BodyResult]) -> None:
    moduli = np.array([layer.modulus for layer in case.soil.layers])
    strains = {"the surcharge": abs(case.surcharge) / moduli.min()}
    for number, load in enumerate(case.strip_loads):
        strains[f"strip_loads[{number}]"] = np.hypot(load.pressure, load.shear) / moduli[0]
    for number, body in enumerate(bodies):
        beside = case.layers[0, 1:].searchsorted(body.depth * (1 + 1e-12 * body.outward[:, 1]))
        at_points = np.hypot(body.normal, body.shear) / moduli[beside]
        strains[f"bodies[{number}]"] = body.length @ at_points / body.length.sum()
    cause = max(strains, key=strains.__getitem__)
    strain = strains[cause]
    rotation = max((abs(body.rotation) for body in bodies), default=0)
    if strain > SMALL_STRAIN:
        warn_of_large(f"{cause} strains the soil by about {strain:.0%}")
    elif rotation > SMALL_STRAIN:
        warn_of_large(f"a body turns by {rotation:.2g} radians")
