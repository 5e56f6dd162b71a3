"""Gauss elimination with rook pivoting."""

from operator import mul


def gauss(a: list[list[float]], b: list[float]) -> list[float]:
    n = len(b)
    rows, unknown = [[*row, side] for row, side in zip(a, b, strict=True)], list(range(n))
    for k in range(n):
        column = k
        while True:
            row = max(range(k, n), key=lambda i: abs(rows[i][column]))
            best = max(range(k, n), key=lambda j: abs(rows[row][j]))
            if abs(rows[row][best]) <= abs(rows[row][column]):
                break
            column = best
        rows[k], rows[row] = rows[row], rows[k]
        for line in (unknown, *rows):
            line[k], line[column] = line[column], line[k]
        pivot, rest = rows[k][k], rows[k][k + 1 :]
        for line in rows[k + 1 :]:
            factor = line[k] / pivot
            line[k + 1 :] = [value - factor * above for value, above in zip(line[k + 1 :], rest, strict=False)]
    x = [0.0] * n
    for k in reversed(range(n)):
        x[k] = (rows[k][n] - sum(map(mul, rows[k][k + 1 : n], x[k + 1 :]))) / rows[k][k]
    return [value for _, value in sorted(zip(unknown, x, strict=True))]
