"""The plan of a sparse factorisation, which depends on the matrix's pattern alone.

The unknowns are ordered by minimum degree, and then gathered into *fronts*: runs of unknowns
that are eliminated together in one dense matrix. What is left of that matrix is added to the
front's parent. This is the multifrontal method of Duff & Reid (1983), ACM Trans. Math. Softw. 9,
302-325 (not read in the original).
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spilu

from ..kernels import kernel
from ..meshing.mesh import Indices

# A front eliminates at most so many unknowns. It takes in one more while the zeros that it then
# stores number under so many, and this share of its entries.
WIDEST, FEW_ZEROS, ZERO_SHARE = 64, 40, 0.05


class Fronts(NamedTuple):
    """Front f eliminates ``first[f]`` to ``first[f + 1]``, and also holds the later unknowns
    ``rows[start[f]:start[f + 1]]``, which stand at those ``places`` in its parent. Its rows of the
    factor begin at ``offset[f]``, and each has ``length[f]`` entries.

    Its children are ``child[f]`` and then each one's ``sibling``, until −1. The square that it
    leaves for its parent waits at ``berth[f]`` in a work array of ``berth[-1]`` entries.
    """

    first: Indices
    start: Indices
    rows: Indices
    places: Indices
    offset: Indices
    length: Indices
    child: Indices
    sibling: Indices
    berth: Indices


def plan(pattern: sparse.csr_array) -> tuple[Indices, Fronts]:
    """Return the order of elimination for a symmetric pattern, and its fronts in that numbering."""
    order = _ordered(pattern)
    parent, count, place = _tree(*_permuted(pattern, order))
    # Each subtree becomes a run of unknowns, so that a chain of them can be one front.
    back = np.argsort(place)
    order, count, parent = order[back], count[back], np.r_[place, -1][parent[back]]
    first = np.flatnonzero(_opens_a_front(parent, count))
    last, widths = first[1:] - 1, np.diff(first)
    owner = np.r_[np.repeat(np.arange(len(widths)), widths), -1]
    start, parents = np.r_[0, np.cumsum(count[last])], owner[parent[last]]
    rows = np.empty(start[-1], dtype=np.intp)
    _fill_rows(*_permuted(pattern, order), owner, parents, start[:-1].copy(), rows)
    length = widths + count[last]
    offset = np.r_[0, np.cumsum(widths * length)]
    child, sibling, berth = _families(parents, count[last] ** 2)
    fronts = Fronts(first, start, rows, rows, offset, length, child, sibling, berth)
    return order, fronts._replace(places=_place_in(fronts, np.repeat(parents, count[last]), rows))


def positions(fronts: Fronts, row: Indices, column: Indices) -> Indices:
    """Find where entries of the upper triangle lie in the factor."""
    widths = np.diff(fronts.first)
    owner = np.repeat(np.arange(len(widths)), widths)[row]
    above = (row - fronts.first[owner]) * fronts.length[owner]
    return np.asarray(fronts.offset[owner] + above + _place_in(fronts, owner, column))


def _place_in(fronts: Fronts, front: Indices, unknown: Indices) -> Indices:
    first, start, size = fronts.first, fronts.start, fronts.first[-1]
    keys = np.repeat(np.arange(len(first) - 1), np.diff(start)) * size + fronts.rows
    later = np.searchsorted(keys, front * size + unknown) - start[front] + first[front + 1]
    return np.where(unknown < first[front + 1], unknown, later) - first[front]


def _ordered(pattern: sparse.csr_array) -> Indices:
    """Order the unknowns. A run with the same links, as a node's two have, is ordered as one."""
    # Rows are compared by a sum of random labels. A false match would only cost some speed.
    labels = np.random.default_rng(0).integers(2**40, size=pattern.shape[0])
    links = np.add.reduceat(labels[pattern.indices], pattern.indptr[:-1])
    is_first = np.r_[True, links[1:] != links[:-1]]
    leaders = np.flatnonzero(is_first)
    rank = np.argsort(_by_least_degree(pattern[leaders][:, leaders]))
    return np.argsort(rank[np.cumsum(is_first) - 1], kind="stable")


def _by_least_degree(pattern: sparse.csr_array) -> Indices:
    """Return SuperLU's minimum-degree order, which SciPy gives only with a factorisation.

    So it is asked for an incomplete one, of a matrix with this pattern that is all but diagonal.
    """
    links = (np.full(pattern.nnz, 1e-9), pattern.indices, pattern.indptr)
    matrix = sparse.csc_array(links, shape=pattern.shape) + sparse.eye_array(pattern.shape[0])
    factors = spilu(
        sparse.csc_array(matrix),
        drop_tol=1e-2,
        fill_factor=1,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    return np.argsort(factors.perm_c)


def _permuted(pattern: sparse.csr_array, order: Indices) -> tuple[Indices, Indices]:
    rows = pattern[order]
    return rows.indptr.astype(np.intp), np.argsort(order)[rows.indices]


@kernel()
def _tree(starts: Indices, links: Indices) -> tuple[Indices, Indices, Indices]:
    """Return each unknown's parent in the elimination tree, the count of later unknowns that it is
    joined to when its turn comes, and its place in an order where every subtree is a run.
    """
    size = len(starts) - 1
    parent, count, seen = np.empty(size, np.intp), np.empty(size, np.intp), np.empty(size, np.intp)
    for row in range(size):
        parent[row], count[row], seen[row] = -1, 0, row
        for index in range(starts[row], starts[row + 1]):
            node = links[index]
            while node < row and seen[node] != row:
                if parent[node] < 0:
                    parent[node] = row
                count[node] += 1
                seen[node], node = row, parent[node]
    members, place, free = seen, np.empty(size, np.intp), np.empty(size + 1, np.intp)
    for node in range(size):
        members[node] = 1
    for node in range(size):
        if parent[node] >= 0:
            members[parent[node]] += members[node]
    free[-1] = size  # the roots share the last entry
    for node in range(size - 1, -1, -1):
        place[node] = free[node] = free[parent[node]] - 1
        free[parent[node]] -= members[node]
    return parent, count, place


@kernel()
def _opens_a_front(parent: Indices, count: Indices) -> Indices:
    """1 for the first unknown of each front, and for one past the last."""
    opens = np.empty(len(parent) + 1, np.intp)
    opens[0] = opens[-1] = width = 1
    zeros = 0
    for node in range(1, len(parent)):
        zeros += width * (count[node] + 1 - count[node - 1])
        dense = zeros < FEW_ZEROS + ZERO_SHARE * width * (width + count[node])
        if parent[node - 1] == node and width < WIDEST and dense:
            opens[node], width = 0, width + 1
        else:
            opens[node], width, zeros = 1, 1, 0
    return opens


@kernel()
def _families(parent: Indices, room: Indices) -> tuple[Indices, Indices, Indices]:
    """Return each front's first child, its next sibling, and the berth of what it leaves.

    Generations take turns between two stacks, so a front never writes over its children.
    """
    count = len(parent)
    child, sibling = np.empty(count + 1, np.intp), np.empty(count, np.intp)
    stack, berth = np.empty(count + 1, np.intp), np.empty(count + 1, np.intp)
    child[-1], stack[-1] = -1, 0  # the roots share the last entry
    for f in range(count - 1, -1, -1):
        child[f], sibling[f], child[parent[f]] = -1, child[parent[f]], f
        stack[f] = 1 - stack[parent[f]]
    height, tallest = np.empty(2, np.intp), 0
    height[0] = height[1] = 0
    for f in range(count):
        berth[f] = height[stack[f]]
        height[stack[f]] += room[f]
        tallest = max(tallest, height[stack[f]])
        if child[f] >= 0:
            height[1 - stack[f]] = berth[child[f]]
    for f in range(count):
        berth[f] += stack[f] * tallest
    berth[-1] = 2 * tallest
    return child, sibling, berth


@kernel()
def _fill_rows(
    starts: Indices, links: Indices, owner: Indices, parent: Indices, filled: Indices, rows: Indices
) -> None:
    seen = np.empty(len(parent), np.intp)
    for row in range(len(starts) - 1):
        seen[owner[row]] = row
        for index in range(starts[row], starts[row + 1]):
            front = owner[links[index]]
            while front < owner[row] and seen[front] != row:
                rows[filled[front]] = row
                filled[front] += 1
                seen[front], front = row, parent[front]
