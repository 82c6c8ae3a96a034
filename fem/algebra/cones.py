"""Point-by-point algebra of a primal-dual interior-point method on three-dimensional cones.

At each point, a stress x keeps every slack s = h − G x inside the cone s0 ≥ |(s1, s2)|, and the
dual z of each cone is its plastic flow. W is the Nesterov-Todd scaling, W z = W⁻¹ s = λ.
"""

import math
from typing import NamedTuple

import numpy as np

from ...solvers.result import Array
from ..compiling import inner, kernel
from ..meshing.mesh import Indices

Vector = tuple[float, float, float]

# The length given for a step that leaves no cone.
ENDLESS_STEP = 1e3


class Cones(NamedTuple):
    """The cones of point p are ``first[p]`` to ``first[p + 1]``; ``kind`` indexes G and h."""

    first: Indices
    kind: Indices
    g: Array
    h: Array


@inner(error_model="numpy", forceinline=True)
def _get(array: Array, row: int) -> Vector:
    return array[row, 0], array[row, 1], array[row, 2]


@inner(error_model="numpy", forceinline=True)
def _put(array: Array, row: int, v: Vector) -> None:
    array[row, 0], array[row, 1], array[row, 2] = v


@inner(error_model="numpy", forceinline=True)
def _det(v: Vector) -> float:
    return v[0] * v[0] - v[1] * v[1] - v[2] * v[2]


@inner(error_model="numpy", forceinline=True)
def _scale(scaling: Array, cone: int, v: Vector, inverse: bool) -> Vector:
    """W v, or W⁻¹ v."""
    w0, w1, w2 = _get(scaling, cone)
    eta = scaling[cone, 3]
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
        for i in range(3):
            scaling[cone, i] = a[i] * over_a + (b[i] if i == 0 else -b[i]) * over_b
        scaling[cone, 3] = math.sqrt(na / nb)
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
    stiffness = compliance.copy()
    for point in range(len(compliance)):
        m = stiffness[point]
        for cone in range(cones.first[point], cones.first[point + 1]):
            g = cones.g[cones.kind[cone]]
            a = _scale(scaling, cone, (g[0, 0], g[1, 0], g[2, 0]), True)
            b = _scale(scaling, cone, (g[0, 1], g[1, 1], g[2, 1]), True)
            c = _scale(scaling, cone, (g[0, 2], g[1, 2], g[2, 2]), True)
            d = _scale(scaling, cone, (g[0, 3], g[1, 3], g[2, 3]), True)
            for k in range(3):
                row = a[k], b[k], c[k], d[k]
                for i in range(4):
                    for j in range(4):
                        m[i, j] += row[i] * row[j]
        for pivot in range(4):  # Gauss-Jordan in place: LAPACK's call costs more than the sums
            inverse, m[pivot, pivot] = 1 / m[pivot, pivot], 1.0
            for j in range(4):
                m[pivot, j] *= inverse
            for i in range(4):
                if i != pivot:
                    factor, m[i, pivot] = m[i, pivot], 0.0
                    for j in range(4):
                        m[i, j] -= factor * m[pivot, j]
    return stiffness


@kernel()
def slacks(cones: Cones, x: Array, offset: float) -> Array:
    """offset·h − G x for every cone."""
    out = np.empty((len(cones.kind), 3))
    for point in range(len(x)):
        for cone in range(cones.first[point], cones.first[point + 1]):
            kind = cones.kind[cone]
            for i in range(3):
                total = offset * cones.h[kind, i]
                for j in range(4):
                    total -= cones.g[kind, i, j] * x[point, j]
                out[cone, i] = total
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
    reach = 1 / ENDLESS_STEP
    for cone in range(len(v)):
        reach = max(reach, _reach(_get(v, cone), _get(step, cone)))
    return 1 / reach


@kernel()
def apply(matrices: Array, vectors: Array) -> Array:
    """Multiply each point's vector by its 4 × 4 matrix."""
    out = np.zeros_like(vectors)
    for point in range(len(out)):
        for i in range(4):
            for j in range(4):
                out[point, i] += matrices[point, i, j] * vectors[point, j]
    return out
