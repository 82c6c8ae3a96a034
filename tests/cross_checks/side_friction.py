"""The side factor by limit analysis, which uses no wedge.

It is the static bound, in which equilibrium may be out by a body force of any direction: the
friction of the two sides. Its size is at most (2/B) tan δs · p cos φ, where p is the mean stress in
the plane; in sand at failure, p cos φ is √(σ1σ3). So this shares the wedge's assumption about the
pressure on the sides, and checks the rest. Our own cone solver takes no cone that spans several
points of a triangle, so the programme goes to Clarabel.
"""

import math
from functools import lru_cache, partial
from unittest.mock import patch

import clarabel
import numpy as np
from scipy import sparse

from earthbench.fem.bounds import cone_programme, static
from earthbench.fem.bounds.stress_mesh import stress_mesh
from earthbench.fem.elastoplastic.adaptation import adapt_to_wall
from earthbench.solvers.side_friction import in_plane_strain

# The body force is linear in a triangle. These shares of its three coefficients give its six as a
# quadratic, so that each is held within the friction at a coefficient of the stress.
_CORNERS = np.array(static._exponents(1))
AS_QUADRATIC = np.array(static._exponents(2)) @ _CORNERS.T / 2


def side_factor(case, elements=200):
    """The soil's load on the wall with the sides' friction, over that without, on one mesh."""
    plane = in_plane_strain(case)
    mesh, without = _in_plane_strain(plane, elements)
    friction = 2 * math.tan(math.radians(case.box.side_delta)) / case.box.width
    with (
        patch.object(static, "_balance", partial(_balance_within, friction)),
        patch.object(static, "_flow", lambda *_: 0.0),  # it is only for drawing
        patch.object(cone_programme, "minimise", _by_clarabel),
    ):
        return static.static_bound(plane, mesh).work / without


@lru_cache(maxsize=1)
def _in_plane_strain(case, elements):
    adapted = adapt_to_wall(case, 400, 2)
    mesh = stress_mesh(adapted.model, adapted.limit, elements)
    return mesh, static.static_bound(case, mesh).work


def _balance_within(friction, programme, mesh, scaled, unknowns):
    """Keep what is out of balance within the friction, by a cone at each coefficient."""
    gradients = static.DEGREE * mesh.gradients * scaled.length
    size = 1 / np.abs(gradients).max(axis=(1, 2))
    divergence = static._traction(gradients * size[:, None, None]).transpose(0, 2, 1, 3)
    # By triangle, cone, row of the cone, coefficient and component of the stress.
    weights = np.zeros((len(size), 6, 3, 6, 3))
    for corner, raised in enumerate(static.RAISED):
        shares = AS_QUADRATIC[:, corner, None, None, None]
        weights[:, :, 1:, raised] += shares * divergence[:, None]
    most = friction * scaled.length * size * np.sqrt(1 - scaled.sine**2)
    for point in range(6):
        weights[:, point, 0, point, 0] = -most  # tension is positive
    weight = np.outer(scaled.weight * size, [0, *scaled.gravity])
    programme.cone(unknowns.reshape(-1, 1, 1, 18), weights.reshape(-1, 6, 3, 18), weight[:, None])


def _by_clarabel(cost, a, b, g, h):
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_gap_abs = settings.tol_gap_rel = 1e-5
    settings.tol_feas = 1e-7
    kinds = [clarabel.ZeroConeT(len(b)), *[clarabel.SecondOrderConeT(3)] * (len(h) // 3)]
    nothing, rows = sparse.csc_matrix((len(cost),) * 2), sparse.csc_matrix(-sparse.vstack([a, g]))
    found = clarabel.DefaultSolver(nothing, cost, rows, np.r_[b, h], kinds, settings).solve()
    assert "Solved" in str(found.status), found.status
    duals = np.reshape(found.z[len(b) :], (-1, 3))
    return cone_programme.Optimum(np.array(found.x), duals, found.iterations)
