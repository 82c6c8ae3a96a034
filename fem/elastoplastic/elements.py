"""Six-node triangles with three Gauss points, and the stiffness matrix that they make.

``slopes`` is ∇N as (triangle, point, node, xy), and ``dofs`` numbers each triangle's twelve
displacements, x before y at each node.
"""

import numpy as np
from numpy import uintp
from numpy.typing import NDArray

from ...solvers.result import Array, NotConverged
from ..algebra.cholesky import Cholesky
from ..kernels import kernel
from ..meshing.mesh import Indices

GAUSS = (1 + 3 * np.eye(3)) / 6
# A sound factorisation leaves a residual far below this share of the terms that it sums.
BACKWARD_ERROR = 1e-6


@kernel(fastmath=True)
def strains(slopes: Array, dofs: Indices, displacement: Array) -> Array:
    """(εxx, εyy, γxy) at every Gauss point."""
    out = np.empty((3 * len(dofs), 3))
    for t in range(len(dofs)):
        for g in range(3):
            xx = yy = xy = 0.0
            for n in range(6):
                at = uintp(dofs[t, 2 * n])
                u, v = displacement[at], displacement[at + uintp(1)]
                dx, dy = slopes[t, g, n, 0], slopes[t, g, n, 1]
                xx, yy, xy = xx + dx * u, yy + dy * v, xy + dy * u + dx * v
            out[3 * t + g, 0], out[3 * t + g, 1], out[3 * t + g, 2] = xx, yy, xy
    return out


@kernel(fastmath=True)
def add_forces(slopes: Array, dofs: Indices, areas: Array, stress: Array, out: Array) -> None:
    """Add the nodal forces that balance the stresses."""
    for t in range(len(dofs)):
        for n in range(6):
            x = y = 0.0
            for g in range(3):
                dx, dy, p = slopes[t, g, n, 0], slopes[t, g, n, 1], 3 * t + g
                x += dx * stress[p, 0] + dy * stress[p, 2]
                y += dy * stress[p, 1] + dx * stress[p, 2]
            out[uintp(dofs[t, 2 * n])] += x * areas[t] / 3
            out[uintp(dofs[t, 2 * n + 1])] += y * areas[t] / 3


@kernel(fastmath=True)
def add_stiffness(slopes: Array, slots: Indices, areas: Array, tangent: Array, out: Array) -> None:
    """Add each triangle's 12 × 12 stiffness at its ``slots`` in a sparse matrix's values.

    The tangent is symmetric, and so only the upper triangle is computed.
    """
    local = np.empty((12, 12))
    for t in range(len(slots)):
        local[:] = 0.0
        for g in range(3):
            d = tangent[3 * t + g]
            for m in range(6):
                dx, dy = slopes[t, g, m, 0] * areas[t] / 3, slopes[t, g, m, 1] * areas[t] / 3
                for axis, (along, across) in enumerate(((dx, dy), (dy, dx))):
                    xx = along * d[axis, 0] + across * d[2, 0]
                    yy = along * d[axis, 1] + across * d[2, 1]
                    xy = along * d[axis, 2] + across * d[2, 2]
                    for n in range(m, 6):
                        ex, ey = slopes[t, g, n, 0], slopes[t, g, n, 1]
                        local[2 * m + axis, 2 * n] += xx * ex + xy * ey
                        local[2 * m + axis, 2 * n + 1] += yy * ey + xy * ex
        for row in range(12):
            for column in range(row, 12):
                # Of an entry and its mirror, the one that is not stored has the last slot.
                slot = uintp(min(slots[t, row, column], slots[t, column, row]))
                out[slot] += local[row, column]


class Singular(NotConverged):
    """The equations were not solved."""

    def __init__(self) -> None:
        super().__init__("the linear solver failed: the stiffness matrix may be singular")


class System(Cholesky):
    """The stiffness of the free displacements, whose solutions are checked."""

    def __init__(self, dofs: Indices, free: NDArray[np.bool_]) -> None:
        super().__init__(dofs, free)
        self.element_slots = self.slots(dofs)
        self._is_checked = False

    def factorise(self, values: Array, least: float = 0.0) -> None:
        """Take new values for the matrix."""
        super().factorise(values, least)
        self._is_checked = False

    def solve(self, right: Array) -> Array:
        """Return the displacements, zero where they are fixed.

        A factorisation's first are checked.
        """
        found = super().solve(right)
        if not self._is_checked:
            is_finite = np.isfinite(found).all()
            if not (is_finite and self.backward_error(found, right) <= BACKWARD_ERROR):
                raise Singular
            self._is_checked = True
        return found
