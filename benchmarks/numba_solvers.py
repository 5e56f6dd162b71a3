"""PSIT's relaxation and Gauss elimination, compiled by Numba."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from benchmarks.ports.psit import Row

Array = NDArray[np.float64]


def relax(
    rows: list[Row], x_load: list[float], y_load: list[float], u: list[float], v: list[float], *limits: float
) -> int:
    """Takes the place of the pure-Python port's `relax`."""
    nodes, free, flexibility, neighbours = zip(*rows, strict=True)
    links = np.array([link for row in neighbours for link in row])
    ends, moved = np.cumsum([0, *map(len, neighbours)]), np.array([u, v]).T.copy()
    mesh = np.array(nodes), np.array(free), np.array(flexibility), ends, links[:, 0].astype(int), links[:, 1:].copy()
    cycles = _relax(mesh, np.array([x_load, y_load]).T.copy(), moved, *limits)
    u[:], v[:] = moved.T.tolist()
    return cycles


@njit(error_model="numpy")
def _relax(mesh: tuple, loads: Array, u: Array, factor: float, tolerance: float, limit: int) -> int:
    nodes, free, f, ends, other, k = mesh
    for cycle in range(1, limit + 1):
        force, unbalance = loads.copy(), 0.0
        for i, n in enumerate(nodes):
            x, y = force[n, 0], force[n, 1]
            for j in range(ends[i], ends[i + 1]):
                x = x - k[j, 0] * u[other[j], 0] - k[j, 1] * u[other[j], 1]
                y = y - k[j, 2] * u[other[j], 0] - k[j, 3] * u[other[j], 1]
            du, dv = f[i, 0] * x - u[n, 0] + f[i, 1] * y, f[i, 2] * x - u[n, 1] + f[i, 3] * y
            x, y = u[n, 0] + factor * du, u[n, 1] + factor * dv
            u[n, 0], u[n, 1] = x, y
            if free[i]:
                unbalance += abs(du / f[i, 0]) + abs(dv / f[i, 3])
            for j in range(ends[i], ends[i + 1]):
                force[other[j], 0] -= k[j, 0] * x + k[j, 2] * y
                force[other[j], 1] -= k[j, 1] * x + k[j, 3] * y
        if unbalance <= tolerance:
            return cycle
    return limit


@njit(error_model="numpy")
def gauss(matrix: Array, sides: Array) -> Array:
    a, b, n = matrix.copy(), sides.copy(), len(sides)
    unknown = np.arange(n)
    for k in range(n):
        column = k
        while True:
            row = k + np.abs(a[k:, column]).argmax()
            best = k + np.abs(a[row, k:]).argmax()
            if abs(a[row, best]) <= abs(a[row, column]):
                break
            column = best
        b[k], b[row], unknown[k], unknown[column] = b[row], b[k], unknown[column], unknown[k]
        for j in range(n):
            a[k, j], a[row, j] = a[row, j], a[k, j]
        for i in range(n):
            a[i, k], a[i, column] = a[i, column], a[i, k]
        above = a[k, k + 1 :]
        for i in range(k + 1, n):
            factor, line = a[i, k] / a[k, k], a[i, k + 1 :]
            for j in range(len(line)):
                line[j] -= factor * above[j]
            b[i] -= factor * b[k]
    x = np.empty(n)
    for k in range(n - 1, -1, -1):
        for j in range(k + 1, n):
            b[k] -= a[k, j] * b[j]
        x[unknown[k]] = b[k] = b[k] / a[k, k]
    return x
