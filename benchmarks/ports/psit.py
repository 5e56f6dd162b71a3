"""PSIT, for a deck as `Deck.to_dict()` gives it. Nodes and elements count from 0 here."""

from collections.abc import Callable
from operator import mul
from typing import Any, TypeAlias

Block: TypeAlias = list[float]  # xx, xy, yx, yy
Row: TypeAlias = tuple[int, bool, Block, list[tuple[int, float, float, float, float]]]
"""A node that can move, whether it is free of supports, its flexibility, and the blocks of its later neighbours."""
Relax: TypeAlias = Callable[[list[Row], list[float], list[float], list[float], list[float], float, float, int], int]


def relax(
    rows: list[Row],
    x_load: list[float],
    y_load: list[float],
    u: list[float],
    v: list[float],
    factor: float,
    tolerance: float,
    limit: int,
) -> int:
    """Block Gauss-Seidel with over-relaxation. Returns the number of cycles."""
    for cycle in range(1, limit + 1):
        x_force, y_force, unbalance = x_load[:], y_load[:], 0.0
        for node, free, (fxx, fxy, fyx, fyy), neighbours in rows:
            x, y = x_force[node], y_force[node]
            for other, xx, xy, yx, yy in neighbours:
                x = x - xx * u[other] - xy * v[other]
                y = y - yx * u[other] - yy * v[other]
            du, dv = fxx * x - u[node] + fxy * y, fyx * x - v[node] + fyy * y
            x, y = u[node], v[node] = u[node] + factor * du, v[node] + factor * dv
            if free:
                unbalance = unbalance + abs(du / fxx) + abs(dv / fyy)
            for other, xx, xy, yx, yy in neighbours:
                x_force[other] -= xx * x + yx * y
                y_force[other] -= xy * x + yy * y
        if unbalance <= tolerance:
            return cycle
    return limit


class Triangle:
    def __init__(self, nodes: list[int], points: list[list[float]], modulus: float, poisson: float) -> None:
        (x0, y0), (x1, y1), (x2, y2) = (points[node] for node in nodes)
        xj, yj, xk, yk = x1 - x0, y1 - y0, x2 - x0, y2 - y0
        self.nodes, self.modulus, self.poisson = nodes, modulus, poisson
        self.area, self.level = (xj * yk - xk * yj) / 2, (y0 + y1 + y2) / 3
        self.dx, self.dy = (yj - yk, yk, -yj), (xk - xj, -xk, xj)  # gradients, times twice the area
        self.total, self.unit_stress = [0.0] * 3, [0.0, -1.0, 0.0]

    def add_stiffness(self, matrix: dict[int, dict[int, Block]]) -> None:
        direct = self.modulus / 4 / ((1 - self.poisson**2) * self.area)
        cross, shear = direct * self.poisson, direct * (1 - self.poisson) / 2
        for row, bi, ci in zip(self.nodes, self.dx, self.dy, strict=True):
            blocks = matrix.setdefault(row, {row: [0.0] * 4})
            for column, bj, cj in zip(self.nodes, self.dx, self.dy, strict=True):
                if column >= row:
                    block = blocks.setdefault(column, [0.0] * 4)
                    block[0] += direct * bi * bj + shear * ci * cj
                    block[1] += cross * bi * cj + shear * ci * bj
                    block[2] += cross * ci * bj + shear * bi * cj
                    block[3] += direct * ci * cj + shear * bi * bj

    def stress(self, u: list[float], v: list[float]) -> list[float]:
        us, vs = [u[node] for node in self.nodes], [v[node] for node in self.nodes]
        xx, yy = sum(map(mul, self.dx, us)), sum(map(mul, self.dy, vs))
        shear = sum(map(mul, self.dy + self.dx, us + vs))
        scale = self.modulus / ((1 - self.poisson**2) * 2 * self.area)
        return [
            scale * (xx + self.poisson * yy),
            scale * (yy + self.poisson * xx),
            scale * shear * (1 - self.poisson) / 2,
        ]


class Fill:
    def __init__(self, deck: dict[str, Any], relax: Relax) -> None:
        self.deck, self.relax = deck, relax
        self.x_load, self.y_load = map(list, zip(*deck["loads"], strict=True))
        self.u, self.v = map(list, zip(*deck["guesses"], strict=True))
        self.triangles: list[Triangle] = []
        self.cycles: list[int] = []

    def add_lift(self, lift: dict[str, Any], last_surface: float) -> None:
        deck, old = self.deck, len(self.triangles)
        for corners, modulus in zip(deck["elements"][old : lift["last_element"]], deck["modulus"][old:], strict=False):
            self.triangles.append(Triangle([node - 1 for node in corners], deck["nodes"], modulus, lift["poisson"]))
        if not lift["surface"]:
            self.add_weight(self.triangles[old:], lift["density"])
            for triangle in self.triangles[old:]:
                triangle.unit_stress = [0.0] * 3
            self.add_stresses(lift, lambda node: lift["guess"])
            return
        for first, last in lift["surface"]:
            for node in range(first - 1, last - 1):
                share = abs(deck["nodes"][node + 1][0] - deck["nodes"][node][0]) / 2
                self.y_load[node] -= share
                self.y_load[node + 1] -= share
        self.solve(lift, lambda node: lift["guess"])
        for number, triangle in enumerate(self.triangles[deck["block"] :], deck["block"]):
            weight = (lift["elevation"] - (last_surface if number < old else triangle.level)) * lift["density"] / 2
            before, triangle.unit_stress = triangle.unit_stress, triangle.stress(self.u, self.v)
            ends = zip(triangle.total, before, triangle.unit_stress, strict=True)
            triangle.total = [total + (a + b) * weight for total, a, b in ends]

    def dig_and_refill(self, lift: dict[str, Any], pit: dict[str, Any]) -> None:
        dug = [self.triangles[number - 1] for number in pit["elements"]]
        for triangle in dug:
            triangle.modulus, (xx, yy, xy) = 0.0, triangle.total
            for node, b, c in zip(triangle.nodes, triangle.dx, triangle.dy, strict=True):
                if node + 1 in pit["nodes"]:
                    self.x_load[node] = self.x_load[node] + b * xx / 2 + c * xy / 2
                    self.y_load[node] = (
                        self.y_load[node] + triangle.area * lift["density"] / 3 + c * yy / 2 + b * xy / 2
                    )
        self.add_stresses(lift, lambda node: pit["guess"])
        for triangle in dug:
            triangle.modulus = pit["modulus"]
        self.add_weight(dug if lift["surface"] else self.triangles[: len(dug)], pit["density"])
        self.add_stresses(lift, lambda node: -self.v[node])
        for node in range(self.deck["renew_from"]):
            self.u[node] = self.v[node] = 0.0

    def add_weight(self, triangles: list[Triangle], density: float) -> None:
        for triangle in triangles:
            for node in triangle.nodes:
                self.y_load[node] -= triangle.area * density / 3

    def add_stresses(self, lift: dict[str, Any], guess: Callable[[int], float]) -> None:
        self.solve(lift, guess)
        for triangle in self.triangles[self.deck["block"] :]:
            triangle.total = [a + b for a, b in zip(triangle.total, triangle.stress(self.u, self.v), strict=True)]

    def solve(self, lift: dict[str, Any], guess: Callable[[int], float]) -> None:
        matrix: dict[int, dict[int, Block]] = {}
        for triangle in self.triangles:
            triangle.add_stiffness(matrix)
        for node in sorted(matrix)[self.deck["renew_from"] - 1 :]:
            self.u[node], self.v[node] = 0.0, guess(node)
        supports = {support["node"] - 1: support for support in self.deck["supports"][: lift["supports"]]}
        rows: list[Row] = []
        for node in sorted(matrix):
            if any(flexibility := self.flexibility(node, matrix[node].pop(node), supports.get(node))):
                rows.append((node, node not in supports, flexibility, [(n, *k) for n, k in matrix[node].items()]))
        settings = lift["relaxation"], lift["tolerance"], max(self.deck["cycle_limit"], 1)
        self.cycles.append(self.relax(rows, self.x_load, self.y_load, self.u, self.v, *settings))
        for node in matrix:
            self.x_load[node] = self.y_load[node] = 0.0

    def flexibility(self, node: int, stiffness: Block, support: dict[str, Any] | None) -> Block:
        kxx, kxy, kyx, kyy = stiffness
        determinant = kxx * kyy - kxy * kyx
        xx, xy, yx, yy = (k / determinant if determinant else 0.0 for k in (kyy, -kxy, -kyx, kxx))
        if support is None:
            return [xx, xy, yx, yy]
        if support["kind"] == 0 or not determinant:
            self.u[node] = self.v[node] = 0.0
            return [0.0] * 4
        if support["kind"] == 1:
            self.u[node] = 0.0
            return [0.0, 0.0, 0.0, yy - yx * xy / xx]
        self.v[node], slope = 0.0, support["slope"]
        c = (xx * slope - xy) / (yx * slope - yy)
        xx, xy = (xx - c * yx) / (1 - c * slope), (xy - c * yy) / (1 - c * slope)
        return [xx, xy, xx * slope, xy * slope]


def psit(deck: dict[str, Any], relax: Relax = relax) -> tuple[list[list[float]], list[int]]:
    """The total stresses, and the cycles of each solve."""
    fill, surface = Fill(deck, relax), 0.0
    for number, lift in enumerate(deck["lifts"], 1):
        fill.add_lift(lift, surface)
        surface = lift["elevation"]
        if deck["pit"] and deck["pit"]["after_lift"] == number:
            fill.dig_and_refill(lift, deck["pit"])
    return [triangle.total for triangle in fill.triangles[deck["block"] :]], fill.cycles
