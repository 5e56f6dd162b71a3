"""Threads over the Fortran entries, which release the GIL, and progress on a terminal."""

import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import copy_context
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from soilpress._shared import checks as check
from soilpress._shared.errors import InputError

Item = TypeVar("Item")
Value = TypeVar("Value")


def worker_count(workers: object) -> int:
    """The number of threads meant by `workers`, where -1 is one for each processor."""
    count = check.integer("workers", workers, -1, 1024)
    if count == 0:
        raise InputError("workers must be positive, or -1 for all processors, not 0")
    return count if count > 0 else os.cpu_count() or 1


@contextmanager
def progress(label: str, total: int | None) -> Iterator[Callable[[], object]]:
    """Yield a function to call after each step. A bar appears on a terminal once a second has passed.

    Work of unknown length has a count in its place.
    """
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda: None
        return
    from tqdm import tqdm

    with tqdm(desc=label, total=total, delay=1, leave=False) as bar:
        yield bar.update


def interruptibly(work: Callable[[NDArray[np.intc]], Value]) -> Value:
    """Run `work(stop)` on another thread, so that Ctrl-C is heard. The core must return once `stop[0]` is not zero."""
    stop = np.zeros(1, np.intc)
    with ThreadPoolExecutor(1) as pool:
        try:
            future = pool.submit(work, stop)
            while not wait([future], timeout=0.1).done:  # on Windows, Ctrl-C does not end a wait
                pass
        finally:
            stop[0] = 1
    return future.result()


def thread_map(
    work: Callable[[Item, threading.Event], Value], items: Sequence[Item], workers: int, label: str
) -> list[Value]:
    """`work(item, stop)` for each item, in order. `stop` is set on Ctrl-C or an error in any thread."""
    stop = threading.Event()
    queue = iter(list(enumerate(items)))
    results: dict[int, Value] = {}
    errors: list[BaseException] = []

    def drain(advance: Callable[[], object]) -> None:
        try:
            for index, item in queue:
                if stop.is_set():
                    return
                results[index] = work(item, stop)
                advance()
        except BaseException as error:
            errors.append(error)
            stop.set()

    # The caller works too: a pool would wake it for every item, which costs a tenth of a short run.
    with progress(label, len(items)) as advance:
        count = min(workers, len(items)) - 1  # each warns as the caller would, in a copy of its context
        helpers = [threading.Thread(target=copy_context().run, args=[drain, advance]) for _ in range(count)]
        try:
            for helper in helpers:
                helper.start()
            drain(advance)
            for helper in helpers:
                while helper.is_alive():
                    helper.join(0.1)  # on Windows, Ctrl-C does not end a wait
        finally:
            stop.set()
    if errors:
        raise errors[0]
    return [results[index] for index in range(len(items))]
