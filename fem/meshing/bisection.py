"""Refinement that only divides triangles, so that every field of a mesh is one of the next."""

import numpy as np
from numpy.typing import NDArray

from .mesh import Mesh


def bisect(mesh: Mesh, rows: NDArray[np.intp]) -> Mesh:
    """Halve these rows of ``mesh.edges``, in the triangles on both sides, longest first."""
    halved = set(mesh.edges[rows, 2].tolist())
    middles = {(a, b): middle for a, b, middle in mesh.edges.tolist() if middle in halved}
    points = [complex(x, y) for x, y in mesh.nodes.tolist()]
    waiting, done = mesh.triangles[:, :3].tolist(), []
    while waiting:
        a, b, c = waiting.pop()
        turns = [turn for turn in ((a, b, c), (b, c, a), (c, a, b)) if turn[:2] in middles]
        if not turns:
            done.append((a, b, c))
            continue
        a, b, c = max(turns, key=lambda turn: abs(points[turn[0]] - points[turn[1]]))
        waiting += [(a, middles[a, b], c), (middles[a, b], b, c)]
    used, corners = np.unique(done, return_inverse=True)
    return Mesh.from_corners(mesh.geometry, mesh.nodes[used], corners.reshape(-1, 3))
