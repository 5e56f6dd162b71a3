"""What crosses into the ports' Fortran and back: records, and each run's diagnostics."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from soilpress._shared import checks as check
from soilpress._shared.errors import InputError, SingularMatrixError, warn

Bytes: TypeAlias = NDArray[np.int8]
"""f2py knows neither derived types nor text of unknown length, so it passes their bytes."""

_SINGULAR = 2  # the status, in diagnostics.f90
_LARGEST_INTEGER = 2**31 - 1


def whole(name: str, value: object) -> int:
    """Return an integer that the Fortran can hold. That checks its range."""
    return check.integer(name, value, -_LARGEST_INTEGER, _LARGEST_INTEGER)


def decoded(text: Bytes) -> str:
    return text.tobytes().decode().strip()


def relay(status: int, text: Bytes, length: int, place: str = "", rank: int | None = None) -> None:
    """Issue a run's warnings, and then raise its error. `rank` is that of the user's own matrix, if there is one."""
    said = decoded(text[:length]).replace(" in Python", "")  # which tells a Fortran caller that a cure is not there
    lines = [place + line for line in said.splitlines()]
    for line in lines[:-1] if status else lines:
        warn(line)
    if status == _SINGULAR and rank is not None:
        error = SingularMatrixError(lines[-1])
        error.rank = rank
        raise error
    if status:
        raise InputError(lines[-1])
