"""A fill solved lift by lift in scikit-fem. It takes soilpress's mesh and materials, and nothing else of it."""

from collections.abc import Callable

import numpy as np
import skfem
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem.helpers import ddot, sym_grad, trace
from skfem.models.elasticity import lame_parameters

from soilpress import fill

ELEMENT = skfem.ElementVector(skfem.ElementTriP2())


@skfem.BilinearForm
def _elastic(u: object, v: object, w: object) -> np.ndarray:
    strain, virtual = sym_grad(u), sym_grad(v)
    return 2 * w.shear * ddot(strain, virtual) + w.lame * trace(strain) * trace(virtual)


@skfem.LinearForm
def _gravity(v: object, w: object) -> np.ndarray:
    return -w.weight * v[1]


class Fill:
    """With a rigid, bonded and weightless culvert clear of the rock, or none; and supports along x or y."""

    def __init__(self, model: fill.Model) -> None:
        self.model = model
        self.mesh = skfem.MeshTri2(np.ascontiguousarray(model.nodes.T), np.ascontiguousarray(model.triangles.T))
        self.dofs = skfem.Dofs(self.mesh, ELEMENT)
        node = np.empty(self.dofs.N, int)
        node[self.dofs.element_dofs] = np.repeat(model.triangles.T, 2, axis=0)
        axis = np.arange(self.dofs.N) % 2
        self.fixed = np.isin(2 * node + axis, 2 * model.held + np.abs(model.directions).argmax(axis=1))
        self.on_barrel, (x, y) = np.isin(node, model.barrel), model.nodes[node].T
        self.rigid = np.column_stack([axis == 0, axis == 1, np.where(axis, x, -y)]) * self.on_barrel[:, None]
        self.matrix, self.u = sparse.csr_matrix((self.dofs.N,) * 2), np.zeros(self.dofs.N)
        self.in_place = np.zeros(len(model.triangles), bool)
        # By triangle: the properties, and the displacements at which it was free of stress.
        self.properties = np.array([_row(material) for material in model.materials])[model.material]
        self.unstrained = np.zeros(self.dofs.element_dofs.shape)
        self.pit_matrix, self.pit_force = sparse.csr_matrix(self.matrix.shape), np.zeros(self.dofs.N)

    def build(self) -> "Fill":
        model, pit = self.model, self.model.pit
        dug = np.isin(np.arange(len(model.triangles)), pit.triangles if pit else [])
        for lift in range(1, len(model.levels) + 1):
            new = np.maximum(model.lift, 1) == lift
            load = sum(self._place(np.flatnonzero(new & part), part is dug) for part in (~dug, dug) if new[part].any())
            self._solve(load)
            if pit and lift == pit.after_lift:
                self._dig()
                floor = self._on_floor(pit.triangles, pit.material.unit_weight)
                self._solve(floor)
                self.properties[dug] = (*_row(pit.material)[:2], 0)
                self.pit_force = self._place(pit.triangles, True) - floor
        if pit and pit.rots:
            self._dig()
        return self

    def stress(self, triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The centres of some triangles, and xx, yy and xy there. A refill's leaves out its own head."""
        basis = self._basis(triangles, quadrature=(np.full((2, 1), 1 / 3), np.ones(1)))
        moved = (self.u[self.dofs.element_dofs] - self.unstrained)[:, triangles]
        strain = sum(sym_grad(shape[0])[..., 0] * amount for shape, amount in zip(basis.basis, moved, strict=True))
        lame, shear, _ = self.properties[triangles].T
        stress = 2 * shear * strain + lame * (strain[0, 0] + strain[1, 1]) * np.eye(2)[..., None]
        return np.array(basis.global_coordinates())[..., 0], -stress[[0, 1, 0], [0, 1, 1]]

    def _basis(self, triangles: np.ndarray, **rule: object) -> skfem.Basis:
        return skfem.Basis(self.mesh, ELEMENT, elements=triangles, dofs=self.dofs, disable_doflocs=True, **rule)

    def _place(self, triangles: np.ndarray, in_pit: bool) -> np.ndarray:
        basis, (lame, shear, weight) = self._basis(triangles, intorder=2), self.properties[triangles].T[..., None]
        matrix = _elastic.assemble(basis, lame=lame, shear=shear)
        load = _gravity.assemble(basis, weight=weight * (self.model.lift[triangles, None] > 0))
        if in_pit:
            self.pit_matrix, self.pit_force = self.pit_matrix + matrix, self.pit_force - load
        else:
            self.matrix += matrix
        self.in_place[triangles] = True
        self.unstrained[:, triangles] = self.u[self.dofs.element_dofs[:, triangles]]
        return load

    def _on_floor(self, triangles: np.ndarray, unit_weight: float) -> np.ndarray:
        y = self.model.corners(triangles)[..., 1]
        facets = np.unique(self.mesh.t2f[:, triangles])
        floor = facets[np.isclose(self.mesh.p[1, self.mesh.facets[:, facets]], y.min()).all(axis=0)]
        return _gravity.assemble(skfem.FacetBasis(self.mesh, ELEMENT, facets=floor), weight=unit_weight * np.ptp(y))

    def _dig(self) -> None:
        self.in_place[self.model.pit.triangles], self.pit_matrix = False, 0 * self.pit_matrix
        self._solve(self.pit_force)

    def _solve(self, load: np.ndarray) -> None:
        present = np.bincount(self.dofs.element_dofs[:, self.in_place].ravel(), minlength=self.dofs.N) > 0
        free, matrix = present & ~self.fixed & ~self.on_barrel, self.matrix + self.pit_matrix
        solve = _factorised(matrix[free][:, free])
        change = np.zeros(self.dofs.N)
        change[free] = solve(load[free])
        if (present & self.on_barrel).any():
            modes = self.rigid.copy()
            modes[free] = -solve((matrix @ self.rigid)[free])
            change += modes @ np.linalg.lstsq(modes.T @ (matrix @ modes), modes.T @ load, rcond=1e-11)[0]
        self.u += change
        self.pit_force = self.pit_force + self.pit_matrix @ change


def _row(material: fill.Material) -> tuple[float, ...]:
    return (*lame_parameters(material.modulus, material.poisson), material.unit_weight)


def _factorised(matrix: sparse.csr_matrix) -> Callable[[np.ndarray], np.ndarray]:
    """These settings are several times faster here than scikit-fem's default, `spsolve`."""
    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).solve
