"""The static bound: the best stress field that is linear in each triangle and may jump between.

The field balances the loads everywhere and nowhere exceeds the strength, since a linear field
that is admissible at the corners is admissible between them. The unknowns at each corner of each
triangle are p = (σxx + σyy)/2, a = (σxx − σyy)/2 and σxy, tension positive.
"""

import numpy as np

from ...solvers.case import Case
from ...solvers.result import Array
from ..meshing.mesh import EDGES, Indices, Mesh
from ..solution import Solution
from .conic import Programme
from .scaled import Bound, Scaled


def static_bound(case: Case, mesh: Mesh) -> Bound:
    """The least work that any admissible field on this mesh does on the wall."""
    scaled = Scaled(case, mesh)
    unknowns = _unknowns(mesh, scaled)
    programme = Programme(int(unknowns.max()) + 1)
    ends = unknowns[:, EDGES[:, :2]].reshape(-1, 2, 3)  # (edge, end, pab)
    _balance(programme, mesh, scaled, unknowns)
    _continuity(programme, mesh, scaled, ends)
    _strength(programme, scaled, unknowns)

    rows = mesh.boundary("wall")
    traction = _traction(mesh.normals(rows))  # of the wall on the soil
    normal, shear = np.einsum("kx,exs->kes", mesh.geometry.wall_axes, traction)[:, :, None]
    programme.positive(ends[rows], normal)
    if scaled.friction:
        for way in (1, -1):
            programme.positive(ends[rows], scaled.friction * normal + way * shear)
    else:
        programme.zero(ends[rows], shear)
    motion = mesh.geometry.motion(mesh.nodes[mesh.edges[rows, :2]].reshape(-1, 2)).reshape(-1, 2, 2)
    share = np.hypot(*mesh.spans(rows).T)[:, None, None] / (6 * scaled.length)
    weighted = share * (motion + motion.sum(axis=1, keepdims=True))
    np.subtract.at(programme.cost, ends[rows], weighted @ traction)

    x, violation = programme.solve()
    p, a, xy = -scaled.stress * x[unknowns].mean(axis=1).T
    fields = {"stress_xx": p + a, "stress_yy": p - a, "stress_xy": xy}
    solution = Solution(mesh.nodes, mesh.triangles, {}, fields)
    return Bound(scaled.force * float(programme.cost @ x), violation, solution)


def _unknowns(mesh: Mesh, scaled: Scaled) -> Indices:
    """Columns by (triangle, corner, pab). On a bare cohesionless surface the stress is zero; as an
    unknown it would sit on the apex of its cone, where an interior-point method cannot go."""
    bare = np.isin(mesh.triangles[:, :3], mesh.edges[mesh.boundary("surface")])
    free = ~(bare & (scaled.strength == 0)[:, None] & (scaled.surcharge == 0))
    number = (np.cumsum(free) - 1).reshape(free.shape)
    return np.where(free[..., None], 3 * number[..., None] + np.arange(3), -1)


def _traction(normal: Array) -> Array:
    """σ·n as a matrix on (p, a, σxy), for each n."""
    x, y = np.moveaxis(normal, -1, 0)
    return np.stack([np.stack([x, x, y], axis=-1), np.stack([y, -y, x], axis=-1)], axis=-2)


def _balance(programme: Programme, mesh: Mesh, scaled: Scaled, unknowns: Indices) -> None:
    gradients = mesh.gradients * scaled.length
    size = 1 / np.abs(gradients).max(axis=(1, 2))  # brings every row to order one
    weights = _traction(gradients * size[:, None, None]).transpose(0, 2, 1, 3).reshape(-1, 2, 9)
    programme.zero(unknowns.reshape(-1, 1, 9), weights, np.outer(scaled.weight * size, [0, -1]))


def _continuity(programme: Programme, mesh: Mesh, scaled: Scaled, ends: Indices) -> None:
    across = mesh.neighbours.ravel()
    rows = np.flatnonzero(across > np.arange(len(across)))
    traction = _traction(mesh.normals(rows))
    both = np.concatenate([ends[rows], ends[across[rows], ::-1]], axis=2)
    programme.zero(both[:, :, None], np.concatenate([traction, -traction], axis=2)[:, None])

    rows = mesh.boundary("surface")
    normal = mesh.normals(rows)
    load = np.outer(scaled.surcharge * normal[:, 1], [0, 1])
    programme.zero(ends[rows][:, :, None], _traction(normal)[:, None], load[:, None])
    programme.zero(ends[mesh.boundary("roller")], [0, 0, 1])


def _strength(programme: Programme, scaled: Scaled, unknowns: Indices) -> None:
    columns = unknowns[..., None]
    weights = np.ones((len(unknowns), 1, 3, 1))
    weights[:, 0, 0, 0] = -scaled.sine
    programme.cone(columns, weights, np.outer(scaled.strength, [1, 0, 0])[:, None])
    programme.cone(columns[scaled.strength > 0], [[-1], [1], [1]])  # no tension
