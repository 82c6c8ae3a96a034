"""The model's stiffness matrix, and its solution."""

import numpy as np
from numpy.typing import NDArray

from ...solvers.result import Array, NotConverged
from ..algebra.cholesky import Cholesky
from ..meshing.mesh import Indices

# A sound factorisation leaves a residual far below this share of the terms that it sums.
BACKWARD_ERROR = 1e-6


class Singular(NotConverged):
    """The equations were not solved."""

    def __init__(self) -> None:
        super().__init__("the linear solver failed: the stiffness matrix may be singular")


class System:
    """The stiffness of the free displacements."""

    def __init__(self, dofs: Indices, free: NDArray[np.bool_]) -> None:
        self._matrix = Cholesky(dofs, free)
        self.element_slots = self.slots(dofs)
        self._checked = False

    def slots(self, dofs: Indices) -> Indices:
        """Find where the blocks that couple each row of ``dofs`` go among the values."""
        return self._matrix.slots(dofs)

    def zeros(self) -> Array:
        """Return an empty array of values to assemble into."""
        return self._matrix.zeros()

    def factorise(self, values: Array) -> None:
        """Take new values for the matrix."""
        self._matrix.factorise(values)
        self._checked = False

    def solve(self, force: Array) -> Array:
        """Return the displacements, zero where they are fixed.

        A factorisation's first are checked.
        """
        found = self._matrix.solve(force)
        if not self._checked:
            if not (
                np.isfinite(found).all()
                and self._matrix.backward_error(found, force) <= BACKWARD_ERROR
            ):
                raise Singular
            self._checked = True
        return found
