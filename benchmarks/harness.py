"""Time several solvers on the same problem, and check that they agree."""

import ctypes
import gc
import re
import time
import timeit
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

_TURNS = 6


class Entry(NamedTuple):
    name: str
    solve: Callable[[Any], ArrayLike]
    tolerance: float = 1e-8
    """On the job's measure of the difference from its reference."""
    warm_up: bool = True
    """Whether to run once untimed, for imports and compilation."""
    quick: bool = True
    """Whether it is in the quick run."""


class Target(NamedTuple):
    size: int
    fast: str
    slow: str
    least: float


def largest_difference(answer: np.ndarray, reference: np.ndarray) -> float:
    return np.abs(answer - reference).max() / np.abs(reference).max()


@dataclass
class Job:
    name: str
    unit: str
    sizes: Sequence[int]
    quick_size: int
    problem: Callable[[int], Any]
    entries: list[Entry]
    targets: Sequence[Target] = ()
    truth: Callable[[Any], ArrayLike] | None = None
    """The reference; by default the first entry's answer."""
    difference: Callable[[np.ndarray, np.ndarray], float] = largest_difference


class Timing(NamedTuple):
    size: int
    name: str
    seconds: float
    mebibytes: float
    difference: float
    agrees: bool


def run(job: Job, sizes: Sequence[int], patience: float, repeat_for: float) -> Iterator[Timing]:
    """Unless a target needs it, an entry is left out once it may take more than `patience` seconds."""
    last: dict[str, Timing] = {}
    for size in sizes:
        problem, timings = job.problem(size), {}
        reference = np.asarray(job.truth(problem)) if job.truth else None
        for entry in job.entries:
            before = last.get(entry.name)
            needed = entry is job.entries[0] or any((t.size, t.slow) == (size, entry.name) for t in job.targets)
            if before and not needed and before.seconds * (size / before.size) ** 2 > patience:
                continue
            if entry.warm_up and not before:
                entry.solve(problem)
            answer, seconds, mebibytes = _measure(entry, problem)
            reference = answer if reference is None else reference
            difference = float(job.difference(answer, reference))
            timings[entry] = Timing(size, entry.name, seconds, mebibytes, difference, difference <= entry.tolerance)
        # The entries take turns, so that a busy spell on the machine does not fall on one alone.
        for _ in range(_TURNS):
            for entry, timing in timings.items():
                if timing.seconds < repeat_for:
                    repeats = max(int(repeat_for / _TURNS / timing.seconds), 1)
                    best = min(timeit.repeat(partial(entry.solve, problem), number=1, repeat=repeats))
                    timings[entry] = timing._replace(seconds=min(best, timing.seconds))
        last |= {timing.name: timing for timing in timings.values()}
        yield from timings.values()


def _measure(entry: Entry, problem: Any) -> tuple[np.ndarray, float, float]:
    """The answer, the time, and how far resident memory rose."""
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")  # forget the last peak
    resident, start = _memory("VmRSS"), time.perf_counter()
    answer = entry.solve(problem)
    seconds = time.perf_counter() - start
    return np.asarray(answer, dtype=float), seconds, max(_memory("VmHWM") - resident, 0)


def _memory(name: str) -> float:
    return int(re.findall(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024
