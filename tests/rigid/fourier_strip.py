"""A smooth strip that stays in contact with layered ground, by another method than the solver's.

The equations of elasticity are integrated up from the rock for each real wavenumber, and the pressure is a Chebyshev
series over the root that it has at each edge.
"""

import numpy as np
from scipy import linalg, special

TERMS = 40


def compliance(layers, k):
    """The settlement under a pressure of cos(k x), times k."""
    held = np.zeros((len(k), 2, 2))  # k times the movements, for the shear and the vertical stress over the modulus
    below = layers[-1].modulus
    for layer in reversed(layers):
        nu = layer.poisson
        shear, ratio = 1 / (2 + 2 * nu), nu / (1 - nu)
        rates = np.array(
            [
                [0, 1, 1 / shear, 0],
                [-ratio, 0, 0, (1 - ratio) / (2 * shear)],
                [2 * shear / (1 - nu), 0, 0, ratio],
                [0, 0, -1, 0],
            ]
        )
        step = linalg.expm(-np.minimum(k * layer.thickness, 20)[:, None, None] / 8 * rates)
        held *= layer.modulus / below
        for _ in range(8):
            state = step[:, :, :2] @ held + step[:, :, 2:]
            held = state[:, :2] @ np.linalg.inv(state[:, 2:])
        below = layer.modulus
    return -held[:, 1, 1] / below


def movements(layers, width, vertical_load, moment):
    half, top = width / 2, layers[0]
    depth = sum(layer.thickness for layer in layers)
    edges = np.append(np.geomspace(1e-5 / depth, 1 / half, 25), np.arange(3, 3 + 16 * half / top.thickness, 2) / half)
    nodes, weights = np.polynomial.legendre.leggauss(10)
    starts, steps = np.append(0, edges[:-1]), np.diff(edges, prepend=0)
    k = (starts[:, None] + steps[:, None] * (1 + nodes) / 2).ravel()
    weights = (steps[:, None] * weights / 2).ravel() / k

    # The top layer's half-space is integrated in closed form. For the first term, so is exp(-k a) times it.
    far = 2 * (1 - top.poisson**2) / top.modulus
    orders = np.arange(TERMS)
    bessel = special.jv(orders[:, None], k * half)
    matrix = (bessel * (compliance(layers, k) - far) * weights) @ bessel.T
    matrix[orders[1:], orders[1:]] += far / (2 * orders[1:])
    cut = 30 / edges[-1]
    matrix[0, 0] += far * (weights @ np.exp(-k * cut) + np.log(2 * cut / half))
    even, odd = (1 / np.linalg.inv(matrix[first::2, first::2])[0, 0] for first in (0, 1))
    return vertical_load * even / np.pi, moment * odd * 4 / (np.pi * half**2)
