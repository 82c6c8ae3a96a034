"""One iteration of an interior-point method over cones, for the model and for the bounds.

It is the predictor-corrector method of Mehrotra (1992), On the implementation of a primal-dual
interior point method, SIAM J. Optim., with the scaling of Nesterov & Todd (1997), Self-scaled
barriers and interior-point methods for convex programming, Math. Oper. Res. 22, 1-42. Neither was
read in the original; the callers check every answer that they accept.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...solvers.result import Array
from . import cones

# A step goes this share of the way to the surface of the nearest cone.
STEP_SHARE = 0.96
# The corrector aims at the gap times the share of it that the predictor leaves, to this power.
CENTRING_POWER = 3


class Direction(NamedTuple):
    """The changes of the slacks, of the duals, and of the caller's own two kinds of unknown; and
    the shares of the primal and of the dual changes that can be taken."""

    slacks: Array
    duals: Array
    unknowns: tuple[Array, Array]
    primal: float
    dual: float


def predictor_corrector(
    s: Array,
    z: Array,
    scaling: Array,
    solve: Callable[[Array | None], tuple[Array, Array, Array]],
    weights: Array | None = None,
) -> Direction:
    """Find the next step from the slacks ``s`` and the duals ``z``, a row of three for each cone.

    ``solve`` takes the duals' aim, which the predictor has none of, and returns the change of the
    slacks and of the caller's unknowns. Cones with ``weights`` are points of an elastic body, which
    ties the primal step to the dual one.
    """
    volumes = np.ones(len(s)) if weights is None else weights
    aim = None
    for is_predictor in (True, False):
        ds, first, second = solve(aim)
        dz = (0.0 if aim is None else aim) - z - cones.to_dual(scaling, ds)
        primal = min(1.0, STEP_SHARE * cones.longest_step(s, ds))
        dual = min(1.0, STEP_SHARE * cones.longest_step(z, dz))
        if weights is not None:
            primal = dual = min(primal, dual)
        if is_predictor:
            gap = duality_gap(s, z, volumes)
            left = min(duality_gap(s + primal * ds, z + dual * dz, volumes) / gap, 1.0)
            aim = cones.centring(scaling, z, ds, dz, left**CENTRING_POWER * gap / len(s) / volumes)
    return Direction(ds, dz, (first, second), primal, dual)


def duality_gap(s: Array, z: Array, weights: Array) -> float:
    """Return the work of the duals on the slacks, which is zero at the optimum."""
    return float((weights @ (s * z)).sum())
