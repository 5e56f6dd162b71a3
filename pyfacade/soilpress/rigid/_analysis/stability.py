"""Loads that a body with friction cannot hold, because it would lift off, slide or overturn."""

from collections.abc import Iterator

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError
from soilpress._shared.friction import Friction
from soilpress.rigid._analysis.equilibrium import Loading
from soilpress.rigid._analysis.interface import Interface
from soilpress.rigid._model import curves
from soilpress.rigid._model.bodies import LOADS, Body
from soilpress.rigid._model.case import Case


def refuse_unstable_footings(case: Case) -> None:
    for number, body, friction in _footings(case):
        vertical, horizontal = body.vertical_load or 0.0, body.horizontal_load or 0.0
        if vertical <= 0:
            raise InputError(
                f"bodies[{number}] would lift off: its vertical_load is {vertical:g}, "
                "and with Friction only a downward one holds it"
            )
        faults = []
        if horizontal and abs(horizontal) >= friction * vertical:
            faults.append(f"slide: its horizontal_load {_beside(horizontal, friction * vertical)} that friction holds")
        if abs(eccentricity := _eccentricity(body)) >= body.shape.size / 2:
            faults.append(f"overturn: its load's eccentricity {_beside(eccentricity, body.shape.size / 2)} to its edge")
        if faults:
            raise InputError(f"bodies[{number}] would " + "; and it would ".join(faults))


def foci_under_loads(case: Case) -> Floats:
    """Return a focus under each footing's load, so that even a coarse mesh can bear one that is close to the edge."""
    foci = []
    for _, body, _ in _footings(case):
        eccentricity = _eccentricity(body)
        x = body.shape.centre[0] + eccentricity - case.origin
        foci.append((x, 0, body.shape.size / 2 - abs(eccentricity), 0, 1, 0))
    return np.reshape(foci, (-1, 6))


def _footings(case: Case) -> Iterator[tuple[int, Body, float]]:
    """Yield the bodies whose limits statics gives: those on the surface, with friction and a known vertical load."""
    for number, body in enumerate(case.bodies):
        if isinstance(body.interface, Friction) and body.settlement is None:
            is_on_surface = not curves.depths(body.shape.pieces).any() and not body.shape.pieces[:, 4].any()
            if is_on_surface:
                yield number, body, body.interface.coefficient


def _eccentricity(body: Body) -> float:
    """Of the load on the ground, from a footing's middle. It is zero if a prescribed movement leaves it unknown."""
    vertical, horizontal, moment = (getattr(body, name) or 0.0 for name in LOADS)
    x, depth = body.reference or body.shape.centre
    if body.rotation is not None or (body.sway is not None and depth != 0):
        return 0
    return x - body.shape.centre[0] + (moment - horizontal * depth) / vertical


def refuse_unheld(case: Case, loading: Loading, interface: Interface, forces: Floats) -> None:
    """Name the load that the `forces` of a contact in full flight fall furthest short of, if there is one."""
    held = interface.rigid.T @ forces
    may_fly = loading.unknown & interface.rigid.any(axis=0)
    excess = np.where(may_fly, np.abs(loading.applied - held) / loading.sizes, 0)
    worst = excess.argmax()
    if excess[worst] <= 1e-6 * np.abs(forces).sum():
        return
    number, way = divmod(int(worst), 3)
    applied = loading.applied[worst]
    is_buried = curves.outline(case.outlines[number]).imag.min() > 0
    fate = ("slide" if is_buried or applied > held[worst] else "lift out", "slide", "spin" if is_buried else "overturn")
    limit = held[worst] if abs(held[worst]) > 1e-3 * abs(applied) else 0.0
    if abs(applied - limit) < 1e-3 * abs(applied):
        raise InputError(f"bodies[{number}] is on the point of sliding or overturning: the soil barely holds its loads")
    if applied * limit >= 0 and abs(applied) > abs(limit):
        amount = f"{_beside(applied, float(f'{abs(limit):.3g}'))} that the soil holds"
    else:  # as when the soil buoys it up
        amount = f"of {applied:.4g} would have to be {limit:.3g}"
    raise InputError(f"bodies[{number}] would {fate[way]}: its {LOADS[way]} {amount}")


def _beside(value: float, limit: float) -> str:
    if abs(value) < 1.005 * limit:
        return f"of {value:.5g} reaches the {limit:.5g}"
    return f"of {value:.4g} is {f'{abs(value) / limit:.3g} times' if limit else 'more than'} the {limit:.4g}"
