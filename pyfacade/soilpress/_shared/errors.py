"""The package's errors and warning."""

import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from types import FrameType

from numpy.linalg import LinAlgError

_muted = ContextVar("muted", default=False)
_records: ContextVar[tuple[list[str], ...]] = ContextVar("records", default=())
_held: ContextVar[dict[tuple[str, int], list[str]] | None] = ContextVar("held", default=None)
_subject = ContextVar("subject", default="")
_display: ContextVar[Callable[[str], None] | None] = ContextVar("display", default=None)

SMALL_STRAIN = 0.1
"""The most that a strain, a rotation, or a movement over the size of what moves may be in a linear geometry."""


class InputError(ValueError):
    """An argument or a file is wrong. The message names it."""

    __module__ = "soilpress"


class SingularMatrixError(InputError, LinAlgError):
    """A linear system has no unique solution."""

    __module__ = "soilpress"
    rank: int


class AccuracyWarning(UserWarning):
    """An answer was computed but is in doubt. The message gives the cause."""

    __module__ = "soilpress"


def warn(message: str) -> None:
    """Issue an `AccuracyWarning` that points at the first caller outside the package."""
    records = _records.get()
    if _muted.get() or (records and message in records[-1]):  # a calculation says each thing once
        return
    held = _held.get()
    if held is not None:
        caller = sys._getframe(1)
        held.setdefault((caller.f_code.co_filename, caller.f_lineno), []).append(message)
        return
    for record in records:
        record.append(message)
    if display := _display.get():
        display(_subject.get() + message)
        return
    level = 1
    frame: FrameType | None = sys._getframe()
    # contextlib wraps the solvers that have a decorator.
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("soilpress", "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(_subject.get() + message, AccuracyWarning, stacklevel=level)


def warn_of_large(finding: str) -> None:
    """Warn of a strain or a movement that the theory cannot hold."""
    warn(
        f"{finding}, which is not small, so the theory does not hold. "
        "Look for a slip of units, such as a modulus in MPa among stresses in kPa"
    )


@contextmanager
def recorded() -> Iterator[list[str]]:
    """Yield a list that gathers the text of each warning, which is still issued."""
    record: list[str] = []
    token = _records.set((*_records.get(), record))
    try:
        yield record
    finally:
        _records.reset(token)


@contextmanager
def once_each() -> Iterator[None]:
    """Hold the warnings back, and then give the first from each line of code, with a count of the rest."""
    held: dict[tuple[str, int], list[str]] = {}
    token = _held.set(held)
    try:
        yield
    finally:
        _held.reset(token)
        for first, *rest in held.values():
            warn(f"{first} (and {len(rest)} more like it)" if rest else first)


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Start each warning and each `InputError` with a subject, such as which of many cases it is about."""
    token = _subject.set(f"{subject}: ")
    try:
        yield
    except InputError as error:
        raise type(error)(f"{subject}: {error}") from None
    finally:
        _subject.reset(token)


@contextmanager
def muted() -> Iterator[None]:
    """Silence `warn` where the doubt is reported another way. Unlike a warnings filter, it is thread-safe."""
    token = _muted.set(True)
    try:
        yield
    finally:
        _muted.reset(token)


@contextmanager
def shown_by(display: Callable[[str], None]) -> Iterator[None]:
    """Hand each warning's text to a function, in place of Python's `warnings`, whose settings all threads share."""
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)


@contextmanager
def ignoring_warnings_of(package: str) -> Iterator[None]:
    """Add one filter, and take that one away again.

    `warnings.catch_warnings` puts back the whole list as it found it, which may be another thread's passing one.
    """
    filters: list[object] = warnings.filters  # type: ignore[assignment]
    entry = ("ignore", None, Warning, re.compile(rf"{package}\b"), 0)
    filters.insert(0, entry)
    try:
        yield
    finally:
        with suppress(ValueError):  # the user may have reset them meanwhile
            filters.remove(entry)
