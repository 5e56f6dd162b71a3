"""The addresses of SciPy's BLAS and LAPACK routines, for the Fortran module `lapack`."""

import ctypes
from functools import cache
from importlib import import_module

import numpy as np
from numpy.typing import NDArray

_ROUTINES = (
    "lapack.dpotrf",
    "blas.dtrsm",
    "blas.dsyrk",
    "blas.dgemm",
    "blas.dtrsv",
    "blas.dgemv",
    "lapack.dgetrf",
    "lapack.dgetrs",
)

_name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
_pointer_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


@cache
def addresses() -> NDArray[np.int64]:
    return np.array([_address(*routine.split(".")) for routine in _ROUTINES], np.int64)


def _address(library: str, routine: str) -> int:
    capsule = import_module(f"scipy.linalg.cython_{library}").__pyx_capi__[routine]
    signature = _name_of(capsule)
    if b"int *" not in signature:
        raise ImportError(f"soilpress needs a SciPy whose {routine} takes 32-bit integers, not {signature.decode()}")
    return int(_pointer_of(capsule, signature))
