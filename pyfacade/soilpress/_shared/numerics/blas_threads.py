"""Keeps the BLAS to one thread while a solver runs.

The solvers' matrices are small, and on those the BLAS's threads spin against each other, against the other BLAS of
NumPy or SciPy, and against those of another process. Work in parallel goes over whole cases instead.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from typing import Any


class _Hold:
    """The setting belongs to the whole process, so the first solver in sets it, and the last one out restores it."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.solvers = 0
        self.settings: list[tuple[Any, int]] = []

    def restore(self) -> None:
        while self.settings:
            library, threads = self.settings.pop()
            library.set_num_threads(threads)

    def after_fork(self) -> None:
        """The threads that held it are not in the child."""
        self.restore()
        self.lock = threading.Lock()
        self.solvers = 0


_hold = _Hold()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_hold.after_fork)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    with _hold.lock:
        if not _hold.solvers:
            _hold.settings = [(library, library.num_threads) for library in _libraries()]
            for library, _ in _hold.settings:
                library.set_num_threads(1)
        _hold.solvers += 1
    try:
        yield
    finally:
        with _hold.lock:
            _hold.solvers = max(_hold.solvers - 1, 0)
            if not _hold.solvers:
                _hold.restore()


@cache
def _libraries() -> Any:
    import_module("scipy.linalg")  # which loads SciPy's own BLAS
    return import_module("threadpoolctl").ThreadpoolController().select(user_api="blas").lib_controllers
