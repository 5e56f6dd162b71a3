"""A result as text."""

from typing import TYPE_CHECKING

import numpy as np

from soilpress._shared.command_line.calculation_case import heading
from soilpress._shared.command_line.commands import by_column, four_digits, table
from soilpress._shared.friction import STATE_NAMES
from soilpress._shared.results.calculation import Headline
from soilpress.rigid._dimensions import DIMENSIONS
from soilpress.rigid._faces import clear_of_edges
from soilpress.rigid._model.bodies import LOADS, MOVEMENTS

if TYPE_CHECKING:
    from soilpress.rigid._results import BodyResult, RigidResult

_SAMPLES = 12


def printout(result: "RigidResult") -> str:
    lines = [*heading(result), *map(str, headlines(result))]
    rows = [
        {"body": number} | {name: getattr(body, name) for name in MOVEMENTS + LOADS}
        for number, body in enumerate(result.bodies)
    ]
    if rows:
        lines += ["", table(by_column(rows))]
    for number, body in enumerate(result.bodies):
        lines += ["", f"Contact stress on body {number}, clockwise round it:", table(sampled_contact(body))]
    lines += ["", "Positive is down, right and clockwise; and compression."]
    lines.append(f"Estimated relative error {result.error:.1e}, with {result.unknowns} unknowns.")
    return "\n".join(lines).lstrip("\n")


def headlines(result: "RigidResult") -> list[Headline]:
    """Return each body's settlement and contact pressure."""
    length, stress = (result.units.of(DIMENSIONS[name]) for name in ("settlement", "normal"))
    found = []
    for number, (body, given) in enumerate(zip(result.bodies, result._case.bodies, strict=True)):
        found.append(Headline(f"Body {number}: settlement", f"{body.settlement:.4g}", length))
        if number in result._case.frictions:
            touching = f"{body.contact_length:.3g}"
            found.append(Headline(f"Body {number}: length in contact", touching, length, _shares_of_states(body)))
        if given.shape.closed or not body.depth.any():  # on a buried plate it would mix the two faces
            mean = body.normal @ body.length / (body.length[body.contact != "parted"].sum() or 1)
            found.append(Headline(f"Body {number}: mean contact pressure", f"{mean:.4g}", stress))
        clear = clear_of_edges(body)
        peak = np.where(clear, body.normal, -np.inf).argmax()
        x = four_digits([body.x[peak]], 1e-9 * given.shape.size)[0]
        place = f"at x = {x:g}, depth {body.depth[peak]:.4g}"
        if not clear.all():
            place += ", apart from edges and corners, where it has no bound"
        found.append(Headline(f"Body {number}: largest contact pressure", f"{body.normal[peak]:.4g}", stress, place))
    return found


def _shares_of_states(body: "BodyResult") -> str:
    stick, slip, parted = (np.average(body.contact == name, weights=body.length) for name in STATE_NAMES)
    return f"as {stick:.0%} of the whole sticks, {slip:.0%} slips and {parted:.0%} has parted"


def sampled_contact(body: "BodyResult") -> dict[str, list[float]]:
    """Return the contact stress at the points, clear of edges, nearest to the middles of equal parts of the contact."""
    along = np.cumsum(body.length) - body.length / 2
    middles = (np.arange(_SAMPLES) + 0.5) / _SAMPLES * body.length.sum()
    distances = np.where(clear_of_edges(body), np.abs(along - middles[:, None]), np.inf)
    points = np.unique(distances.argmin(axis=1))
    stress = float(np.abs(body.normal[points]).max())
    scales = {"x": body.length.sum(), "depth": body.length.sum(), "normal": stress, "shear": stress}
    return {name: four_digits(getattr(body, name)[points], 1e-9 * scale) for name, scale in scales.items()}
