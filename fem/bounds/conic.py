"""Second-order cone programmes, built a block of rows at a time."""

import logging

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ...solvers.result import Array, NotConverged
from ..meshing.mesh import Indices
from .path_following import minimise

_log = logging.getLogger(__name__)

# The largest violation of a constraint that is accepted; the programmes are scaled to order one.
FEASIBLE = 1e-5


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
