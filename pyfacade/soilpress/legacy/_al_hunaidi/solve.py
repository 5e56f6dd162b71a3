"""PIPE, CIRFDN, TRIFDN and FLAFDN, from Al-Hunaidi's thesis of 1984. The programs are in thesis_programs.f90."""

from dataclasses import fields
from typing import Any, TypeVar

from soilpress import _core
from soilpress._shared import checks as check
from soilpress._shared.errors import warn
from soilpress._shared.numerics.parallel import worker_count
from soilpress.legacy._al_hunaidi.influence import QUADRATURES, influence_factors
from soilpress.legacy._al_hunaidi.model import KERNELS, checked_problem
from soilpress.legacy._al_hunaidi.results import ContactResult, FootingResult, PipeResult
from soilpress.legacy._fortran import relay, whole

AnyResult = TypeVar("AnyResult", bound=ContactResult)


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

    Any consistent units will do, but the listing's tolerances are absolute and suit lengths in metres.

    Parameters
    ----------
    radius : float
        The pipe's outer radius.
    depth : float
        The depth of its centre.
    rock_depth : float
        The depth of the level that settlement is measured from.
    density : float
        The soil's weight per volume.
    modulus : float
        Its Young's modulus.
    poisson : float
        Its Poisson's ratio, from 0 to 0.5.
    segments : int
        The number of segments around the pipe: a multiple of 4, and at most 1000.
    k0 : float
        The coefficient of earth pressure at rest, which enters only the original and final stresses.
    quadrature : {"dblin", "quadpack"}
        The method of 1984, with its errors, or an accurate and slower one.
    kernel : {"printed", "corrected"}
        Whether to keep the thesis's one wrong term.
    workers : int
        The number of threads, or -1 for one a processor. They give the same bits as one.

    Returns
    -------
    PipeResult
        The `displacement`, positive downward, and the stresses on each segment, positive in compression.

    Examples
    --------
    >>> result = pipe(3, 15, 30, 1800, 1.5e6, 0.3, segments=8, quadrature="quadpack", kernel="corrected")
    >>> round(result.displacement, 4)
    -0.0165
    """
    body = {"radius": radius, "depth": depth, "density": density, "k0": k0}
    soil = {"rock_depth": rock_depth, "modulus": modulus, "poisson": poisson}
    return _run(PipeResult, "PIPE", body | soil, segments, quadrature, kernel, workers)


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
    """CIRFDN: a thin, rigid, buried strip footing in the shape of an arch, in the units of `pipe`.

    Parameters
    ----------
    breadth : float
        Half the width.
    depth : float
        The depth of the edges.
    rock_depth : float
        The depth of the level that settlement is measured from.
    angle : float
        The angle that the arch subtends, from 1 to 180 degrees.
    load : float
        The downward load, per unit length.
    modulus : float
        Young's modulus of the soil.
    poisson : float
        Its Poisson's ratio, from 0 to 0.5.
    segments : int
        The number of segments across the footing: even, and at most 1000.
    quadrature : {"dblin", "quadpack"}
        The method of 1984, with its errors, or an accurate and slower one.
    kernel : {"printed", "corrected"}
        Whether to keep the thesis's one wrong term.
    workers : int
        The number of threads, or -1 for one a processor.

    Returns
    -------
    FootingResult
        The `displacement`, positive downward, and the stresses on both faces, positive in compression.

    Examples
    --------
    >>> round(cirfdn(1, 3, 10, 120, 30000, 1.5e6, 0.3, segments=8, quadrature="quadpack").displacement, 3)
    0.017
    """
    body = {"breadth": breadth, "depth": depth, "load": load, "angle": angle}
    soil = {"rock_depth": rock_depth, "modulus": modulus, "poisson": poisson}
    return _run(FootingResult, "CIRFDN", body | soil, segments, quadrature, kernel, workers)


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
    """TRIFDN: a thin, rigid, buried strip footing in the shape of a roof, in the units of `pipe`.

    Parameters
    ----------
    breadth : float
        Half the width.
    depth : float
        The depth of the edges.
    rock_depth : float
        The depth of the level that settlement is measured from.
    angle : float
        The angle between the sides, from 1 to below 180 degrees.
    load : float
        The downward load, per unit length.
    modulus : float
        Young's modulus of the soil.
    poisson : float
        Its Poisson's ratio, from 0 to 0.5.
    segments : int
        The number of segments across the footing: even, and at most 1000.
    quadrature : {"dblin", "quadpack"}
        The method of 1984, with its errors, or an accurate and slower one.
    kernel : {"printed", "corrected"}
        Whether to keep the thesis's one wrong term.
    workers : int
        The number of threads, or -1 for one a processor.

    Returns
    -------
    FootingResult
        The `displacement`, positive downward, and the stresses on both faces, positive in compression.

    Examples
    --------
    >>> round(trifdn(1, 3, 10, 120, 30000, 1.5e6, 0.3).displacement, 6)
    0.016599
    """
    body = {"breadth": breadth, "depth": depth, "load": load, "angle": angle}
    soil = {"rock_depth": rock_depth, "modulus": modulus, "poisson": poisson}
    return _run(FootingResult, "TRIFDN", body | soil, segments, quadrature, kernel, workers)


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
    """FLAFDN: a thin, rigid, buried strip footing that is flat, in the units of `pipe`.

    Parameters
    ----------
    breadth : float
        Half the width.
    depth : float
        The depth of the edges.
    rock_depth : float
        The depth of the level that settlement is measured from.
    load : float
        The downward load, per unit length.
    modulus : float
        Young's modulus of the soil.
    poisson : float
        Its Poisson's ratio, from 0 to 0.5.
    segments : int
        The number of segments across the footing: even, and at most 1000.
    quadrature : {"dblin", "quadpack"}
        The method of 1984, with its errors, or an accurate and slower one.
    kernel : {"printed", "corrected"}
        Whether to keep the thesis's one wrong term.
    workers : int
        The number of threads, or -1 for one a processor.

    Returns
    -------
    FootingResult
        The `displacement`, positive downward, and the stresses on both faces, positive in compression.

    Examples
    --------
    >>> round(flafdn(1, 3, 10, 30000, 1.5e6, 0.3).displacement, 6)
    0.016309
    """
    body = {"breadth": breadth, "depth": depth, "load": load}
    soil = {"rock_depth": rock_depth, "modulus": modulus, "poisson": poisson}
    return _run(FootingResult, "FLAFDN", body | soil, segments, quadrature, kernel, workers)


def _run(
    kind: type[AnyResult],
    program: str,
    numbers: dict[str, float],
    segments: int,
    quadrature: str,
    kernel: str,
    workers: int,
) -> AnyResult:
    numbers = {name: check.number(name, value) for name, value in numbers.items()}
    segments = whole("segments", segments)
    check.choice("quadrature", quadrature, QUADRATURES)
    problem = checked_problem(program, numbers, segments, check.choice("kernel", kernel, KERNELS))

    factors, failures = influence_factors(program, problem, segments, quadrature, worker_count(workers))
    if failures and quadrature == "dblin":
        warn(f'{program}: {failures} integrals failed and count as zero, as in 1984; use quadrature="quadpack"')
    elif failures:
        warn(f"{program}: QUADPACK missed its tolerance in {failures} integrals; try a larger unit of length")
    displacement, outline, columns, *diagnostics = _core.thesis_run(problem, factors)
    relay(*diagnostics)

    inputs: dict[str, float | str] = {**numbers, "segments": segments, "quadrature": quadrature, "kernel": kernel}
    values: tuple[Any, ...] = (program, inputs, displacement, failures, outline.T, *columns.T)
    return kind(*values[: len(fields(kind))])  # a footing has fewer columns than a pipe
