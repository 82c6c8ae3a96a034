"""The arithmetic of a sparse factorisation, one dense front after another.

Only upper triangles are wanted. Work begins at the quad that holds the diagonal, so what lies to
the left of it, and in a row's padding, means nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy import uintp

from ...solvers.result import Array
from ..kernels import inner, kernel
from ..meshing.mesh import Indices
from .fronts import Fronts
from .quads import load, plus, store, times, zeros

# The last row of a factor may be read so many entries past its end.
SPARE = 8


class Entries(NamedTuple):
    """Row i of a matrix is ``values[starts[i]:starts[i + 1]]``, at ``positions`` in its factor."""

    starts: Indices
    positions: Indices
    values: Array


def eliminate(fronts: Fronts, matrix: Entries, least: Array, factor: Array, inverse: Array) -> None:
    """Fill the factor, and the inverse of each pivot. That is zero if it is ``least`` or less."""
    scaled = np.zeros(np.diff(fronts.offset).max() + SPARE)
    _eliminate(fronts, matrix, least, factor, inverse, scaled, np.empty(fronts.berth[-1]))


@kernel(error_model="numpy")
def _eliminate(
    fronts: Fronts,
    matrix: Entries,
    least: Array,
    factor: Array,
    inverse: Array,
    scaled: Array,
    squares: Array,
) -> None:
    """``scaled`` takes each of a front's rows over minus its pivot."""
    first, start, _, _, offset, length, _, _, side, berth = fronts
    for f in range(len(length)):
        at, width, rest = offset[f], first[f + 1] - first[f], start[f + 1] - start[f]
        for j in range(at, offset[f + 1], 4):
            store(factor, j, zeros())
        for entry in range(uintp(matrix.starts[first[f]]), uintp(matrix.starts[first[f + 1]])):
            factor[uintp(matrix.positions[entry])] = matrix.values[entry]
        _add_children(fronts, f, squares, 0, width, factor, at, length[f])
        for i in range(width):
            _reduce_row(factor, scaled, at, i, length[f])
            row, unknown = i * length[f], uintp(first[f] + i)
            pivot = factor[uintp(at + row + i)]
            inverse[unknown] = over = 0.0 if abs(pivot) <= least[unknown] else 1 / pivot
            for j in range(row + i // 4 * 4, row + length[f], 4):
                store(scaled, j, times(-over, load(factor, at + j)))
        for i in range(0, rest, 4):
            for j in range(i, rest, 8):
                to = berth[f] + i * side[f] + j
                _tile(
                    factor,
                    scaled,
                    at + width + j,
                    width + i,
                    width,
                    length[f],
                    squares,
                    to,
                    side[f],
                )
        _add_children(fronts, f, squares, width, width + rest, squares, berth[f], side[f])


@inner(forceinline=True)
def _reduce_row(factor: Array, scaled: Array, at: int, i: int, length: int) -> None:
    """Take the earlier rows from row i of the front that begins ``at`` this place."""
    for j in range(at + i // 4 * 4, at + length, 8):
        own = j + i * length
        left, right = load(factor, own), load(factor, own + 4)
        for k in range(i):
            share = scaled[uintp(k * length + i)]
            left = plus(left, times(share, load(factor, j + k * length)))
            right = plus(right, times(share, load(factor, j + k * length + 4)))
        store(factor, own, left)
        if j + 4 < at + length:
            store(factor, own + 4, right)


@inner(forceinline=True)
def _tile(
    factor: Array,
    scaled: Array,
    column: int,
    row: int,
    width: int,
    length: int,
    squares: Array,
    to: int,
    side: int,
) -> None:
    """Set four rows by eight columns of what a front leaves. The sums stay in registers."""
    left0 = left1 = left2 = left3 = right0 = right1 = right2 = right3 = zeros()
    for k in range(width):
        left, right = load(factor, column + k * length), load(factor, column + k * length + 4)
        share = scaled[uintp(row + k * length)]
        left0, right0 = plus(left0, times(share, left)), plus(right0, times(share, right))
        share = scaled[uintp(row + k * length + 1)]
        left1, right1 = plus(left1, times(share, left)), plus(right1, times(share, right))
        share = scaled[uintp(row + k * length + 2)]
        left2, right2 = plus(left2, times(share, left)), plus(right2, times(share, right))
        share = scaled[uintp(row + k * length + 3)]
        left3, right3 = plus(left3, times(share, left)), plus(right3, times(share, right))
    store(squares, to, left0)
    store(squares, to + 4, right0)
    store(squares, to + side, left1)
    store(squares, to + side + 4, right1)
    store(squares, to + 2 * side, left2)
    store(squares, to + 2 * side + 4, right2)
    store(squares, to + 3 * side, left3)
    store(squares, to + 3 * side + 4, right3)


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
                source = fronts.berth[child] + (i - begin) * fronts.side[child] - begin
                for j in range(i, end):
                    to[uintp(row + places[uintp(j)])] += squares[uintp(source + j)]
        child = fronts.sibling[child]
