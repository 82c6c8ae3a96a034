"""The angle of the slip surface, read off a mechanism."""

import math

import numpy as np

from ...solvers.case import Case
from ...solvers.common.surface import rise_at
from ...solvers.result import Array
from ..meshing.mesh import Mesh

# The mechanism is read along a line this share of the wall's height under the surface and its
# cracks, where the soil has enough stress for its movement to be determined.
UNDER = 0.06
# Its edge is extrapolated from where the speed last exceeds these shares of the fastest. That is
# exact both for a block that slides and for a wedge that shears evenly.
NEAR, NEARER = 0.2, 0.1
# Cracks deeper than this share of the wall leave no slip surface to speak of.
DEEPEST_CRACK = 0.75


def slip_angle(case: Case, mesh: Mesh, velocity: Array, crack: float) -> float | None:
    """Return the angle of the chord from the heel to the far edge of the moving soil, in degrees.

    It is ``None`` if the soil is cracked nearly to the heel, or moves up to the face of a box.
    """
    height, heel = case.wall.height, mesh.geometry.corners[1]
    if crack > DEEPEST_CRACK * height:
        return None
    depth = crack + UNDER * height
    x, speed = _along(case, mesh, np.hypot(*velocity.reshape(-1, 2).T), depth)
    if not len(x) or speed[-2:].max() >= NEARER * speed.max():
        return None
    near, nearer = (_last_above(x, speed, share * speed.max()) for share in (NEAR, NEARER))
    edge = nearer + (nearer - near) * NEARER / (NEAR - NEARER)
    if case.box.length is not None and edge > heel[0] + case.box.length - UNDER * height:
        return None
    return math.degrees(math.atan2(float(rise_at(case, edge)) - depth - heel[1], edge - heel[0]))


def _along(case: Case, mesh: Mesh, values: Array, depth: float) -> tuple[Array, Array]:
    """Return the distances at which edges cross a line so far under the surface, and the values
    there.
    """
    below = rise_at(case, mesh.nodes[:, 0]) - mesh.nodes[:, 1] - depth
    halves = np.vstack([mesh.edges[:, [0, 2]], mesh.edges[:, [2, 1]]])
    start, end = halves[(below[halves[:, 0]] > 0) != (below[halves[:, 1]] > 0)].T
    share = below[start] / (below[start] - below[end])
    x, found = (
        (1 - share) * each[start] + share * each[end] for each in (mesh.nodes[:, 0], values)
    )
    order = np.argsort(x, kind="stable")
    return x[order], found[order]


def _last_above(x: Array, speed: Array, level: float) -> float:
    last = np.flatnonzero(speed >= level)[-1]
    share = (speed[last] - level) / (speed[last] - speed[last + 1])
    return float(x[last] + share * (x[last + 1] - x[last]))
