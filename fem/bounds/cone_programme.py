"""Second-order cone programmes: built a block of rows at a time, and then minimised.

Each minimises cost·x where A x + b = 0 and each three rows of G x + h lie in a cone. The start
need not be feasible.
"""

import logging
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ...solvers.result import Array, NotConverged
from ..algebra import cones
from ..meshing.mesh import Indices
from .newton import PointByPoint, WithoutEqualities

_log = logging.getLogger(__name__)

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
# The largest violation of a constraint that is accepted; the programmes are scaled to order one.
FEASIBLE = 1e-5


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
        ds, dz, (dx, dy), primal, dual = cones.predictor_corrector(s, z, scaling, solve)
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


class Programme:
    """Minimise cost·x. Each row is Σ weights·x[columns] + constant; a column of −1 is a zero."""

    def __init__(self, size: int) -> None:
        self.cost = np.zeros(size + 1)
        self._size = size
        self._blocks: dict[str, list[tuple[sparse.csr_array, Array]]] = {"=": [], "+": [], "q": []}
        self._kept_cones: list[NDArray[np.bool_]] = []
        self._multipliers = np.empty(0)

    def zero(self, columns: Indices, weights: ArrayLike, constant: ArrayLike = 0.0) -> None:
        """Add rows that must vanish.

        The last axis runs along a row.

        If there are any, the unknowns go in threes, and no cone or positive row may span two.
        """
        self._add("=", columns, weights, constant)

    def positive(self, columns: Indices, weights: ArrayLike, constant: ArrayLike = 0.0) -> None:
        """Add rows that must not be negative."""
        self._add("+", columns, weights, constant)

    def cone(self, columns: Indices, weights: ArrayLike, constant: ArrayLike = 0.0) -> None:
        """Add rows in threes, along the last axis but one.

        The first must be no less than the others' norm.
        """
        self._add("q", columns, weights, constant)

    def _add(self, kind: str, columns: Indices, weights: ArrayLike, constant: ArrayLike) -> None:
        index, values = np.broadcast_arrays(columns, np.asarray(weights, dtype=float))
        shape = index.shape
        offset = np.broadcast_to(np.asarray(constant, dtype=float), index.shape[:-1]).ravel()
        index, values = (each.reshape(len(offset), index.shape[-1]) for each in (index, values))
        used = (index >= 0) & (values != 0)
        group = 3 if kind == "q" else 1
        keep = np.repeat(used.reshape(-1, group * used.shape[1]).any(axis=1), group)
        if kind == "q":
            self._kept_cones.append(keep[::3].reshape(shape[:-2]))
        if kind == "=" and np.abs(offset[~keep]).max(initial=0.0) > FEASIBLE:
            raise NotConverged("the mesh admits no field")
        entries = values[used], (np.nonzero(used)[0], index[used])
        matrix = sparse.csr_array(entries, shape=(len(offset), self._size))
        self._blocks[kind].append((matrix[np.flatnonzero(keep)], offset[keep]))

    def solve(self) -> tuple[Array, float]:
        """x, with a zero appended for column −1, and the largest violation of a constraint."""
        (a, b), (signed, floor), (conic, h) = map(self._stacked, self._blocks.values())
        # A row that must be positive is a cone with no radius.
        spread = sparse.eye_array(3 * len(floor), format="csc")[:, ::3]
        g = sparse.csr_array(sparse.vstack([conic, spread @ signed]))
        with np.errstate(all="ignore"):  # a programme with no solution overflows
            found = minimise(self.cost[:-1], a, b, g, np.r_[h, spread @ floor])

        # The bound rests on the field being admissible, so that is checked here, not trusted.
        x = found.x
        triples = conic @ x + h
        outside = np.hypot(triples[1::3], triples[2::3]) - triples[::3]
        violation = float(np.r_[np.abs(a @ x + b), -(signed @ x + floor), outside, 0.0].max())
        _log.info(
            "cone programme of %d unknowns: %d iterations, violation %.1e",
            self._size,
            found.iterations,
            violation,
        )
        if not violation <= FEASIBLE:
            raise NotConverged(f"the cone programme ended with a violation of {violation:.1e}")
        self._multipliers = found.z[:, 0]
        return np.r_[x, 0.0], violation

    def _stacked(
        self, blocks: list[tuple[sparse.csr_array, Array]]
    ) -> tuple[sparse.csr_array, Array]:
        nothing = sparse.csr_array((0, self._size)), np.zeros(0)
        matrices, offsets = zip(nothing, *blocks, strict=True)
        return sparse.csr_array(sparse.vstack(matrices)), np.concatenate(offsets)

    def cone_multipliers(self) -> list[Array]:
        """Return what widening each cone would gain, for each call of ``cone``.

        The programme must have been solved.
        """
        found, start = [], 0
        for kept in self._kept_cones:
            values = np.zeros(kept.shape)
            values[kept] = self._multipliers[start : start + kept.sum()]
            found.append(values)
            start += kept.sum()
        return found
