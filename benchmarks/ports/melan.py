"""Melan's stresses as the thesis prints them, at depth x, y to the side of a line load at depth d.

The normal stresses come as `of_xx` xx + `of_yy` yy, which also gives the strains.
"""


def normal_vertical(x: float, y: float, d: float, a: float, b: float, of_xx: float, of_yy: float) -> float:
    s, u, y2 = x - d, x + d, y * y
    p, q = 1 / (s * s + y2), 1 / (u * u + y2)
    image, total = 4 * x * y2 * q, 0.0
    if of_xx:
        total += of_xx * (
            a * (s * s * s * p * p + u * q * q * (u * u + 2 * d * (x - image))) + b * (s * p + q * (3 * x + d - image))
        )
    if of_yy:
        total += of_yy * (
            a * (s * y2 * p * p + q * q * (s * y2 + 2 * d * u * (d + image))) + b * (q * (x + 3 * d + image) - s * p)
        )
    return total


def normal_horizontal(x: float, y: float, d: float, a: float, b: float, of_xx: float, of_yy: float) -> float:
    s, u, y2 = x - d, x + d, y * y
    p, q = 1 / (s * s + y2), 1 / (u * u + y2)
    q2, dx, total = q * q, d * x, 0.0
    if of_xx:
        total += of_xx * (a * (s * s * p * p + q2 * (s * u - 6 * dx + 8 * dx * y2 * q)) + b * (q - p + 4 * x * u * q2))
    if of_yy:
        total += of_yy * (
            a * (y2 * p * p + q2 * (y2 + 6 * d * d + 8 * dx * (1 + u * u * q))) + b * (p + 3 * q - 4 * x * u * q2)
        )
    return y * total


def shear_vertical(x: float, y: float, d: float, a: float, b: float, scale: float, _: float) -> float:
    s, u, y2 = x - d, x + d, y * y
    p, q = 1 / (s * s + y2), 1 / (u * u + y2)
    q2, dx = q * q, d * x
    return scale * y * (a * (s * s * p * p + q2 * (s * u - 2 * dx + 8 * dx * u * u * q)) + b * (p - q + 4 * x * u * q2))


def shear_horizontal(x: float, y: float, d: float, a: float, b: float, scale: float, _: float) -> float:
    s, u, y2 = x - d, x + d, y * y
    p, q = 1 / (s * s + y2), 1 / (u * u + y2)
    dx = d * x
    return scale * (
        a * (s * y2 * p * p + u * q * q * (2 * dx + y2 - 8 * dx * y2 * q))
        + b * (s * p + q * (3 * x + d - 4 * x * u * u * q))
    )


KERNELS = (normal_vertical, normal_horizontal, shear_vertical, shear_horizontal)
