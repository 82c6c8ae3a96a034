"""The kinematic bound: the best mechanism that is quadratic in each triangle.

Strain rates are linear, so the flow rule holds everywhere if it holds at the corners. Along the
wall it is imposed on the Bernstein coefficients of the slip, for the same reason.
"""

import numpy as np

from ...solvers.case import Case
from ...solvers.common.preconditions import sign
from ...solvers.result import Array, Profile
from .. import soil
from ..contacts import Contacts
from ..meshing.mesh import Indices, Mesh
from ..solution import Solution
from .cone_programme import Programme
from .problem import BERNSTEIN, Bound, Diagram, Scaled


def kinematic_bound(case: Case, mesh: Mesh, profile: Profile | None = None) -> Bound:
    """Return the most work that the loads, less the dissipation, can do in a mechanism on this
    mesh.

    With a ``profile``, the face carries that in place of a rigid wall.
    """
    scaled = Scaled(case, mesh)
    diagram = profile and Diagram(profile, mesh, scaled, sign(case.state))
    contacts = scaled.contacts.without_the_wall() if diagram else scaled.contacts
    free = np.ones(mesh.nodes.shape, dtype=bool)
    free[mesh.edges[mesh.boundary("fixed")]] = False
    velocity = np.where(free, np.cumsum(free).reshape(free.shape) - 1, -1)
    cohesive = scaled.strength > 0
    # At each corner of a cohesive triangle: the shear flow's multiplier and its two deviators.
    shear = int(free.sum()) + np.arange(9 * cohesive.sum()).reshape(-1, 3, 3)
    # On each edge with adhesion: a bound on each Bernstein coefficient of the slip.
    sticky = contacts.adhesion > 0
    slips = int(free.sum()) + shear.size + np.arange(3 * sticky.sum()).reshape(-1, 3)
    size = int(free.sum()) + shear.size + slips.size
    programme = Programme(size + (4 * diagram.edges if diagram else 0))

    weight = soil.nodal_weights(case, mesh) / scaled.force
    np.subtract.at(programme.cost, velocity, np.outer(weight, scaled.gravity))
    _flow(programme, mesh, scaled, velocity, shear)
    _contact(programme, mesh, contacts, scaled.force, velocity, slips)
    if diagram:
        diagram.resist_a_mechanism(programme, velocity, size)

    x, violation = programme.solve()
    solution = Solution(mesh.nodes, mesh.triangles, {"velocity": x[velocity]}, {})
    work = -float(programme.cost @ x) * (1.0 if diagram else scaled.force)
    return Bound(work, violation, mesh, solution)


def _flow(
    programme: Programme, mesh: Mesh, scaled: Scaled, velocity: Indices, shear: Indices
) -> None:
    slopes = mesh.shape_gradients(np.eye(3))
    size = 1 / np.abs(slopes).max(axis=(1, 2, 3))  # brings every row to order one
    dx, dy = np.moveaxis(slopes * size[:, None, None, None], -1, 0)
    # εxx + εyy, εxx − εyy and γxy, on the x and then the y velocities.
    rates = np.stack([np.concatenate(pair, axis=2) for pair in ((dx, dy), (dx, -dy), (dy, dx))], 2)
    columns = velocity[mesh.triangles].transpose(0, 2, 1).reshape(-1, 1, 1, 12)
    cohesive, one = scaled.strength > 0, np.ones_like(scaled.sine)
    sand = np.stack([one, scaled.sine, scaled.sine], axis=1)[:, None, :, None]
    programme.cone(columns[~cohesive], (rates * sand)[~cohesive])

    # What the shear flow leaves of the strain rate must be pure opening, which costs nothing.
    programme.cone(shear[..., None], 1.0)
    taken = -np.stack([scaled.sine, one, one], axis=1)[cohesive, None, :, None]
    programme.cone(
        _beside(columns[cohesive], shear[..., None]).astype(np.intp),
        _beside(rates[cohesive], taken),
    )
    dissipation = scaled.strength * scaled.areas / 3 * scaled.length / size
    programme.cost[shear[..., 0]] = dissipation[cohesive, None]


def _beside(left: Array | Indices, right: Array | Indices) -> Array:
    """Join two sets of terms for the rows (triangle, corner, three)."""
    parts = [np.broadcast_to(each, (len(each), 3, 3, each.shape[-1])) for each in (left, right)]
    return np.concatenate(parts, axis=3).astype(float)


def _contact(
    programme: Programme,
    mesh: Mesh,
    contacts: Contacts,
    force: float,
    velocity: Indices,
    slips: Indices,
) -> None:
    columns = velocity[mesh.edges[contacts.rows]].reshape(-1, 1, 6)
    normal, tangent = contacts.axes.swapaxes(0, 1)

    def relative(direction: Array) -> tuple[Array, Array]:
        """Return the weights and constant of the soil's velocity less the body's, along a
        direction.
        """
        weights = (BERNSTEIN[:, :, None] * direction[:, None, None]).reshape(-1, 3, 6)
        return weights, -(BERNSTEIN @ contacts.motion @ direction[:, :, None])[:, :, 0]

    rough, sticky = contacts.friction > 0, contacts.adhesion > 0
    programme.positive(columns, *relative(normal + contacts.friction[:, None] * tangent))
    weights, constant = relative(normal - contacts.friction[:, None] * tangent)
    programme.positive(columns[rough], weights[rough], constant[rough])
    with_slips = np.concatenate([np.repeat(columns[sticky], 3, axis=1), slips[:, :, None]], axis=2)
    for way in (1, -1):
        weights, constant = relative(way * tangent)
        bounded = np.pad(weights[sticky], ((0, 0), (0, 0), (0, 1)), constant_values=1.0)
        programme.positive(with_slips, bounded, constant[sticky])
    rubbing = contacts.adhesion * contacts.lengths / (3 * force)
    programme.cost[slips] = rubbing[sticky, None]

    # The soil carries no tension, so it may leave a roller side, but not cross it.
    rows = mesh.boundary("roller")
    inwards = np.kron(BERNSTEIN, -mesh.normals(rows)[:, None])
    programme.positive(velocity[mesh.edges[rows]].reshape(-1, 1, 6), inwards)
