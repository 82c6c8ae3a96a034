"""The linear systems of an interior-point method for the two bounds.

With H = Gᵀ W⁻² G, a step solves H dx − Aᵀ dy = f and A dx = r. A mechanism has no equalities, so H
is factorised as a stiffness matrix is. In a stress field each cone holds one point's three
stresses, so H is inverted point by point, and A H⁻¹ Aᵀ is factorised.
"""

import math

import numpy as np
from scipy import sparse

from ...solvers.result import Array
from ..algebra import cones
from ..algebra.cholesky import Cholesky
from ..kernels import kernel
from ..meshing.mesh import Indices

# A pivot of this share of its first size is rounding: its equation repeats others.
DEPENDENT = 1e-14
# Added to the root of H, for a stress that no cone limits, such as the pressure in a fluid.
LEAST_ROOT = 1e-5


def _in_threes(matrix: sparse.csr_array) -> tuple[Indices, Array]:
    """Return the columns that each three rows use, padded with −1, and their entries there."""
    entries, (height, width) = matrix.tocoo(), matrix.shape
    keys, inverse = np.unique(entries.row // 3 * np.intp(width) + entries.col, return_inverse=True)
    block = keys // width
    place = np.arange(len(keys)) - np.searchsorted(block, block)
    columns = np.full((height // 3, place.max() + 1), -1)
    columns[block, place] = keys % width
    values = np.zeros((len(columns), 3, columns.shape[1]))
    values[entries.row // 3, entries.row % 3, place[inverse]] = entries.data
    return columns, values


class _Squares:
    """The sum of BᵀB over blocks of three rows."""

    def __init__(self, columns: Indices, size: int) -> None:
        self.matrix = Cholesky(columns, np.ones(size, dtype=bool))
        self._slots = self.matrix.slots(columns)

    def factorise(self, blocks: Array) -> None:
        values = self.matrix.zeros()
        _add_squares(blocks, self._slots, values)
        self.matrix.factorise(values, DEPENDENT)


class WithoutEqualities:
    def __init__(self, g: sparse.csr_array) -> None:
        columns, self._blocks = _in_threes(g)
        self._squares = _Squares(columns, g.shape[1])

    def factorise(self, scaling: Array) -> None:
        self._squares.factorise(cones.scaled_columns(scaling, self._blocks))

    def solve(self, f: Array, r: Array) -> tuple[Array, Array]:
        return self._squares.matrix.solve(f), np.zeros(0)


class PointByPoint:
    def __init__(self, g: sparse.csr_array, a: sparse.csr_array) -> None:
        entries = g.tocoo()
        self._point = np.zeros(g.shape[0] // 3, dtype=np.intp)
        self._point[entries.row // 3] = entries.col // 3
        assert (self._point[entries.row // 3] == entries.col // 3).all()
        self._cones = np.zeros((len(self._point), 3, 3))
        self._cones[entries.row // 3, entries.row % 3, entries.col % 3] = entries.data
        self._a, self._transposed = a, sparse.csr_array(a.T)
        columns, self._blocks = _in_threes(self._transposed)
        self._squares = _Squares(columns, a.shape[0])
        self._roots = np.empty(0)

    def factorise(self, scaling: Array) -> None:
        rows = cones.scaled_columns(scaling, self._cones)
        self._roots = _inverse_roots(rows, self._point, len(self._blocks))
        self._squares.factorise(self._roots @ self._blocks)

    def solve(self, f: Array, r: Array) -> tuple[Array, Array]:
        dx = _with_roots(self._roots, f)
        dy = self._squares.matrix.solve(r - self._a @ dx)
        return dx + _with_roots(self._roots, self._transposed @ dy), dy


@kernel(fastmath=True)
def _add_squares(blocks: Array, slots: Indices, values: Array) -> None:
    for n in range(len(blocks)):
        for i in range(blocks.shape[2]):
            a, b, c = blocks[n, 0, i], blocks[n, 1, i], blocks[n, 2, i]
            for j in range(i, blocks.shape[2]):
                # Of an entry and its mirror, the one that is not stored has the last slot.
                slot = np.uintp(min(slots[n, i, j], slots[n, j, i]))
                values[slot] += a * blocks[n, 0, j] + b * blocks[n, 1, j] + c * blocks[n, 2, j]


@kernel(error_model="numpy")
def _inverse_roots(blocks: Array, point: Indices, count: int) -> Array:
    """Return the lower triangle M with MᵀM = H⁻¹ for each point.

    H itself would square the rounding, so its rows are rotated into a triangle, which is then
    inverted.
    """
    roots, row = np.zeros((count, 3, 3)), np.empty(3)
    for p in range(count):
        roots[p, 0, 0] = roots[p, 1, 1] = roots[p, 2, 2] = LEAST_ROOT
    for n in range(len(blocks)):
        p = point[n]
        for k in range(3):
            row[0], row[1], row[2] = blocks[n, k, 0], blocks[n, k, 1], blocks[n, k, 2]
            for i in range(3):
                size = 1 / math.sqrt(roots[p, i, i] ** 2 + row[i] ** 2)
                cosine, sine = roots[p, i, i] * size, row[i] * size
                for j in range(i, 3):
                    old = roots[p, j, i]
                    roots[p, j, i] = cosine * old + sine * row[j]
                    row[j] = cosine * row[j] - sine * old
    for p in range(count):
        a, b, c = 1 / roots[p, 0, 0], 1 / roots[p, 1, 1], 1 / roots[p, 2, 2]
        first, second = -roots[p, 1, 0] * a * b, -roots[p, 2, 1] * b * c
        roots[p, 2, 0] = -(roots[p, 2, 0] * a + roots[p, 2, 1] * first) * c
        roots[p, 0, 0], roots[p, 1, 1], roots[p, 2, 2] = a, b, c
        roots[p, 1, 0], roots[p, 2, 1] = first, second
    return roots


@kernel()
def _with_roots(roots: Array, v: Array) -> Array:
    """MᵀM v, point by point."""
    out = np.zeros(len(v))
    for p in range(len(roots)):
        for i in range(3):
            total = 0.0
            for j in range(i + 1):
                total += roots[p, i, j] * v[3 * p + j]
            for j in range(i + 1):
                out[3 * p + j] += roots[p, i, j] * total
    return out
