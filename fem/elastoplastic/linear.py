"""Symmetric sparse systems whose pattern is fixed while their values change."""

from typing import Any

import numpy as np
import qdldl
from numpy.typing import NDArray
from scipy import sparse

from ...solvers.result import Array, NotConverged
from ..meshing.mesh import Indices

# A sound factorisation leaves a residual far below this share of the terms that it sums.
BACKWARD_ERROR = 1e-6


class Singular(NotConverged):
    """The equations were not solved."""

    def __init__(self) -> None:
        super().__init__("the linear solver, qdldl, failed: the stiffness matrix may be singular")


class System:
    """The stiffness of the free displacements, which is symmetric: its upper triangle."""

    def __init__(self, dofs: Indices, free: NDArray[np.bool_]) -> None:
        self._free = free
        self._number = np.where(free, np.cumsum(free) - 1, -1)
        self._size = size = int(free.sum())
        keys = self._keys(dofs)
        self._pattern, slots = np.unique(keys, return_inverse=True)
        self.element_slots = slots.reshape(keys.shape)
        stored = self._pattern[self._pattern < size**2]
        starts = np.searchsorted(stored, size * np.arange(size + 1))
        self._matrix = sparse.csc_matrix((np.ones(len(stored)), stored % size, starts))
        self._factors: Any = None
        self._checked = False

    def _keys(self, dofs: Indices) -> Indices:
        """Column-major positions; entries that are not stored share one position past the end."""
        row, column = self._number[dofs][:, :, None], self._number[dofs][:, None, :]
        stored = (row >= 0) & (column >= row)
        return np.where(stored, column * self._size + row, self._size**2)

    def slots(self, dofs: Indices) -> Indices:
        """Where the blocks that couple each row of ``dofs`` go among the values."""
        return np.searchsorted(self._pattern, self._keys(dofs))

    def zeros(self) -> Array:
        """Values to assemble into."""
        return np.zeros(self._matrix.nnz + 1)

    def factorise(self, values: Array) -> None:
        """Take new values for the matrix."""
        self._matrix.data[:] = values[:-1]
        self._checked = False
        try:
            if self._factors is None:
                self._factors = qdldl.Solver(self._matrix, upper=True)
            else:
                self._factors.update(self._matrix, upper=True)
        except (RuntimeError, ValueError):
            raise Singular from None

    def solve(self, force: Array) -> Array:
        """The displacements, zero where they are fixed."""
        displacement = np.zeros_like(force)
        displacement[self._free] = self._factors.solve(force[self._free])
        if not self._checked:  # qdldl's update says nothing when it fails
            self._check(displacement[self._free], force[self._free])
        return displacement

    def _check(self, displacement: Array, force: Array) -> None:
        if not np.isfinite(displacement).all():
            raise Singular
        upper, own = self._matrix, self._matrix.diagonal() * displacement
        residual = upper @ displacement + upper.T @ displacement - own - force
        if np.abs(residual).max() > BACKWARD_ERROR * (np.abs(own).max() + np.abs(force).max()):
            raise Singular
        self._checked = True
