"""The thesis's integrals compiled by Numba, from the pure-Python port's own formulas and rules."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from numba import njit
from numba.extending import register_jitable
from numpy.typing import NDArray

from benchmarks.ports import melan, thesis
from benchmarks.ports import romberg_rules as rules
from benchmarks.ports.romberg_rules import ACCEPT, MAX_DEPTH, MAX_LEVEL, PROBE, REFINE, REVIEW, SPLIT, SPLIT_AS_SMOOTH
from benchmarks.ports.thesis import TOLERANCE, Contour, Term

Array = NDArray[np.float64]
# No checks for division by zero, no counting of references to arrays, and everything inlined.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "forceinline": True}
_FAILED = -1
_RULES = "extend too_big quotient ratio judge romberg aitken review"
for _function in (*melan.KERNELS, thesis.locate, thesis.line_load, *map(vars(rules).get, _RULES.split())):
    register_jitable(**_OPTIONS)(_function)


def _integrator(sample: Callable) -> Callable:
    """`sample(context, start, spacing, out)` fills `out` with the integrand at equal steps."""

    @njit(**_OPTIONS)
    def examine(context: tuple, work: tuple, run: Array, allowance: float, depth: int) -> int:
        samples, table, (start, width, panels, smooth, _) = work[0][depth], work[1], work[2][depth]
        size = abs(width)
        if size <= run[3] or run[4] + size == run[4]:
            return _FAILED
        first, last = samples[0], samples[-1]  # between them, the n midpoints of n panels are samples[n:2n]
        table[1, 1], magnitude = (first + last) / 2, (abs(first) + abs(last)) / 2
        level, n, action, mean, error, limits = 1, 1, REFINE, 0.0, 0.0, (0.0, 0.0, 0.0, 0.0)
        while action == REFINE:
            if n == panels:
                sample(context, start + width / n / 2, width / n, samples[n : 2 * n])
                panels = work[2][depth, 2] = 2 * n
            plain = absolute = 0.0
            for i in range(n, 2 * n):
                plain, absolute = plain + samples[i], absolute + abs(samples[i])
            level, magnitude = level + 1, (magnitude + absolute / n) / 2
            if not magnitude < np.inf:
                return _FAILED
            rules.extend(table, level, (table[level - 1, 1] + plain / n) / 2)
            run[1], n = max(run[1], abs(table[level, 1])), 2 * n
            limits = size, allowance, 10 * magnitude, 10 * size * run[1]
            action, mean, error, column = rules.judge(table, level, limits, smooth > 0)
            if action == REVIEW:
                action, run[2] = rules.review(level, column, depth, error, run[2], limits), error
        if action == PROBE:
            action = ACCEPT
            for t in rules.PROBES:
                sample(context, start + t * width, 0.0, run[5:])
                if not run[5] < np.inf:
                    return _FAILED
                if rules.too_big(max(error, size * abs(run[5] - first - t * (last - first))), limits):
                    action = SPLIT
                    break
        if action == ACCEPT:
            run[0] += width * mean
        elif action == SPLIT_AS_SMOOTH:
            work[2][depth, 3] = 1
        return _FAILED if action != ACCEPT and depth == MAX_DEPTH else action

    @njit(error_model="numpy", _nrt=False)
    def integrate(context: tuple, work: tuple, a: float, b: float, tolerance: float) -> float:
        """Infinite on failure. A row of `stack` is an interval's start, width, panels, smoothness and memory."""
        samples, _, stack, run = work  # run: total, largest mean, last error, least width, scale, a probe
        run[0] = run[1] = run[2] = 0.0
        run[3], run[4] = abs(b - a) / 2**MAX_DEPTH, 10 * max(abs(b - a), abs(a), abs(b))
        sample(context, a, b - a, samples[1, :2])
        samples[1, -1] = samples[1, 1]
        stack[1, 0], stack[1, 1], stack[1, 2], stack[1, 3] = a, b - a, 1, 0
        depth, is_far, allowance = 1, False, tolerance / 2
        while True:
            action = examine(context, work, run, allowance / 2 if is_far else allowance, depth)
            if action == _FAILED:
                return np.inf
            if is_far and action == ACCEPT:  # the near half takes its place
                is_far = False
                stack[depth, 0], stack[depth, 2] = stack[depth + 1, 0], stack[depth + 1, 2]
                for i in range(-1, int(stack[depth, 2])):
                    samples[depth, i] = samples[depth + 1, i]
                continue
            if is_far:  # cover the near half first
                stack[depth, 4] = stack[depth, 3]
                depth, is_far, allowance = depth + 1, False, allowance / 2
                stack[depth, 3] = stack[depth, 4]
                continue
            if action != ACCEPT:
                stack[depth + 1, 4] = stack[depth, 3]
            elif depth == 1:
                return run[0]
            else:
                depth, allowance = depth - 1, allowance * 2
            _halve(samples[depth], samples[depth + 1], stack[depth], stack[depth + 1])
            is_far = True

    return integrate


@njit(**_OPTIONS)
def _halve(far: Array, near: Array, far_place: Array, near_place: Array) -> None:
    near_place[0], near_place[1], near_place[2] = far_place[0], far_place[1] / 2, far_place[2] / 2
    far_place[0], far_place[1], far_place[2] = far_place[0] + near_place[1], near_place[1], near_place[2]
    near[0], near[-1], far[0], n = far[0], far[1], far[1], 1
    while n < far_place[2]:
        for i in range(n, 2 * n):
            near[i], far[i] = far[i + n], far[i + 2 * n]
        n *= 2


@njit(**_OPTIONS)
def _sample_path(context: tuple, start: float, spacing: float, out: Array) -> None:
    kernel, axis, position, offset, constants = context
    x, y, dx, dy = (position, start - offset, 0.0, spacing) if axis else (start, position - offset, spacing, 0.0)
    for i in range(len(out)):
        if kernel == 0:
            out[i] = melan.normal_vertical(x + i * dx, y + i * dy, *constants)
        elif kernel == 1:
            out[i] = melan.normal_horizontal(x + i * dx, y + i * dy, *constants)
        elif kernel == 2:
            out[i] = melan.shear_vertical(x + i * dx, y + i * dy, *constants)
        else:
            out[i] = melan.shear_horizontal(x + i * dx, y + i * dy, *constants)


_inner = _integrator(_sample_path)


@njit(**_OPTIONS)
def _sample_arc(context: tuple, first: float, spacing: float, out: Array) -> None:
    contour, (_, shear, of_xx, of_yy, axis, position, start, end, direction, tangential, side, t1, t2), work = context
    for i in range(len(out)):
        d, offset, strength = thesis.line_load(contour, first + i * spacing, side, direction, tangential)
        constants = d, contour.a, contour.b, strength * of_xx, strength * of_yy
        path = int(2 * shear + direction), axis, position, offset, constants
        out[i] = _inner(path, work, start, end, TOLERANCE / (t2 - t1))


_outer = _integrator(_sample_arc)


@njit(nogil=True, error_model="numpy")
def _integrals(contour: Contour, terms: Array) -> Array:
    outer, inner = [
        (np.zeros((MAX_DEPTH + 2, 2 ** (MAX_LEVEL - 1) + 1)), np.zeros((11, 11)), np.zeros((32, 5)), np.zeros(6))
        for _ in range(2)
    ]
    values = np.zeros(len(terms))
    for k, term in enumerate(terms):
        value = _outer((contour, term, inner), outer, term[-2], term[-1], TOLERANCE)
        values[k] = value if value < np.inf else 0.0
    return values


def quadrature(contour: Contour, terms: list[Term], workers: int = 1) -> list[float]:
    table = np.array([term.path + term[1:] for term in terms], dtype=float)
    with ThreadPoolExecutor(workers) as pool:
        return np.concatenate(list(pool.map(partial(_integrals, contour), np.array_split(table, 32)))).tolist()
