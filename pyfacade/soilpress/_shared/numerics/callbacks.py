"""Python functions that the Fortran can call; see python_calls.f90."""

import ctypes
import math
from collections.abc import Callable, Generator
from typing import Any


class Callbacks:
    """A context that keeps its callbacks alive. An exception in one ends the Fortran's work, and is raised on exit."""

    def __init__(self) -> None:
        self._alive: list[object] = []
        self._raised: list[BaseException] = []

    def address(self, request: type, answer: Callable[[Any], float]) -> int:
        """Return the address at which `answer` is given a pointer to the ctypes type `request`."""
        server = _serve(answer, self._raised)
        next(server)
        function = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.POINTER(request))(server.send)
        self._alive.append(function)
        return ctypes.c_void_p.from_buffer(function).value or 0

    def __enter__(self) -> "Callbacks":
        return self

    def __exit__(self, *_: object) -> None:
        if self._raised:
            raise self._raised[0]


def _serve(answer: Callable[[Any], float], raised: list[BaseException]) -> Generator[float, object, None]:
    # ctypes swallows exceptions. A generator resumes inside its `try`, so unlike a function it also
    # catches a Ctrl-C that arrived while the Fortran was running.
    try:
        request = yield math.nan
        while not raised:
            request = yield float(answer(request))
    except GeneratorExit:
        raise
    except BaseException as error:
        raised.append(error)
    while True:
        yield math.nan  # abandons the work
