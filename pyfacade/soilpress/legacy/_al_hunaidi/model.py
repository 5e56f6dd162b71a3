"""What the thesis's programs are asked, as the record that carries it into the Fortran."""

import numpy as np

from soilpress import _core
from soilpress.legacy._fortran import Bytes, relay

PROGRAMS = ("PIPE", "CIRFDN", "TRIFDN", "FLAFDN")  # contours.f90 counts them from 1
KERNELS = ("printed", "corrected")

# The type `thesis_problem` of thesis_problems.f90, which explains the fields.
_REALS = ("breadth", "depth", "rock_depth", "angle", "load", "modulus", "poisson", "density", "k0")
PROBLEM = np.dtype(
    [("program", np.intc), ("segments", np.intc), *((name, np.double) for name in _REALS), ("corrected", np.bool_)],
    align=True,
)


def checked_problem(program: str, numbers: dict[str, float], segments: int, kernel: str) -> Bytes:
    """Return the record, or raise `InputError`. A pipe is an arc of 360 degrees whose breadth is its radius."""
    problem = np.zeros(1, PROBLEM)
    problem["program"] = PROGRAMS.index(program) + 1
    problem["segments"] = segments
    problem["angle"] = 360 if program == "PIPE" else 180
    problem["corrected"] = kernel == "corrected"
    for name, value in numbers.items():
        problem["breadth" if name == "radius" else name] = value
    status, text, length = _core.thesis_check(problem.view(np.int8))
    if status:  # the run itself gives the warnings
        relay(status, text, length)
    return problem.view(np.int8)
