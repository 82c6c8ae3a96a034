"""The static bound: the best stress field that is quadratic in each triangle and may jump.

The field is written by its Bernstein coefficients, of which it is everywhere a weighted mean. So
it nowhere exceeds the strength if none of them does, and it balances the loads everywhere if
those of its divergence do. The unknowns at each are p = (σxx + σyy)/2, a = (σxx − σyy)/2 and σxy,
tension positive.
"""

import numpy as np

from ...solvers.case import Case
from ...solvers.common.preconditions import sign
from ...solvers.result import Array, Profile
from ..meshing.mesh import EDGES, Indices, Mesh
from ..solution import Solution
from .cone_programme import Programme
from .problem import Bound, Diagram, Scaled

# For the same time, quadratics leave a smaller gap than linear or cubic stresses.
DEGREE = 2


def _exponents(degree: int) -> list[tuple[int, ...]]:
    """Return the exponents of the three area coordinates, for each Bernstein polynomial on a
    triangle.
    """
    return [(i, j, degree - i - j) for i in range(degree + 1) for j in range(degree + 1 - i)]


def _numbered(exponents: Indices) -> Indices:
    return np.apply_along_axis(lambda row: _exponents(DEGREE).index(tuple(row)), -1, exponents)


_CORNERS = np.eye(3, dtype=np.intp)
_STEPS = np.arange(DEGREE + 1)[:, None]
# The coefficients along each edge, from its start to its end.
ALONG = _numbered((DEGREE - _STEPS) * _CORNERS[EDGES[:, :1]] + _STEPS * _CORNERS[EDGES[:, 1:2]])
# For each coefficient of a derivative, the three of the field that it is made from.
RAISED = _numbered(np.array(_exponents(DEGREE - 1))[:, None] + _CORNERS)
# The mean along an edge of each polynomial times the shares of its start and of its end.
WITH_LINEAR = np.hstack([DEGREE + 1 - _STEPS, 1 + _STEPS]) / ((DEGREE + 1) * (DEGREE + 2))


def static_bound(case: Case, mesh: Mesh, profile: Profile | None = None) -> Bound:
    """Return the least work that any admissible field on this mesh does on the wall.

    With a ``profile``, the face carries that in place of a rigid wall.
    """
    scaled = Scaled(case, mesh)
    unknowns = _unknowns(mesh, scaled)
    diagram = profile and Diagram(profile, mesh, scaled, sign(case.state))
    size = int(unknowns.max()) + 1
    programme = Programme(size + (3 * diagram.edges if diagram else 0))
    edges = unknowns[:, ALONG].reshape(-1, DEGREE + 1, 3)  # (edge, coefficient, pab)
    _balance(programme, mesh, scaled, unknowns)
    _continuity(programme, mesh, scaled, edges)
    _strength(programme, scaled, unknowns)
    contacts = scaled.contacts
    traction = _traction(mesh.normals(contacts.rows))  # on the soil
    _contact(programme, scaled, edges[contacts.rows], traction)
    if diagram:
        diagram.load_a_field(programme, edges, traction, size)
    else:
        share = contacts.lengths[:, None, None] / scaled.length
        work = share * (WITH_LINEAR @ contacts.motion[:, :2]) @ traction
        np.subtract.at(programme.cost, edges[contacts.rows], work)

    x, violation = programme.solve()
    p, a, xy = -scaled.stress * x[unknowns].mean(axis=1).T
    fields = {"stress_xx": p + a, "stress_yy": p - a, "stress_xy": xy}
    fields["shear_rate"] = _flow(programme, scaled) / (scaled.areas * scaled.length)
    solution = Solution(mesh.nodes, mesh.triangles, {}, fields)
    least = float(programme.cost @ x) * (1.0 if diagram else scaled.force)
    return Bound(least, violation, mesh, solution)


def _flow(programme: Programme, scaled: Scaled) -> Array:
    """Return each triangle's plastic flow, which is what its strength is worth to the bound."""
    shear, tension, *_ = programme.cone_multipliers()
    flow = shear.sum(axis=1)
    flow[scaled.strength > 0] += tension.sum(axis=1)
    return np.asarray(flow)


def _unknowns(mesh: Mesh, scaled: Scaled) -> Indices:
    """Number the unknowns by triangle, coefficient and stress component.

    On a bare cohesionless surface the stress is zero; as an unknown it would sit on the apex of its
    cone, where an interior-point method cannot go.
    """
    unloaded = scaled.pressure == 0
    surface = scaled.surface[unloaded[:, 2]]
    bare = np.zeros((len(mesh.triangles), len(_exponents(DEGREE))), dtype=bool)
    bare[:, ALONG[:, 0]] = np.isin(mesh.triangles[:, :3], mesh.edges[scaled.surface][unloaded])
    bare[surface[:, None] // 3, ALONG[surface % 3]] = True
    free = ~(bare & (scaled.strength == 0)[:, None])
    number = (np.cumsum(free) - 1).reshape(free.shape)
    return np.where(free[..., None], 3 * number[..., None] + np.arange(3), -1)


def _traction(normal: Array) -> Array:
    """σ·n as a matrix on (p, a, σxy), for each n."""
    x, y = np.moveaxis(normal, -1, 0)
    return np.stack([np.stack([x, x, y], axis=-1), np.stack([y, -y, x], axis=-1)], axis=-2)


def _balance(programme: Programme, mesh: Mesh, scaled: Scaled, unknowns: Indices) -> None:
    gradients = DEGREE * mesh.gradients * scaled.length
    size = 1 / np.abs(gradients).max(axis=(1, 2))  # brings every row to order one
    weights = _traction(gradients * size[:, None, None]).transpose(0, 2, 1, 3).reshape(-1, 1, 2, 9)
    columns = unknowns[:, RAISED].reshape(len(unknowns), -1, 1, 9)
    programme.zero(columns, weights, np.outer(scaled.weight * size, scaled.gravity)[:, None])


def _continuity(programme: Programme, mesh: Mesh, scaled: Scaled, edges: Indices) -> None:
    across = mesh.neighbours.ravel()
    rows = np.flatnonzero(across > np.arange(len(across)))
    traction = _traction(mesh.normals(rows))
    both = np.concatenate([edges[rows], edges[across[rows], ::-1]], axis=2)
    programme.zero(both[:, :, None], np.concatenate([traction, -traction], axis=2)[:, None])

    normal, shares = mesh.normals(scaled.surface), _STEPS.T / DEGREE
    pressure = scaled.pressure[:, :1] * (1 - shares) + scaled.pressure[:, 1:2] * shares
    load = -(pressure * normal[:, 1:])[:, :, None] * scaled.gravity
    programme.zero(edges[scaled.surface][:, :, None], _traction(normal)[:, None], load)
    programme.zero(edges[mesh.boundary("roller")], [0, 0, 1])


def _strength(programme: Programme, scaled: Scaled, unknowns: Indices) -> None:
    columns = unknowns[..., None]
    weights = np.ones((len(unknowns), 1, 3, 1))
    weights[:, 0, 0, 0] = -scaled.sine
    programme.cone(columns, weights, np.outer(scaled.strength, [1, 0, 0])[:, None])
    programme.cone(columns[scaled.strength > 0], [[-1], [1], [1]])  # no tension


def _contact(programme: Programme, scaled: Scaled, columns: Indices, traction: Array) -> None:
    """Hold the traction on each contact within its strength."""
    contacts = scaled.contacts
    normal, shear = np.einsum("ekx,exs->kes", contacts.axes, traction)[:, :, None]
    friction = contacts.friction[:, None, None]
    adhesion = contacts.adhesion[:, None] / scaled.stress
    smooth = (contacts.friction == 0) & (contacts.adhesion == 0)
    programme.zero(columns[smooth], shear[smooth])
    for way in (1, -1):
        spare = friction * normal + way * shear
        programme.positive(columns[~smooth], spare[~smooth], adhesion[~smooth])
    sticky = contacts.adhesion > 0
    programme.positive(columns[sticky], normal[sticky])
