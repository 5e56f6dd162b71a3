"""Seeded PSIT decks: irregular, unsymmetric meshes with every feature that the cards can ask for."""

import numpy as np

from soilpress.legacy import Deck, Lift, Pit, Support


def random_deck(seed):
    rng = np.random.default_rng(seed)
    columns, block_rows = rng.integers(3, 8), rng.integers(0, 2)
    tops = block_rows + np.cumsum(rng.integers(1, 3, rng.integers(2, 5)))
    number = np.arange(1, (tops[-1] + 1) * (columns + 1) + 1).reshape(-1, columns + 1)
    x, y = np.meshgrid(np.cumsum(rng.uniform(4, 9, columns + 1)), np.cumsum(rng.uniform(4, 9, tops[-1] + 1)))
    nodes = np.column_stack([(x + rng.uniform(-0.8, 0.8, x.shape)).ravel(), y.ravel()]).round(2)
    elements = []
    for row, column in np.ndindex(tops[-1], columns):
        (a, b), (d, c) = number[row : row + 2, column : column + 2]
        elements += [(a, b, c), (a, c, d)] if rng.random() < 0.5 else [(a, b, d), (b, c, d)]

    supports = [Support(node) for node in number[0]]
    for left, right in number[1:, [0, -1]]:
        supports += [Support(left, 1), Support(right, 2, round(rng.uniform(-2, 2), 2))]
    lifts = []
    for top in tops:
        surface, gap = number[top], rng.integers(1, columns - 1)
        runs = [[(surface[0], surface[-1])], [(surface[0], surface[gap]), (surface[gap + 1], surface[-1])], []]
        lifts.append(
            Lift(
                last_element=2 * columns * top,
                supports=columns + 1 + 2 * top,
                poisson=round(rng.uniform(0, 0.45), 2),
                density=rng.integers(100, 140),
                surface=runs[rng.choice(3, p=[0.5, 0.35, 0.15])],
                elevation=y[top, 0].round(2),
                tolerance=1e-7,
                relaxation=round(rng.uniform(1, 1.8), 2),
                guess=rng.choice([0, -1e-5]),
            )
        )

    pit = None
    if rng.random() < 0.6:
        after, start = rng.integers(1, len(tops) + 1), rng.integers(0, columns - 1)
        top = tops[after - 1]
        dug = 2 * (columns * (top - 1) + start) + np.arange(1, 5)
        pit = Pit(after, dug, number[top - 1 : top + 1, start : start + 3].ravel(), 10, 1.5e5, 1e-3)
    loads = np.where(rng.random(nodes.shape) < 0.05, rng.uniform(-5, 5, nodes.shape).round(1), 0)
    settings = {"block": 2 * columns * block_rows, "renew_from": rng.integers(1, 12), "unbalance_interval": 1}
    modulus = rng.integers(5, 50, len(elements)) * 1e5
    return Deck(nodes, elements, modulus, supports, lifts, pit, title=f" SEED {seed}", loads=loads, **settings)
