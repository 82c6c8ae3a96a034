"""A model whose shear bands have a thickness of their own, whatever the mesh.

Soil that dilates less than φ shears in bands one element thick, so the wall's pressure changes with
every refinement. Here each point responds to the strain averaged over a fixed length around it.
The average is taken onto a square grid and back with quadratic B-splines, within each layer.

The forces come from the adjoint average of the stresses, so work is kept. Both averages are
weighted by the first vertical stress. A field that grows in proportion to that, as Rankine's does,
is then left exactly as it is.
"""

import numpy as np
from scipy import sparse

from ...solvers.case import Case
from ...solvers.result import Array
from .. import soil
from ..meshing.mesh import Indices, Mesh
from .model import Model, StressState

# The share of its own strain that a point keeps. Without it, ripples shorter than the grid would
# have no stiffness, and the forces would take ten times as long to balance.
OWN_SHARE = 0.04
# A cohesion counts as this many times as much vertical stress in the weights.
COHESION_WEIGHT = 2.0


class AveragedModel(Model):
    """``spacing`` is the grid's, in m. ``rest`` is a balanced field of stress, and only the
    change from it is averaged."""

    def __init__(self, case: Case, mesh: Mesh, spacing: float, rest: Array) -> None:
        super().__init__(case, mesh)
        cohesion = np.array([layer.cohesion for layer in case.layers])[self.soils]
        level = soil.vertical_load_at(case, self.points) + COHESION_WEIGHT * cohesion
        self._level, self._rest = level[:, None], rest[:, :3]
        self._from_grid = _splines(self.points / spacing, self.soils)
        weights = self._from_grid.T * (np.repeat(mesh.areas, 3) * level)
        totals = np.maximum(weights.sum(axis=1), np.finfo(float).tiny)
        self._to_grid = sparse.csr_array(weights / totals[:, None])

    def _average(self, values: Array) -> Array:
        mean = self._from_grid @ (self._to_grid @ values)
        return np.asarray(mean + OWN_SHARE * (values - mean))

    def strains(self, displacement: Array) -> Array:
        return self._average(super().strains(displacement))

    def out_of_balance(self, state: StressState) -> Array:
        stress = state.stress.copy()
        change = (stress[:, :3] - self._rest) / self._level
        stress[:, :3] = self._rest + self._level * self._average(change)
        return super().out_of_balance(StressState(stress, state.traction))


def _splines(points: Array, layers: Indices) -> sparse.csr_array:
    """Return each point's shares in the nine nearest nodes of its layer's unit grid."""
    nearest = np.round(points)
    offset = points - nearest
    shares = np.stack([(0.5 - offset) ** 2 / 2, 0.75 - offset**2, (0.5 + offset) ** 2 / 2], axis=-1)
    x, y = (nearest[:, axis, None] + [-1, 0, 1] for axis in (0, 1))
    nodes = np.stack(np.broadcast_arrays(layers[:, None, None], x[:, :, None], y[:, None]), axis=-1)
    columns = np.unique(nodes.reshape(-1, 3), axis=0, return_inverse=True)[1].ravel()
    rows = np.repeat(np.arange(len(points)), 9)
    entries = shares[:, 0, :, None] * shares[:, 1, None]
    return sparse.csr_array((entries.ravel(), (rows, columns)))
