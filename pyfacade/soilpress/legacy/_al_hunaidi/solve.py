"""PIPE, CIRFDN, TRIFDN and FLAFDN, from Al-Hunaidi's thesis of 1984."""

from typing import NamedTuple

import numpy as np

from soilpress import _core, imsl
from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, warn
from soilpress._shared.numerics.parallel import worker_count
from soilpress.legacy._al_hunaidi.influence import QUADRATURES, influence_matrices
from soilpress.legacy._al_hunaidi.model import MAX_LENGTH, Problem, as_bytes
from soilpress.legacy._al_hunaidi.results import FootingResult, PipeResult

_PI = 3.14159265  # the listing's


def pipe(
    radius: float,
    depth: float,
    rock_depth: float,
    density: float,
    modulus: float,
    poisson: float,
    segments: int = 20,
    k0: float = 0.5,
    *,
    quadrature: str = "dblin",
    kernel: str = "printed",
    workers: int = 1,
) -> PipeResult:
    """PIPE: contact stress on a weightless, rigid, bonded pipe, which the ground buoys up.

    `depth` is to the centre and `density` is weight per volume. Any consistent units will do, but the
    listing's tolerances are absolute and suit lengths in metres. `segments` is a multiple of 4.
    Displacement is positive downward and stress in compression.

    `quadrature` is "dblin", with the errors of 1984, or "quadpack". `kernel` is "printed", with the
    thesis's one wrong term, or "corrected". `workers` threads give the same bits as one.

    >>> result = pipe(3, 15, 30, 1800, 1.5e6, 0.3, segments=8, quadrature="quadpack", kernel="corrected")
    >>> round(result.displacement, 4)
    -0.0165
    """
    radius = check.positive("radius", radius, MAX_LENGTH)
    density = check.number("density", density, 0)
    k0 = check.number("k0", k0, 0)
    problem = Problem("PIPE", segments, radius, depth, 360, rock_depth, poisson, kernel).checked()

    buoyancy = _PI * radius**2 * density
    contact = _solve(problem, -buoyancy, modulus, quadrature, workers)
    if poisson > 0.499:
        warn(
            "PIPE: with poisson above 0.499 the soil inside the contour can hold any uniform pressure, so "
            'inner_normal and resultant_normal are arbitrary; kernel="corrected" keeps the rest sound'
        )
    at_rest = _core.thesis_at_rest(as_bytes(problem.record()), problem.per_side, density, k0)
    original = _Tractions.halves_of(at_rest)
    return PipeResult(
        program=problem.program,
        inputs={"radius": radius, "depth": problem.depth, "density": density, "k0": k0, **contact.inputs},
        displacement=contact.displacement,
        failed_integrals=contact.failed_integrals,
        outline=contact.outline,
        position=contact.position,
        resultant_normal=contact.resultant.normal,
        resultant_tangential=contact.resultant.tangential,
        outer_normal=contact.outer.normal,
        outer_tangential=contact.outer.tangential,
        inner_normal=contact.inner.normal,
        inner_tangential=contact.inner.tangential,
        original_normal=original.normal,
        original_tangential=original.tangential,
        final_normal=contact.outer.normal + original.normal,
        final_tangential=contact.outer.tangential + original.tangential,
    )


def cirfdn(
    breadth: float,
    depth: float,
    rock_depth: float,
    angle: float,
    load: float,
    modulus: float,
    poisson: float,
    segments: int = 20,
    *,
    quadrature: str = "dblin",
    kernel: str = "printed",
    workers: int = 1,
) -> FootingResult:
    """CIRFDN: a thin, rigid, buried strip footing shaped as an arch of `angle` degrees, up to 180.

    `breadth` is half the width, `depth` is to the edges, and `load` is downward, per unit length.
    `segments` is even. Units, signs and options are those of `pipe`.

    >>> round(cirfdn(1, 3, 10, 120, 30000, 1.5e6, 0.3, segments=8, quadrature="quadpack").displacement, 3)
    0.017
    """
    problem = Problem("CIRFDN", segments, breadth, depth, angle, rock_depth, poisson, kernel).checked()
    return _footing(problem, load, modulus, quadrature, workers)


def trifdn(
    breadth: float,
    depth: float,
    rock_depth: float,
    angle: float,
    load: float,
    modulus: float,
    poisson: float,
    segments: int = 20,
    *,
    quadrature: str = "dblin",
    kernel: str = "printed",
    workers: int = 1,
) -> FootingResult:
    """TRIFDN: as `cirfdn`, for a roof shape whose sides meet at `angle` degrees, below 180.

    >>> round(trifdn(1, 3, 10, 120, 30000, 1.5e6, 0.3).displacement, 6)
    0.016599
    """
    problem = Problem("TRIFDN", segments, breadth, depth, angle, rock_depth, poisson, kernel).checked()
    return _footing(problem, load, modulus, quadrature, workers)


def flafdn(
    breadth: float,
    depth: float,
    rock_depth: float,
    load: float,
    modulus: float,
    poisson: float,
    segments: int = 20,
    *,
    quadrature: str = "dblin",
    kernel: str = "printed",
    workers: int = 1,
) -> FootingResult:
    """FLAFDN: as `cirfdn`, for a flat plate.

    >>> round(flafdn(1, 3, 10, 30000, 1.5e6, 0.3).displacement, 6)
    0.016309
    """
    problem = Problem("FLAFDN", segments, breadth, depth, 180, rock_depth, poisson, kernel).checked()
    return _footing(problem, load, modulus, quadrature, workers)


class _Tractions(NamedTuple):
    normal: Floats
    tangential: Floats

    @classmethod
    def halves_of(cls, vector: Floats) -> "_Tractions":
        """Split one of the Fortran's vectors, in which the normal tractions come first."""
        normal, tangential = np.split(vector, 2)
        return cls(normal, tangential)


class _Contact(NamedTuple):
    """What all four programs find. A footing's outer face is the upper one."""

    inputs: dict[str, float | str]  # those that they all take
    displacement: float
    failed_integrals: int
    outline: Floats
    position: Floats
    resultant: _Tractions
    outer: _Tractions
    inner: _Tractions


def _footing(problem: Problem, load: float, modulus: float, quadrature: str, workers: int) -> FootingResult:
    load = check.number("load", load)
    contact = _solve(problem, load, modulus, quadrature, workers)

    inputs: dict[str, float | str] = {"breadth": problem.breadth, "depth": problem.depth, "load": load}
    if problem.program != "FLAFDN":
        inputs["angle"] = problem.angle
    return FootingResult(
        program=problem.program,
        inputs=inputs | contact.inputs,
        displacement=contact.displacement,
        failed_integrals=contact.failed_integrals,
        outline=contact.outline,
        position=contact.position,
        resultant_normal=contact.resultant.normal,
        resultant_tangential=contact.resultant.tangential,
        lower_normal=contact.inner.normal,
        lower_tangential=contact.inner.tangential,
        upper_normal=contact.outer.normal,
        upper_tangential=contact.outer.tangential,
    )


def _solve(problem: Problem, load: float, modulus: float, quadrature: str, workers: int) -> _Contact:
    """Find the tractions that carry a downward `load` and move every node alike, and share them between the faces."""
    modulus = check.positive("modulus", modulus)
    quadrature = check.choice("quadrature", quadrature, QUADRATURES)
    record = as_bytes(problem.record())
    ends, length = _core.thesis_outline(record, problem.per_side)
    _check_in_soil(problem, top=ends[0, 0])
    _check_segment_length(problem, length)

    influence = influence_matrices(problem, quadrature, worker_count(workers))
    if influence.failed_integrals:
        _warn_of_failures(problem.program, quadrature, influence.failed_integrals)

    # The last equation is that of equilibrium, and the last unknown the displacement times the modulus.
    matrix = _core.thesis_system(record, influence.displacement)
    right_side = np.zeros(problem.segments + 1)
    right_side[-1] = load
    solution, ier = imsl.leqt1f(matrix, right_side)
    if ier:
        raise InputError(f'{problem.program}\'s equations are singular for these sizes; use quadrature="quadpack"')
    resultant = solution[:-1]
    outer, inner = _core.thesis_faces(record, influence.force, resultant)

    is_circular = problem.program in ("PIPE", "CIRFDN")
    spacing = problem.angle / problem.segments if is_circular else length
    return _Contact(
        inputs={
            "rock_depth": problem.rock_depth,
            "modulus": modulus,
            "poisson": problem.poisson,
            "segments": problem.segments,
            "quadrature": quadrature,
            "kernel": problem.kernel,
        },
        displacement=float(solution[-1] / modulus),
        failed_integrals=influence.failed_integrals,
        outline=ends.T,
        position=(np.arange(problem.per_side) + 0.5) * spacing,
        resultant=_Tractions.halves_of(resultant),
        outer=_Tractions.halves_of(outer),
        inner=_Tractions.halves_of(inner),
    )


def _check_in_soil(problem: Problem, top: float) -> None:
    if top <= 0:
        raise InputError(f"depth must exceed {problem.depth - top:g}, or the body reaches above the ground")
    bottom = problem.depth + problem.breadth if problem.program == "PIPE" else problem.depth
    if problem.rock_depth <= bottom:
        raise InputError(f"rock_depth must exceed {bottom:g}, or the body reaches into the rock")


def _check_segment_length(problem: Problem, length: float) -> None:
    size = "radius" if problem.program == "PIPE" else "breadth"
    message = (
        f"{size} and segments give segments only {length:.2g} long, beside the listing's fixed gaps of "
        "1e-6; use a smaller unit of length"
    )
    if length < 1e-5:
        raise InputError(message)
    if length < 1e-3:
        warn(message)


def _warn_of_failures(program: str, quadrature: str, count: int) -> None:
    if quadrature == "dblin":
        warn(f'{program}: {count} integrals failed and count as zero, as in 1984; use quadrature="quadpack"')
    else:
        warn(f"{program}: QUADPACK missed its tolerance in {count} integrals; try a larger unit of length")
