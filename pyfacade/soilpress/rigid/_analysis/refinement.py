"""Finer and finer meshes, until the answer settles."""

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, warn
from soilpress.rigid._analysis.equations import respond
from soilpress.rigid._analysis.equilibrium import Balance, loading_of
from soilpress.rigid._analysis.friction import balance_with_friction, foci_of
from soilpress.rigid._analysis.mesh import MAX_CONTACTS, MAX_PANELS, MAX_UNKNOWNS, Mesh, boundary_of, mesh_for
from soilpress.rigid._analysis.stability import foci_under_loads
from soilpress.rigid._model.case import Case

_STEP = 7
"""Each mesh is made for this many times less error than the last."""
FINEST = 1e-11
_SCOUTING = 1e-2
"""The accuracy of a first mesh, which only finds where the contact changes its state."""


def refine(case: Case, tolerance: float, workers: int) -> tuple[Balance, float]:
    """Return the answer on the last mesh, and an estimate of its relative error."""
    if sum(map(len, case.outlines)) > MAX_PANELS:  # before the search for narrow gaps, which tries every pair
        raise _too_large(tolerance)
    boundary = boundary_of(case)
    accuracy = min(tolerance, 1e-3) / _STEP
    coarse = mesh_for(boundary, _STEP * accuracy)
    mesh = mesh_for(boundary, accuracy)
    if coarse is None or mesh is None:
        raise _too_large(tolerance)

    loading = loading_of(case, coarse)

    def solve_on(mesh: Mesh | None, previous: Balance | None) -> Balance:
        if mesh is None:
            raise _too_large(tolerance)
        return balance_with_friction(case, loading, respond(case, mesh, workers), previous)

    if case.frictions:
        try:
            scouted = solve_on(mesh_for(boundary, _SCOUTING, foci_under_loads(case)), None)
        except InputError:  # a body that is close to its limit may be held only by a finer mesh
            scouted = solve_on(mesh_for(boundary, accuracy, foci_under_loads(case)), None)
        answer = solve_on(mesh_for(boundary, _STEP * accuracy, foci_of(case, scouted)), scouted)
        mesh = mesh_for(boundary, accuracy, foci_of(case, answer))
    else:
        answer = solve_on(coarse, None)
    while True:
        previous, answer = answer, solve_on(mesh, answer)
        change = _change(case, loading.sizes, previous, answer)
        unresolved = answer.response.mesh.unresolved
        accuracy /= _STEP
        if change <= max(tolerance, unresolved) or accuracy < FINEST:
            break
        if (mesh := mesh_for(boundary, accuracy, foci_of(case, answer))) is None:
            break

    # Two meshes may agree by chance where a layer or a contact ends within a panel.
    error = max(change, unresolved, 0 if case.is_plain else answer.response.mesh.accuracy)
    if error > tolerance:
        cause = "a corner is too singular" if unresolved >= change else "refinement reached its limit"
        warn(f"the error is about {error:.1g}, over the tolerance of {tolerance:g}: {cause}")
    return answer, error


def _too_large(tolerance: float) -> InputError:
    return InputError(
        f"these bodies need more than the limit of {MAX_UNKNOWNS} unknowns, or of {MAX_CONTACTS} points with "
        f"friction, at the tolerance {tolerance:g}: use a larger tolerance, or fewer bodies or corners"
    )


def _change(case: Case, sizes: Floats, old: Balance, new: Balance) -> float:
    """Return the largest relative change in a stiffness, a movement or a load."""
    # A stiffness is judged against its two diagonal terms; where a body slides freely, against its stiffest.
    diagonal = new.response.stiffness.diagonal() / sizes**2
    stiffest = diagonal.reshape(-1, 3).max(axis=1).repeat(3)
    scale = np.sqrt(np.maximum(diagonal, 1e-3 * stiffest)) * sizes
    stiffness_change = np.abs(new.response.stiffness - old.response.stiffness) / (scale[:, None] * scale)

    # A load counts as the movement that it would cause.
    compliance = 1 / (sizes * stiffest)
    before = np.concatenate([old.movements * sizes, old.loads * compliance, *_under_strip_loads(case, old)])
    after = np.concatenate([new.movements * sizes, new.loads * compliance, *_under_strip_loads(case, new)])
    # Where nothing moves, as in incompressible soil under a surcharge, the yardstick is what might have.
    compressible = sum((bottom - top) / shear for top, bottom, shear in case.layers[:3].T.tolist())
    might_have = [*(new.holding * compliance).tolist(), 1e-3 * case.surcharge * compressible]
    largest = max(map(abs, after.tolist() + might_have))
    movement_change = np.abs(after - before).max() / (largest or 1)
    return float(max(stiffness_change.max(initial=0), movement_change))


def _under_strip_loads(case: Case, answer: Balance) -> list[Floats]:
    """Return the rightward and the downward movements of the middles of the strip loads, if there are any."""
    if not case.strip_loads:
        return []
    middles = np.array([load.x - case.origin for load in case.strip_loads], complex)
    state = answer.sources().state(middles)
    return [state[0], state[1]]
