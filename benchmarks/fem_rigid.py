"""Rigid bodies in a layer, by quadratic finite elements in scikit-fem. y is depth."""

from collections.abc import Callable, Sequence

import numpy as np
import skfem
from scipy import sparse
from scipy.sparse.linalg import splu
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
