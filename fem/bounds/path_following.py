"""Minimising cost·x where A x + b = 0 and each three rows of G x + h lie in a cone.

The start need not be feasible.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from ...solvers.result import Array, NotConverged
from ..algebra import cones
from ..algebra.interior_point import predictor_corrector
from .newton import PointByPoint, WithoutEqualities

MAX_ITERATIONS = 120
# The duality gap is closed to this share of the cost, or of the least cost here.
GAP, LEAST_COST = 1e-5, 0.01
# The constraints, which are scaled to order one, are met to this.
RESIDUAL = 5e-8
# Where rounding stops progress, an answer within this many times those two is accepted.
NEARLY = 100
# A step is solved again for what it leaves of the equalities, up to so many times.
REFINEMENTS = 3
# The start is moved this many times as far as its worst cone needs, and by this share of its mean.
START_SHIFT, START_MARGIN = 1.1, 0.3


@dataclass(frozen=True, eq=False)
class Optimum:
    """``z`` has each cone's three duals."""

    x: Array
    z: Array
    iterations: int


def minimise(cost: Array, a: sparse.csr_array, b: Array, g: sparse.csr_array, h: Array) -> Optimum:
    """Solve the programme, or raise ``NotConverged`` if no solution is found."""
    system = PointByPoint(g, a) if len(b) else WithoutEqualities(g)
    across, down = sparse.csr_array(a.T), sparse.csr_array(g.T)
    # The start has the least slacks and duals that meet the equations, moved into their cones.
    system.factorise(np.tile([1.0, 0.0, 0.0, 1.0], (len(h) // 3, 1)))
    x, _ = system.solve(-(down @ h), -b)
    pulled, y = system.solve(cost, np.zeros_like(b))
    s, y, z = _inside(g @ x + h), -y, _inside(g @ pulled)
    best, least, unbalanced = Optimum(x, z, 0), np.inf, 1.0
    for iteration in range(MAX_ITERATIONS):
        gap, size = float(np.vdot(s, z)), max(abs(float(cost @ x)), LEAST_COST)
        drift, unmet = (g @ x + h).reshape(-1, 3) - s, -(a @ x + b)
        pull = across @ y - cost
        infeasible = max(np.abs(drift).max(), np.abs(unmet).max(initial=0.0))
        error = max(gap / size / GAP, infeasible / RESIDUAL, unbalanced / GAP)
        if error < least:
            best, least = Optimum(x, z, iteration), error
        scaling = cones.scalings(s, z)
        stalled = least < NEARLY and iteration > best.iterations + 2
        if error <= 1 or stalled or not np.isfinite(scaling).all():
            break
        system.factorise(scaling)
        pull -= down @ cones.to_dual(scaling, drift).ravel()

        solve = partial(_direction, system, a, g, down, pull, unmet, drift, infeasible)
        ds, dz, (dx, dy), primal, dual = predictor_corrector(s, z, scaling, solve)
        if not np.isfinite(dx).all():
            break
        x, s, y, z = x + primal * dx, s + primal * ds, y + dual * dy, z + dual * dz
        unbalanced *= 1 - dual
    if least > NEARLY:
        raise NotConverged("the cone programme found no optimum; the mesh may admit no field")
    return best


def _direction(
    system: PointByPoint | WithoutEqualities,
    a: sparse.csr_array,
    g: sparse.csr_array,
    down: sparse.csr_array,
    pull: Array,
    unmet: Array,
    drift: Array,
    infeasible: float,
    aim: Array | None,
) -> tuple[Array, Array, Array]:
    """Return the changes of the slacks, the unknowns and the multipliers of the equalities."""
    dx, dy = system.solve(pull if aim is None else pull + down @ aim.ravel(), unmet)
    for _ in range(0 if aim is None else REFINEMENTS):
        left = unmet - a @ dx
        if np.abs(left).max(initial=0.0) < max(RESIDUAL, infeasible) / 10:
            break
        more_x, more_y = system.solve(np.zeros_like(dx), left)
        dx, dy = dx + more_x, dy + more_y
    return drift + (g @ dx).reshape(-1, 3), dx, dy


def _inside(values: Array) -> Array:
    points = values.reshape(-1, 3)
    outside = np.hypot(points[:, 1], points[:, 2]) - points[:, 0]
    shift = START_SHIFT * max(outside.max(), 0.0) + START_MARGIN * (np.abs(points).mean() or 1.0)
    return np.asarray(points + np.array([shift, 0.0, 0.0]))
