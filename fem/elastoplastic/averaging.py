"""A model whose shear bands have a thickness of their own, whatever the mesh.

Soil that dilates less than φ shears in bands one element thick, so the wall's pressure changes with
every refinement. Here each point responds to the strain averaged over a fixed length around it.
The average is taken onto a square grid and back with quadratic B-splines, within each layer.

The forces come from the adjoint average of the stresses, so work is kept. Both averages are
weighted by the first vertical stress. A field that grows in proportion to that, as Rankine's does,
is then left exactly as it is.
"""

import numpy as np

from ...solvers.case import Case
from ...solvers.result import Array
from .. import soil
from ..compiling import kernel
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
        self._level, self._rest = level, rest
        self._ones, self._zeros = np.ones_like(level), np.zeros_like(rest)
        self._nodes, self._shares = _splines(self.points / spacing, self.soils)
        weights = self._shares * (np.repeat(mesh.areas, 3) * level)[:, None]
        totals = np.bincount(self._nodes.ravel(), weights.ravel())
        self._weights = weights / np.maximum(totals, np.finfo(float).tiny)[self._nodes]
        self._grid = np.empty((len(totals), 3))

    def _average(self, values: Array, origin: Array, scale: Array) -> Array:
        grid = self._nodes, self._weights, self._shares, self._grid
        return _through_the_grid(*grid, values, origin, scale)

    def strains(self, displacement: Array) -> Array:
        return self._average(super().strains(displacement), self._zeros, self._ones)

    def out_of_balance(self, state: StressState) -> Array:
        stress = self._average(state.stress, self._rest, self._level)
        return super().out_of_balance(StressState(stress, state.traction))


def _splines(points: Array, layers: Indices) -> tuple[Indices, Array]:
    """For each point, the nine nearest nodes of its layer's unit grid and its shares in them."""
    nearest = np.round(points)
    offset = points - nearest
    shares = np.stack([(0.5 - offset) ** 2 / 2, 0.75 - offset**2, (0.5 + offset) ** 2 / 2], axis=-1)
    x, y = (nearest[:, axis, None] + [-1, 0, 1] for axis in (0, 1))
    nodes = np.stack(np.broadcast_arrays(layers[:, None, None], x[:, :, None], y[:, None]), axis=-1)
    numbers = np.unique(nodes.reshape(-1, 3), axis=0, return_inverse=True)[1].reshape(-1, 9)
    return numbers.astype(np.uint32), (shares[:, 0, :, None] * shares[:, 1, None]).reshape(-1, 9)


@kernel(fastmath=True, error_model="numpy")
def _through_the_grid(
    nodes: Indices,
    weights: Array,
    shares: Array,
    grid: Array,
    values: Array,
    origin: Array,
    scale: Array,
) -> Array:
    """The values, with (value − origin)/scale averaged for the three components in the plane."""
    for node in range(len(grid)):
        grid[node, 0] = grid[node, 1] = grid[node, 2] = 0.0
    for point in range(len(values)):
        a = (values[point, 0] - origin[point, 0]) / scale[point]
        b = (values[point, 1] - origin[point, 1]) / scale[point]
        c = (values[point, 2] - origin[point, 2]) / scale[point]
        for k in range(9):
            node, weight = nodes[point, k], weights[point, k]
            grid[node, 0] += weight * a
            grid[node, 1] += weight * b
            grid[node, 2] += weight * c
    out = values.copy()
    for point in range(len(values)):
        a = b = c = 0.0
        for k in range(9):
            node, share = nodes[point, k], shares[point, k]
            a += share * grid[node, 0]
            b += share * grid[node, 1]
            c += share * grid[node, 2]
        for i, change in enumerate((a, b, c)):
            mean = origin[point, i] + scale[point] * change
            out[point, i] = mean + OWN_SHARE * (values[point, i] - mean)
    return out
