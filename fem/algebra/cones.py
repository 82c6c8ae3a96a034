"""A primal-dual interior-point method on three-dimensional cones, for the model and the bounds.

At each point, a stress x keeps every slack s = h − G x inside the cone s0 ≥ |(s1, s2)|, and the
dual z of each cone is its plastic flow. W is the Nesterov-Todd scaling, W z = W⁻¹ s = λ.

It is the predictor-corrector method of Mehrotra (1992), On the implementation of a primal-dual
interior point method, SIAM J. Optim., with the scaling of Nesterov & Todd (1997), Self-scaled
barriers and interior-point methods for convex programming, Math. Oper. Res. 22, 1-42. Neither was
read in the original; the callers check every answer that they accept.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...solvers.result import Array
from ..kernels import inner, kernel
from ..meshing.mesh import Indices

Vector = tuple[float, float, float]

# The length given for a step that leaves no cone.
ENDLESS_STEP = 1e3
# A step goes this share of the way to the surface of the nearest cone.
STEP_SHARE = 0.96
# The corrector aims at the gap times the share of it that the predictor leaves, to this power.
CENTRING_POWER = 3


class Cones(NamedTuple):
    """The cones of point p are ``first[p]`` to ``first[p + 1]``; ``kind`` indexes G and h."""

    first: Indices
    kind: Indices
    g: Array
    h: Array


@inner(error_model="numpy", forceinline=True)
def _get(array: Array, row: int) -> Vector:
    """Return a row of three. With its length known, a loop over the rows can be vectorised."""
    return array.flat[3 * row], array.flat[3 * row + 1], array.flat[3 * row + 2]


@inner(error_model="numpy", forceinline=True)
def _put(array: Array, row: int, v: Vector) -> None:
    array.flat[3 * row], array.flat[3 * row + 1], array.flat[3 * row + 2] = v


@inner(error_model="numpy", forceinline=True)
def _det(v: Vector) -> float:
    return v[0] * v[0] - v[1] * v[1] - v[2] * v[2]


@inner(error_model="numpy", forceinline=True)
def _scale(scaling: Array, cone: int, v: Vector, inverse: bool) -> Vector:
    """W v, or W⁻¹ v."""
    flat, at = scaling.flat, 4 * cone
    w0, w1, w2, eta = flat[at], flat[at + 1], flat[at + 2], flat[at + 3]
    if inverse:
        w1, w2, eta = -w1, -w2, 1 / eta
    dot = w1 * v[1] + w2 * v[2]
    along = v[0] + dot / (1 + w0)
    return eta * (w0 * v[0] + dot), eta * (v[1] + along * w1), eta * (v[2] + along * w2)


@inner(error_model="numpy", forceinline=True)
def _reach(v: Vector, step: Vector) -> float:
    """Return the inverse of the longest step that stays in the cone; not positive if none leaves
    it.
    """
    det, b = _det(v), v[0] * step[0] - v[1] * step[1] - v[2] * step[2]
    return (math.sqrt(max(b * b - _det(step) * det, 0.0)) - b) / det


@kernel(error_model="numpy")
def scalings(s: Array, z: Array) -> Array:
    """Return each cone's W, as a point of unit determinant and a size."""
    scaling = np.empty((len(s), 4))
    for cone in range(len(s)):
        a, b = _get(s, cone), _get(z, cone)
        na, nb = math.sqrt(_det(a)), math.sqrt(_det(b))
        norm = math.sqrt(2 + 2 * (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) / (na * nb))
        over_a, over_b = 1 / (na * norm), 1 / (nb * norm)
        scaling.flat[4 * cone] = a[0] * over_a + b[0] * over_b
        scaling.flat[4 * cone + 1] = a[1] * over_a - b[1] * over_b
        scaling.flat[4 * cone + 2] = a[2] * over_a - b[2] * over_b
        scaling.flat[4 * cone + 3] = math.sqrt(na / nb)
    return scaling


@kernel(error_model="numpy")
def scaled_columns(scaling: Array, blocks: Array) -> Array:
    """W⁻¹ times each cone's block of three rows."""
    out = np.empty_like(blocks)
    for cone in range(len(blocks)):
        for j in range(blocks.shape[2]):
            column = blocks[cone, 0, j], blocks[cone, 1, j], blocks[cone, 2, j]
            out[cone, 0, j], out[cone, 1, j], out[cone, 2, j] = _scale(scaling, cone, column, True)
    return out


@kernel(error_model="numpy")
def condense(cones: Cones, compliance: Array, scaling: Array) -> Array:
    """Return each point's stiffness (C + Gᵀ W⁻² G)⁻¹."""
    first, kinds, g, _ = cones
    stiffness = compliance.copy()
    for point in range(len(compliance)):
        m, at = stiffness.flat, 16 * point
        for cone in range(first[point], first[point + 1]):
            kind = np.uintp(kinds[cone])
            a = _scale(scaling, cone, (g[kind, 0, 0], g[kind, 1, 0], g[kind, 2, 0]), True)
            b = _scale(scaling, cone, (g[kind, 0, 1], g[kind, 1, 1], g[kind, 2, 1]), True)
            c = _scale(scaling, cone, (g[kind, 0, 2], g[kind, 1, 2], g[kind, 2, 2]), True)
            d = _scale(scaling, cone, (g[kind, 0, 3], g[kind, 1, 3], g[kind, 2, 3]), True)
            for k in range(3):
                row = a[k], b[k], c[k], d[k]
                for i in range(4):
                    for j in range(4):
                        m[at + 4 * i + j] += row[i] * row[j]
        for pivot in range(4):  # Gauss-Jordan in place: LAPACK's call costs more than the sums
            own = at + 4 * pivot
            inverse, m[own + pivot] = 1 / m[own + pivot], 1.0
            for j in range(4):
                m[own + j] *= inverse
            for i in range(4):
                if i != pivot:
                    factor, m[at + 4 * i + pivot] = m[at + 4 * i + pivot], 0.0
                    for j in range(4):
                        m[at + 4 * i + j] -= factor * m[own + j]
    return stiffness


@kernel()
def slacks(cones: Cones, x: Array, offset: float) -> Array:
    """offset·h − G x for every cone."""
    first, kinds, g, h = cones
    out = np.empty((len(kinds), 3))
    for point in range(len(x)):
        own = x[point, 0], x[point, 1], x[point, 2], x[point, 3]
        for cone in range(first[point], first[point + 1]):
            kind = kinds[np.uintp(cone)]
            for i in range(3):
                total = offset * h.flat[3 * kind + i]
                for j in range(4):
                    total -= g.flat[12 * kind + 4 * i + j] * own[j]
                out.flat[3 * cone + i] = total
    return out


@kernel()
def flows(cones: Cones, z: Array) -> Array:
    """Gᵀ z at every point."""
    first, kinds, g, _ = cones
    out = np.zeros((len(first) - 1, 4))
    for point in range(len(out)):
        for cone in range(np.uintp(first[point]), np.uintp(first[point + 1])):
            kind, (a, b, c) = np.uintp(kinds[cone]), _get(z, cone)
            for j in range(4):
                out[point, j] += g[kind, 0, j] * a + g[kind, 1, j] * b + g[kind, 2, j] * c
    return out


@kernel(error_model="numpy")
def centring(scaling: Array, z: Array, ds: Array, dz: Array, target: Array) -> Array:
    """Return Mehrotra's aim for the duals: towards the central path, less the predictor's
    curvature.
    """
    out = np.empty_like(z)
    for cone in range(len(z)):
        lam = _scale(scaling, cone, _get(z, cone), False)
        a = _scale(scaling, cone, _get(ds, cone), True)
        b = _scale(scaling, cone, _get(dz, cone), False)
        d0 = target[cone] - a[0] * b[0] - a[1] * b[1] - a[2] * b[2]
        d1, d2 = -a[0] * b[1] - b[0] * a[1], -a[0] * b[2] - b[0] * a[2]
        y0 = (lam[0] * d0 - lam[1] * d1 - lam[2] * d2) / _det(lam)
        y = y0, (d1 - y0 * lam[1]) / lam[0], (d2 - y0 * lam[2]) / lam[0]
        _put(out, cone, _scale(scaling, cone, y, True))
    return out


@kernel(error_model="numpy")
def to_dual(scaling: Array, ds: Array) -> Array:
    """W⁻² ds."""
    out = np.empty_like(ds)
    for cone in range(len(ds)):
        _put(out, cone, _scale(scaling, cone, _scale(scaling, cone, _get(ds, cone), True), True))
    return out


@kernel(error_model="numpy")
def longest_step(v: Array, step: Array) -> float:
    """Return the step length at which the first of these points reaches its cone's surface."""
    reaches, most = np.empty(len(v)), 1 / ENDLESS_STEP
    for cone in range(len(v)):
        reaches[cone] = _reach(_get(v, cone), _get(step, cone))
    for reach in reaches:  # a loop of its own, so that the one above can be vectorised
        if reach > most:
            most = reach
    return 1 / most


@kernel()
def apply(matrices: Array, vectors: Array) -> Array:
    """Multiply each point's vector by its 4 × 4 matrix."""
    out = np.empty_like(vectors)
    for point in range(len(out)):
        for i in range(4):
            total = 0.0
            for j in range(4):
                total += matrices.flat[16 * point + 4 * i + j] * vectors.flat[4 * point + j]
            out.flat[4 * point + i] = total
    return out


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
        dz = (0.0 if aim is None else aim) - z - to_dual(scaling, ds)
        primal = min(1.0, STEP_SHARE * longest_step(s, ds))
        dual = min(1.0, STEP_SHARE * longest_step(z, dz))
        if weights is not None:
            primal = dual = min(primal, dual)
        if is_predictor:
            gap = duality_gap(s, z, volumes)
            left = min(duality_gap(s + primal * ds, z + dual * dz, volumes) / gap, 1.0)
            aim = centring(scaling, z, ds, dz, left**CENTRING_POWER * gap / len(s) / volumes)
    return Direction(ds, dz, (first, second), primal, dual)


def duality_gap(s: Array, z: Array, weights: Array) -> float:
    """Return the work of the duals on the slacks, which is zero at the optimum."""
    return float((weights @ (s * z)).sum())
