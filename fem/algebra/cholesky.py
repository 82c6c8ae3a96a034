"""Symmetric sparse systems whose pattern is fixed while their values change.

A matrix is factorised as Uᵀ D⁻¹ U, where D is the diagonal of U, with no pivoting. The libraries
that do this are either several times slower, column by column, or large and under the GPL.

Indices in the inner loops are unsigned: a signed one might count from the end, and checking for
that stops the loop from being vectorised.
"""

import numpy as np
from numpy import uintp
from scipy import sparse

from ...solvers.result import Array
from ..compiling import inner, kernel
from ..meshing.mesh import Indices
from .fronts import Fronts, plan, positions


class Cholesky:
    """For a sum of small dense blocks. Each row of ``blocks`` has the unknowns that one couples,
    with −1 for none."""

    def __init__(self, blocks: Indices, size: int) -> None:
        used = blocks >= 0
        members = sparse.csr_array(
            (np.ones(used.sum(), np.float32), blocks[used], np.r_[0, np.cumsum(used.sum(axis=1))]),
            shape=(len(blocks), size),
        )
        pattern = sparse.csr_array(members.T @ members + sparse.eye_array(size, dtype=np.float32))
        self._order, self._fronts = plan(pattern)
        self._place = np.r_[np.argsort(self._order), -1]
        entries = pattern.tocoo()
        row, column = self._place[entries.row], self._place[entries.col]
        row, column = row[row <= column], column[row <= column]
        self._upper = sparse.csr_array((np.ones(len(row)), (row, column)), shape=(size, size))
        self._upper.sort_indices()
        row = np.repeat(np.arange(size), np.diff(self._upper.indptr))
        self._positions = positions(self._fronts, row, self._upper.indices.astype(np.intp))
        self._diagonal = np.zeros(size)
        self._factor, self._inverse = np.empty(self._fronts.offset[-1]), np.empty(size)

    def slots(self, blocks: Indices) -> Indices:
        """Find where each entry of some blocks within the pattern is added to the values.

        Those that are not stored share the last slot.
        """
        found = np.empty((*blocks.shape, blocks.shape[1]), dtype=np.int32)
        starts, columns = (
            each.astype(np.intp) for each in (self._upper.indptr, self._upper.indices)
        )
        _find(starts, columns, self._place[blocks], found)
        return found

    def zeros(self) -> Array:
        """Return an empty array of values to assemble into."""
        return np.zeros(self._upper.nnz + 1)

    def factorise(self, values: Array, least: float = 0.0) -> None:
        """Factorise the matrix.

        An unknown whose pivot falls to the share ``least`` of its first size depends on the others,
        and is held at zero.
        """
        self._upper.data = values[:-1]
        self._factor[:] = 0.0
        self._factor[self._positions] = self._upper.data
        self._diagonal = values[self._upper.indptr[:-1]]
        _factorise(self._fronts, self._factor, least * self._diagonal, self._inverse)

    def solve(self, right: Array) -> Array:
        x = right[self._order]
        _forwards(self._fronts, self._factor, self._inverse, x)
        _backwards(self._fronts, self._factor, self._inverse, x)
        return np.asarray(x[self._place[:-1]])

    def backward_error(self, x: Array, right: Array) -> float:
        """Return the largest residual, as a share of the terms that it sums."""
        x, right = x[self._order], right[self._order]
        own = self._diagonal * x
        residual = self._upper @ x + self._upper.T @ x - own - right
        return float(np.abs(residual).max() / (np.abs(own).max() + np.abs(right).max() or 1.0))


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


@inner(error_model="numpy", fastmath={"contract"})
def _eliminate(factor: Array, at: int, width: int, size: int, least: Array, inverse: Array) -> None:
    """Among a front's own rows, which begin ``at`` this place of the factor."""
    for i in range(width):
        own = uintp(at + i * size)
        for k in range(0, i - 1, 2):
            one, two = uintp(at + k * size), uintp(at + k * size + size)
            a, b = factor[one + uintp(i)] * inverse[k], factor[two + uintp(i)] * inverse[k + 1]
            for j in range(uintp(i), uintp(size)):
                factor[own + j] -= a * factor[one + j] + b * factor[two + j]
        if i % 2:
            one = own - uintp(size)
            a = factor[one + uintp(i)] * inverse[i - 1]
            for j in range(uintp(i), uintp(size)):
                factor[own + j] -= a * factor[one + j]
        pivot = factor[own + uintp(i)]
        inverse[i] = 0.0 if abs(pivot) <= least[i] else 1 / pivot


@kernel()
def _factorise(fronts: Fronts, factor: Array, least: Array, inverse: Array) -> None:
    first, start, _, places, parent, offset = fronts
    # What each front leaves for its parent, with the children of the next front on top.
    waiting, left = [-1], [np.empty((1, 1))]
    for f in range(len(parent)):
        at, width, rest = offset[f], first[f + 1] - first[f], start[f + 1] - start[f]
        size, children = width + rest, len(waiting)
        while children > 1 and parent[waiting[children - 1]] == f:
            children -= 1
            _add(left[children], places[start[waiting[children]] :], 0, width, size, factor[at:])
        _eliminate(factor, at, width, size, least[first[f] :], inverse[first[f] :])
        rows, scaled = np.empty((width, rest)), np.empty((width, rest))
        for k in range(width):
            own, scale = uintp(at + k * size + width), -inverse[first[f] + k]
            for j in range(uintp(rest)):
                rows[k, j] = factor[own + j]
                scaled[k, j] = scale * factor[own + j]
        update = np.dot(scaled.T, rows)
        while len(waiting) > children:
            _add(left.pop(), places[start[waiting.pop()] :], width, size, rest, update.ravel())
        waiting.append(f)
        left.append(update)


@inner()
def _add(update: Array, places: Indices, low: int, high: int, length: int, to: Array) -> None:
    """Add the upper triangle's rows whose places are from ``low`` to ``high`` to a matrix whose
    rows have this length, and begin at that place."""
    for i in range(len(update)):
        if low <= places[i] < high:
            row = (places[i] - low) * length - low
            for j in range(uintp(i), uintp(len(update))):
                to[uintp(row + places[j])] += update[uintp(i), j]


@kernel(fastmath={"contract", "reassoc"})
def _forwards(fronts: Fronts, factor: Array, inverse: Array, x: Array) -> None:
    """Solve Uᵀ D⁻¹ y = x in place. The rows are short, so taking two at once halves the time."""
    first, start, rows, _, parent, offset = fronts
    local = np.empty(len(x))
    for f in range(len(parent)):
        own, width, rest = first[f], first[f + 1] - first[f], start[f + 1] - start[f]
        size = width + rest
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


@kernel(fastmath={"contract", "reassoc"})
def _backwards(fronts: Fronts, factor: Array, inverse: Array, x: Array) -> None:
    """Solve U y = x in place, likewise two rows at once."""
    first, start, rows, _, parent, offset = fronts
    local = np.empty(len(x))
    for f in range(len(parent) - 1, -1, -1):
        own, width, rest = first[f], first[f + 1] - first[f], start[f + 1] - start[f]
        size = width + rest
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
