"""Rigid bodies in a layer, by quadratic finite elements in scikit-fem. y is depth."""

from collections.abc import Callable, Sequence

import numpy as np
import skfem
from scipy import sparse, spatial
from scipy.sparse.linalg import splu
from skfem.helpers import ddot, div, sym_grad
from skfem.models.elasticity import lame_parameters, linear_elasticity


def graded(xs: Sequence[float], depths: Sequence[float], corners: np.ndarray, levels: int, reach: float) -> skfem.Mesh:
    """A grid whose triangles are split `levels` times wherever they are within `reach` sizes of a corner."""
    mesh = skfem.MeshTri.init_tensor(np.array(xs, float), np.array(depths, float))
    for _ in range(levels):
        points = mesh.p[:, mesh.t]
        distance = np.linalg.norm(points.mean(axis=1)[:, None] - corners.T[..., None], axis=0).min(axis=0)
        mesh = mesh.refined(np.flatnonzero(distance < reach * np.ptp(points, axis=1).max(axis=0)))
    return mesh


def stiffness_of(mesh: skfem.Mesh, modulus: float, poisson: float) -> tuple[skfem.Basis, sparse.csr_matrix]:
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementTriP2()), intorder=2)
    return basis, linear_elasticity(*lame_parameters(modulus, poisson)).assemble(basis)


def layered_stiffness(mesh: skfem.Mesh, layers: Sequence[Sequence[float]]) -> tuple[skfem.Basis, sparse.csr_matrix]:
    """Each layer is a thickness, a modulus and a Poisson's ratio. No element may cross a boundary."""
    thickness, modulus, poisson = np.transpose(layers)
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementTriP2()), intorder=2)
    layer = np.searchsorted(np.cumsum(thickness), mesh.p[1, mesh.t].mean(axis=0))
    first, second = lame_parameters(modulus[layer, None], poisson[layer, None])

    @skfem.BilinearForm
    def energy(u: np.ndarray, v: np.ndarray, _: object) -> np.ndarray:
        return 2 * second * ddot(sym_grad(u), sym_grad(v)) + first * div(u) * div(v)

    return basis, energy.assemble(basis)


def condensed(matrix: sparse.csr_matrix, held: np.ndarray, movements: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The stiffness for `movements` (columns) of the held freedoms, and the displacements that each causes."""
    free, u = ~held, movements.copy()
    factors = splu(matrix[free][:, free].tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    u[free] = factors.solve(-(matrix @ movements)[free])
    return u.T @ (matrix @ u), u


def plate_settlement(modulus: float, poisson: float, load: float, levels: int = 12, reach: float = 2.5) -> float:
    """Half of a plate 2 wide and 3 deep in a layer 10 deep. The grading is the fastest found that reaches 1e-4."""
    mesh = graded([0, 1, 2, 4, 7, 11, 17, 28, 45], [0, 1, 2, 3, 4, 5, 7, 10], np.array([[1, 3]]), levels, reach)
    basis, matrix = stiffness_of(mesh, modulus, poisson)
    (x, depth), down = basis.doflocs, np.arange(basis.N) % 2 == 1
    plate = (x <= 1) & (depth == 3)
    stiffness, _ = condensed(matrix, plate | (depth == 10) | ((x == 0) & ~down), 1.0 * (plate & down)[:, None])
    return load / 2 / stiffness.item()


def bodies_stiffness(
    basis: skfem.Basis, matrix: sparse.csr_matrix, bodies: Sequence[tuple[Callable, tuple[float, float]]]
) -> tuple[np.ndarray, np.ndarray]:
    """Each body is a reference point, and a test of (x, depth, whether downward) for the freedoms it holds."""
    (x, depth), down = basis.doflocs, np.arange(basis.N) % 2 == 1
    held, columns = depth == depth.max(), []
    for holds, (x0, depth0) in bodies:
        own = holds(x, depth, down)
        held |= own
        columns += [own * down, own * ~down, own * np.where(down, x - x0, depth0 - depth)]
    return condensed(matrix, held, np.column_stack(columns))


def footing_movements(layers: Sequence[Sequence[float]], width: float, loads: Sequence[float]) -> np.ndarray:
    """A bonded footing 3 wide, on boundaries at 1 and 4. The grading is the fastest found that reaches 1e-3."""
    xs = np.array([0, width / 2, 3, 6, 12, 30])
    edges = np.array([[-width / 2, 0], [width / 2, 0]])
    mesh = graded(np.union1d(xs, -xs), np.cumsum([0] + [layer[0] for layer in layers]), edges, levels=8, reach=1.5)
    footing = lambda x, depth, _: (np.abs(x) <= width / 2) & (depth == 0), (0, 0)
    stiffness, _ = bodies_stiffness(*layered_stiffness(mesh, layers), [footing])
    return np.linalg.solve(stiffness, loads)


def around_pipe(depth: float, levels: Sequence[float], sides: int = 160) -> skfem.Mesh:
    """Rings of points about a pipe of unit radius, and rows of them on the surface, the boundaries and the rock."""
    step = 2 * np.pi / sides

    def spacing_at(radius: float) -> float:
        return min(step + 0.15 * (radius - 1), 0.15 * levels[-1])

    points = [1j * depth + np.exp(1j * step * np.arange(sides))]
    radius = 1.0
    while radius < 15 * levels[-1]:
        spacing = spacing_at(radius)
        radius += spacing
        count = round(2 * np.pi * radius / spacing)
        ring = 1j * depth + radius * np.exp(2j * np.pi * np.arange(count) / count)
        is_clear = np.abs(ring.imag[:, None] - levels).min(axis=1) > 0.6 * spacing
        points.append(ring[is_clear & (ring.imag > 0) & (ring.imag < levels[-1])])
    for level in levels:
        xs = [np.sqrt(max(1 - (level - depth) ** 2, 0))]
        while xs[-1] < radius:
            xs.append(xs[-1] + 0.7 * spacing_at(np.hypot(xs[-1], level - depth)))
        points.append(np.union1d(xs, np.negative(xs)) + 1j * level)
    plane = np.unique(np.concatenate(points).round(12)).view(float).reshape(-1, 2)
    return skfem.MeshTri(plane.T.copy(), spatial.Delaunay(plane).simplices.T.copy())
