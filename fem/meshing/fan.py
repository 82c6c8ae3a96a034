"""A fan of triangles at a singular corner, through which a stress field can turn."""

import numpy as np

from ...solvers.result import Array
from .mesh import Mesh


def with_fan(mesh: Mesh, point: Array, widest: float) -> Mesh:
    """Bisect the triangles at the node nearest the point until none spans more than this angle."""
    corners = mesh.triangles[:, :3].tolist()
    nodes = list(mesh.nodes[: mesh.triangles[:, :3].max() + 1])
    hub = int(np.linalg.norm(np.array(nodes) - point, axis=1).argmin())
    waiting = [index for index, triangle in enumerate(corners) if hub in triangle]
    while waiting:
        index = waiting.pop()
        a, b = (node for node in corners[index] if node != hub)
        first, second = nodes[a] - nodes[hub], nodes[b] - nodes[hub]
        la, lb = np.linalg.norm(first), np.linalg.norm(second)
        if first @ second >= la * lb * np.cos(np.radians(widest)):
            continue
        nodes.append((lb * nodes[a] + la * nodes[b]) / (la + lb))
        for other in [i for i, triangle in enumerate(corners) if a in triangle and b in triangle]:
            old = corners[other]
            corners[other] = [len(nodes) - 1 if node == a else node for node in old]
            corners.append([len(nodes) - 1 if node == b else node for node in old])
            if other == index:
                waiting += [index, len(corners) - 1]
    return Mesh.from_corners(mesh.geometry, np.array(nodes), np.array(corners))
