"""What cautious Romberg quadrature makes of its table; see docs/quadrature.md.

`table[level][column]` counts from 1, and its row 0 is scratch. `limits` is (the interval's width, its share
of the tolerance, ten times the mean of |f|, the size beside which an error is negligible). The functions
take and return plain numbers, so that Numba can compile them as they are.
"""

from typing import TypeAlias

REFINE, PROBE, SPLIT, SPLIT_AS_SMOOTH, ACCEPT, REVIEW = range(6)
MAX_LEVEL, MAX_DEPTH = 10, 30
PROBES = (0.7142005, 0.3466282, 0.843751, 0.1263305)

Table: TypeAlias = list[list[float]]
Limits: TypeAlias = tuple[float, float, float, float]
Verdict: TypeAlias = tuple[int, float, float, int]  # action, mean of f, error, last column used


def extend(table: Table, level: int, trapezoid: float) -> None:
    row, above, power = table[level], table[level - 1], 4.0
    row[1] = trapezoid
    for k in range(1, level):
        row[k + 1] = row[k] + (row[k] - above[k]) / (power - 1)
        power *= 4


def too_big(error: float, limits: Limits) -> bool:
    return error > limits[1] and limits[3] + error != limits[3]


def quotient(first: float, second: float, third: float, noise: float) -> float:
    later = third - second
    return 0.0 if noise + abs(later) == noise else (second - first) / later


def ratio(table: Table, level: int, k: int, noise: float) -> float:
    return quotient(table[level - 2][k], table[level - 1][k], table[level][k], noise)


def judge(table: Table, level: int, limits: Limits, smooth: bool) -> Verdict:
    width, _, noise, _ = limits
    mean = table[level][1]
    step = abs(mean - table[level - 1][1])
    error = width * step
    if level == 2:
        return PROBE if noise / 10 + step / 10 == noise / 10 else REFINE, mean, error, 0
    q = ratio(table, level, 1, noise)
    if abs(4 - q) <= 0.15:
        return romberg(table, level, limits)
    if q != 0:
        if abs(2 - abs(q)) < 0.01:
            return SPLIT_AS_SMOOTH if too_big(error, limits) else ACCEPT, mean, error, 0
        if level > 3 and abs((q - ratio(table, level - 1, 1, noise)) / q) <= 0.1:
            rate = ratio(table, level, level - 2, noise)
            if q >= 1.1 and rate > 4.5:
                return romberg(table, level, limits)
            if q < 1.1 or rate < 1.1 or abs(rate - ratio(table, level, level - 3, noise)) / q > 0.15:
                return SPLIT, mean, error, 0
            return aitken(table, level, limits, rate, error)
        if level == 3 or (level == 4 and not smooth):
            return REFINE, mean, error, 0
    return SPLIT if too_big(error, limits) else PROBE, mean, error, 0


def romberg(table: Table, level: int, limits: Limits) -> Verdict:
    factor, k = 4.0, 2
    while True:
        error = limits[0] * abs(table[level][k - 1] - table[level - 1][k - 1]) / (factor - 1)
        if not too_big(error, limits):
            return ACCEPT, table[level][k], error, k
        if k == level - 1:
            return REVIEW, 0.0, error, k
        r = ratio(table, level, k, limits[2])
        if r != 0 and r <= factor:
            return REVIEW, 0.0, error, k
        if abs(r / 4 - factor) < 0.1 * factor:
            factor *= 4
        k += 1


def aitken(table: Table, level: int, limits: Limits, rate: float, error: float) -> Verdict:
    mean, factor, regular, singular, k = table[0], rate, 4.0, 2 * rate, 2
    for i in range(2, level + 1):
        mean[i] = table[i][1] + (table[i][1] - table[i - 1][1]) / (factor - 1)
    while True:
        error /= factor - 1
        if not too_big(error, limits):
            return ACCEPT, mean[level], error, k
        k += 1
        if k == level - 1:
            return REVIEW, 0.0, error, k
        if regular < singular:
            factor, regular = regular, 4 * regular
        else:
            factor, singular = singular, 2 * singular
        for i in range(level - 1, level + 1):
            if quotient(mean[i - 2], mean[i - 1], mean[i], limits[2]) < 0.85 * factor:
                return REVIEW, 0.0, error, k
        error = limits[0] * abs(mean[level] - mean[level - 1])
        for i in range(level, k - 1, -1):
            mean[i] += (mean[i] - mean[i - 1]) / (factor - 1)


def review(level: int, column: int, depth: int, error: float, last_error: float, limits: Limits) -> int:
    if level < 5:
        return REFINE
    if level - column > 2 and depth < MAX_DEPTH:
        return SPLIT_AS_SMOOTH
    return SPLIT_AS_SMOOTH if too_big(error / max(last_error / error, 1.1) ** (MAX_LEVEL - level), limits) else REFINE
