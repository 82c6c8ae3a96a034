"""Symmetric sparse systems whose pattern is fixed while their values change.

A matrix is factorised as Uᵀ D⁻¹ U, where D is the diagonal of U, with no pivoting. The libraries
that do this are either several times slower, column by column, or large and under the GPL.

Indices in the inner loops are unsigned: a signed one might count from the end, and checking for
that stops the loop from being vectorised.
"""

import numpy as np
from numpy import uintp
from numpy.typing import NDArray
from scipy import sparse

from ...solvers.result import Array
from ..kernels import inner, kernel
from ..meshing.mesh import Indices
from .fronts import Fronts, plan, positions


class Cholesky:
    """For a sum of small dense blocks. Each row of ``blocks`` has the unknowns that one couples,
    with −1 for none. Those that are not ``free`` are held at zero."""

    def __init__(self, blocks: Indices, free: NDArray[np.bool_]) -> None:
        unknowns, size = np.flatnonzero(free), int(free.sum())
        blocks = _numbering(unknowns, len(free))[blocks]
        used = blocks >= 0
        members = sparse.csr_array(
            (np.ones(used.sum(), np.float32), blocks[used], np.r_[0, np.cumsum(used.sum(axis=1))]),
            shape=(len(blocks), size),
        )
        pattern = sparse.csr_array(members.T @ members + sparse.eye_array(size, dtype=np.float32))
        order, self._fronts = plan(pattern)
        self._order = unknowns[order]
        self._place = _numbering(self._order, len(free))
        entries, place = pattern.tocoo(), self._place[unknowns]
        row, column = place[entries.row], place[entries.col]
        row, column = row[row <= column], column[row <= column]
        self._upper = sparse.csr_array((np.ones(len(row)), (row, column)), shape=(size, size))
        self._upper.sort_indices()
        self._lower = self._upper.T
        self._starts = self._upper.indptr.astype(np.intp)
        row = np.repeat(np.arange(size), np.diff(self._starts))
        self._positions = positions(self._fronts, row, self._upper.indices.astype(np.intp))
        self._diagonal = np.zeros(size)
        self._factor, self._inverse = np.zeros(self._fronts.offset[-1]), np.empty(size)

    def slots(self, blocks: Indices) -> Indices:
        """Find where each entry of some blocks within the pattern is added to the values.

        Those that are not stored share the last slot.
        """
        found = np.empty((*blocks.shape, blocks.shape[1]), dtype=np.int32)
        _find(self._starts, self._upper.indices.astype(np.intp), self._place[blocks], found)
        return found

    def zeros(self) -> Array:
        """Return an empty array of values to assemble into."""
        return np.zeros(self._upper.nnz + 1)

    def factorise(self, values: Array, least: float = 0.0) -> None:
        """Factorise the matrix.

        An unknown whose pivot falls to the share ``least`` of its first size depends on the others,
        and is held at zero.
        """
        self._upper.data = self._lower.data = values[:-1]
        self._diagonal = values[self._starts[:-1]]
        self._factor.fill(0.0)
        self._factor[self._positions] = values[:-1]
        squares = np.empty(self._fronts.berth[-1])
        _eliminate(self._fronts, least * self._diagonal, self._factor, self._inverse, squares)

    def solve(self, right: Array) -> Array:
        """Return the unknowns, with zero for those that are held."""
        return _solve(self._fronts, self._factor, self._inverse, self._order, right)

    def backward_error(self, x: Array, right: Array) -> float:
        """Return the largest residual, as a share of the terms that it sums."""
        x, right = x[self._order], right[self._order]
        own = self._diagonal * x
        residual = self._upper @ x + self._lower @ x - own - right
        return float(np.abs(residual).max() / (np.abs(own).max() + np.abs(right).max() or 1.0))


def _numbering(chosen: Indices, count: int) -> Indices:
    """Return each of so many unknowns' place among those chosen. The others, and −1, get −1."""
    place = np.full(count + 1, -1)
    place[chosen] = np.arange(len(chosen))
    return place


@kernel()
def _find(starts: Indices, columns: Indices, blocks: Indices, slots: Indices) -> None:
    for block in range(len(blocks)):
        for i in range(blocks.shape[1]):
            row = blocks[block, i]
            for j in range(blocks.shape[1]):
                slot = len(columns)
                if 0 <= row <= blocks[block, j]:
                    slot = starts[row]
                    while columns[slot] != blocks[block, j]:
                        slot += 1
                slots[block, i, j] = slot


@kernel(error_model="numpy")
def _eliminate(fronts: Fronts, least: Array, factor: Array, inverse: Array, squares: Array) -> None:
    """Turn the matrix in ``factor`` into U, one front after another, and invert each pivot.

    The inverse is zero for a pivot of ``least`` or less. ``squares`` holds what the fronts leave
    for their parents. Only upper triangles are computed, and what lies below means nothing.
    """
    for f in range(len(fronts.length)):
        own, at, length = fronts.first[f], fronts.offset[f], fronts.length[f]
        width = fronts.first[f + 1] - own
        _add_children(fronts, f, squares, 0, width, factor, at, length)
        for i in range(width):
            diagonal = at + i * length + i
            _subtract_rows(fronts, f, factor, inverse, i, factor, diagonal)
            pivot = factor[diagonal]
            inverse[own + i] = 0.0 if abs(pivot) <= least[own + i] else 1 / pivot
        side = length - width
        for i in range(side):
            diagonal = fronts.berth[f] + i * side + i
            for j in range(uintp(side - i)):
                squares[uintp(diagonal) + j] = 0.0
            _subtract_rows(fronts, f, factor, inverse, width + i, squares, diagonal)
        _add_children(fronts, f, squares, width, length, squares, fronts.berth[f], side)


@inner(forceinline=True, fastmath={"contract"})
def _subtract_rows(
    fronts: Fronts, f: int, factor: Array, inverse: Array, i: int, to: Array, diagonal: int
) -> None:
    """Take a front's eliminated rows from its row i, which begins at ``to[diagonal]``."""
    own, at, length = fronts.first[f], fronts.offset[f], fronts.length[f]
    for k in range(min(i, fronts.first[f + 1] - own)):
        source = uintp(at + k * length + i)
        share = -inverse[uintp(own + k)] * factor[source]
        for j in range(uintp(length - i)):
            to[uintp(diagonal) + j] += share * factor[source + j]


@inner(forceinline=True)
def _add_children(
    fronts: Fronts, f: int, squares: Array, low: int, high: int, to: Array, at: int, length: int
) -> None:
    """Add what the children leave for rows ``low`` to ``high`` of a front, to a matrix that begins
    ``at`` this place with the first of them, and whose rows have this length."""
    child, places = fronts.child[f], fronts.places
    while child >= 0:
        begin, end = fronts.start[child], fronts.start[child + 1]
        for i in range(begin, end):
            if low <= places[uintp(i)] < high:
                row = at + (places[uintp(i)] - low) * length - low
                source = fronts.berth[child] + (i - begin) * (end - begin) - begin
                for j in range(i, end):
                    to[uintp(row + places[uintp(j)])] += squares[uintp(source + j)]
        child = fronts.sibling[child]


@kernel()
def _solve(fronts: Fronts, factor: Array, inverse: Array, order: Indices, right: Array) -> Array:
    x, answer = np.empty(len(order)), np.zeros(len(right))
    for i in range(len(order)):
        x[i] = right[uintp(order[i])]
    _forwards(fronts, factor, inverse, x)
    _backwards(fronts, factor, inverse, x)
    for i in range(len(order)):
        answer[uintp(order[i])] = x[i]
    return answer


@inner(fastmath={"contract", "reassoc"})
def _forwards(fronts: Fronts, factor: Array, inverse: Array, x: Array) -> None:
    """Solve Uᵀ D⁻¹ y = x in place. The rows are short, so taking two at once halves the time."""
    first, start, rows, _, offset, length = fronts[:6]
    local = np.empty(len(x))
    for f in range(len(length)):
        own, width, rest = first[f], first[f + 1] - first[f], start[f + 1] - start[f]
        size = length[f]
        for k in range(uintp(width)):
            local[k] = x[uintp(own) + k]
        for k in range(uintp(width), uintp(size)):
            local[k] = 0.0
        for i in range(0, width, 2):
            last = min(i + 1, width - 1)
            one, two = uintp(offset[f] + i * size), uintp(offset[f] + last * size)
            a, b = local[uintp(i)] * inverse[uintp(own + i)], 0.0
            if last > i:
                local[uintp(last)] -= a * factor[one + uintp(last)]
                b = local[uintp(last)] * inverse[uintp(own + last)]
            for j in range(uintp(last + 1), uintp(size)):
                local[j] -= a * factor[one + j] + b * factor[two + j]
        for k in range(uintp(width)):
            x[uintp(own) + k] = local[k]
        for k in range(uintp(rest)):
            x[uintp(rows[uintp(start[f]) + k])] += local[uintp(width) + k]


@inner(fastmath={"contract", "reassoc"})
def _backwards(fronts: Fronts, factor: Array, inverse: Array, x: Array) -> None:
    """Solve U y = x in place, likewise two rows at once."""
    first, start, rows, _, offset, length = fronts[:6]
    local = np.empty(len(x))
    for f in range(len(length) - 1, -1, -1):
        own, width, rest = first[f], first[f + 1] - first[f], start[f + 1] - start[f]
        size = length[f]
        for k in range(uintp(rest)):
            local[uintp(width) + k] = x[uintp(rows[uintp(start[f]) + k])]
        for last in range(width - 1, -1, -2):
            i = max(last - 1, 0)
            one, two = uintp(offset[f] + i * size), uintp(offset[f] + last * size)
            a, b = x[uintp(own + i)], x[uintp(own + last)]
            for j in range(uintp(last + 1), uintp(size)):
                a -= factor[one + j] * local[j]
                b -= factor[two + j] * local[j]
            b *= inverse[uintp(own + last)]
            x[uintp(own + last)] = local[uintp(last)] = b
            if i < last:
                a = (a - b * factor[one + uintp(last)]) * inverse[uintp(own + i)]
                x[uintp(own + i)] = local[uintp(i)] = a
