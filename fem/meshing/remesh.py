"""Anisotropic remeshing by splitting, collapsing and flipping edges and moving nodes.

gmsh's own anisotropic mesher gives a different mesh on every call, which a regression check
cannot live with. This one is deterministic. It seeks a unit mesh, whose edges all have length one
when measured by the wanted sizes, as in Frey & Alauzet (2005), Anisotropic mesh adaptation for CFD
computations, Comput. Methods Appl. Mech. Eng. 194, 5068-5082 (not read in the original).

A node is a row of x, y and its size tensor (xx, xy, yy), which maps a unit vector to the edge
that is wanted there. ``lines`` has one bit for each side or level that the node must stay on.
Within a sweep no triangle is changed twice, so the lists of triangles around nodes stay true.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ...solvers.common.preconditions import require
from ...solvers.result import Array
from ..kernels import inner, kernel
from .mesh import Indices, Mesh

# An edge is split above the first of these lengths, and may collapse below the second.
LONG, SHORT = math.sqrt(2), math.sqrt(0.5)
# Sweeps that add and remove nodes, and then sweeps that only improve the triangles' shapes.
SIZING_SWEEPS, SHAPING_SWEEPS = 20, 4
# A collapse leaves no edge longer than this, nor a quality below this unless there was one.
COLLAPSED_LENGTH, COLLAPSED_QUALITY = 1.1 * LONG, 0.3
# A flip must raise the worse quality by this factor, so that no edge flips back and forth.
FLIP_GAIN = 1.01
# A node moves by this share of its pull, and may lower a quality only while that stays above this.
RELAXATION, SMOOTHED_QUALITY = 0.6, 0.7
# The most triangles crossed in looking for a node in the old mesh.
LONGEST_WALK = 100
# A node within this share of the wall's length of a side or level is on it.
ON_LINE = 1e-8
# Each side and level has one bit of a signed 64-bit integer.
MOST_LINES = 62

Star = tuple[Indices, Indices]
Flags = NDArray[np.bool_]


def remesh(mesh: Mesh, sizes: Array) -> Mesh:
    """Return a mesh of the same ground that follows ``sizes``, a tensor at each corner node."""
    triangles = np.ascontiguousarray(mesh.triangles[:, :3])
    nodes = np.column_stack([mesh.nodes[: len(sizes)], sizes[:, 0], sizes[:, 1, 1]])
    old = nodes.copy(), triangles.copy(), mesh.neighbours
    lines = _lines(mesh, nodes[:, :2])
    hosts = np.empty(len(nodes), dtype=np.intp)
    hosts[triangles] = np.arange(len(triangles))[:, None]
    for sweep in range(SIZING_SWEEPS + SHAPING_SWEEPS):
        if sweep < SIZING_SWEEPS:
            nodes, lines, hosts, triangles = _split(nodes, lines, hosts, triangles)
            _resample(nodes, hosts, *old)
            locked, kept = np.zeros(len(nodes), dtype=bool), np.ones(len(triangles), dtype=bool)
            _collapse(nodes, lines, triangles, _stars(triangles, len(nodes)), locked, kept)
            used, triangles = np.unique(triangles[kept], return_inverse=True)
            nodes, lines, hosts = nodes[used], lines[used], hosts[used]
        done = np.zeros(len(triangles), dtype=bool)
        _flip(nodes, lines, triangles, _stars(triangles, len(nodes)), done)
        _smooth(nodes, lines, triangles, _stars(triangles, len(nodes)))
        _resample(nodes, hosts, *old)
    return Mesh.from_corners(mesh.geometry, nodes[:, :2], triangles)


def _lines(mesh: Mesh, points: Array) -> Indices:
    geometry = mesh.geometry
    distances = np.hstack([geometry.distances(points), np.abs(points[:, 1:] - geometry.levels)])
    require(distances.shape[1] <= MOST_LINES, "has too many layers, breaks and loads to mesh")
    on = distances < ON_LINE * geometry.wall_length
    return np.asarray(on @ (1 << np.arange(on.shape[1])))


def _stars(triangles: Indices, count: int) -> Star:
    """List the triangles around each node: those of node n are members[first[n]:first[n + 1]]."""
    corners = triangles.ravel()
    first = np.r_[0, np.cumsum(np.bincount(corners, minlength=count))]
    return first, np.argsort(corners, kind="stable") // 3


@inner()
def _across(triangles: Indices, stars: Star, a: int, b: int) -> tuple[int, int]:
    """Return the triangle with the edge from b to a, and its third node; −1 on the boundary."""
    for t in stars[1][stars[0][a] : stars[0][a + 1]]:
        for k in range(3):
            if triangles[t, k] == b and triangles[t, (k + 1) % 3] == a:
                return t, triangles[t, (k + 2) % 3]
    return -1, -1


@inner()
def _square(nodes: Array, a: int, b: int, xx: float, xy: float, yy: float) -> float:
    """Return the square of an edge's length over the wanted one, times the size's determinant
    squared."""
    x, y = nodes[b, 0] - nodes[a, 0], nodes[b, 1] - nodes[a, 1]
    return float((yy * x - xy * y) ** 2 + (xx * y - xy * x) ** 2)


@inner()
def _length(nodes: Array, a: int, b: int) -> float:
    """Return an edge's length over the length that is wanted."""
    at_a = _square(nodes, a, b, nodes[a, 2], nodes[a, 3], nodes[a, 4])
    at_b = _square(nodes, a, b, nodes[b, 2], nodes[b, 3], nodes[b, 4])
    size_a = nodes[a, 2] * nodes[a, 4] - nodes[a, 3] ** 2
    size_b = nodes[b, 2] * nodes[b, 4] - nodes[b, 3] ** 2
    return math.sqrt(math.sqrt(at_a * at_b) / (size_a * size_b))


@inner()
def _quality(nodes: Array, a: int, b: int, c: int) -> float:
    """1 for the wanted shape, 0 for a flat triangle, negative for one turned over."""
    xx = nodes[a, 2] + nodes[b, 2] + nodes[c, 2]
    xy = nodes[a, 3] + nodes[b, 3] + nodes[c, 3]
    yy = nodes[a, 4] + nodes[b, 4] + nodes[c, 4]
    area = (nodes[b, 0] - nodes[a, 0]) * (nodes[c, 1] - nodes[a, 1])
    area -= (nodes[c, 0] - nodes[a, 0]) * (nodes[b, 1] - nodes[a, 1])
    edges = _square(nodes, a, b, xx, xy, yy) + _square(nodes, b, c, xx, xy, yy)
    edges += _square(nodes, c, a, xx, xy, yy)
    return float(2 * math.sqrt(3) * area * (xx * yy - xy * xy) / edges)


@inner()
def _worst(nodes: Array, triangles: Indices, around: Indices) -> float:
    worst = 1.0
    for t in around:
        worst = min(worst, _quality(nodes, triangles[t, 0], triangles[t, 1], triangles[t, 2]))
    return worst


@inner()
def _write(triangles: Indices, t: int, a: int, b: int, c: int) -> None:
    triangles[t, 0], triangles[t, 1], triangles[t, 2] = a, b, c


def _split(
    nodes: Array, lines: Indices, hosts: Indices, old: Indices
) -> tuple[Array, Indices, Indices, Indices]:
    stars, m = _stars(old, len(nodes)), len(old)
    nodes = np.concatenate((nodes, np.empty((m, 5))))
    lines, hosts = np.concatenate((lines, old[:, 0])), np.concatenate((hosts, old[:, 0]))
    triangles, done = np.concatenate((old, old)), np.zeros(m, dtype=bool)
    n, m = _halve(nodes, lines, hosts, triangles, old, stars, done)
    return nodes[:n], lines[:n], hosts[:n], triangles[:m]


@kernel()
def _halve(
    nodes: Array,
    lines: Indices,
    hosts: Indices,
    triangles: Indices,
    old: Indices,
    stars: Star,
    done: Flags,
) -> tuple[int, int]:
    """Into arrays with room to spare. Gives the new counts of nodes and triangles."""
    n, m = len(stars[0]) - 1, len(old)
    for t in range(len(old)):
        longest, a, b, c = 0.0, 0, 0, 0
        for k in range(3):
            length = _length(nodes, old[t, k], old[t, (k + 1) % 3])
            if length > longest:
                longest, a, b, c = length, old[t, k], old[t, (k + 1) % 3], old[t, (k + 2) % 3]
        if longest < LONG or done[t]:
            continue
        other, d = _across(old, stars, a, b)
        if other >= 0 and done[other]:
            continue
        for column in range(5):
            nodes[n, column] = (nodes[a, column] + nodes[b, column]) / 2
        lines[n], hosts[n] = lines[a] & lines[b], hosts[a]
        for each, start, end, apex in ((t, a, b, c), (other, b, a, d)):
            if each >= 0:
                _write(triangles, each, start, n, apex)
                _write(triangles, m, n, end, apex)
                done[each], m = True, m + 1
        n += 1
    return n, m


@kernel()
def _collapse(
    nodes: Array, lines: Indices, triangles: Indices, stars: Star, locked: Flags, kept: Flags
) -> None:
    first, members = stars
    for a in range(len(nodes)):
        if locked[a]:
            continue
        around = members[first[a] : first[a + 1]]
        best, target = np.inf, -1
        for index in range(3 * len(around)):
            b = triangles[around[index // 3], index % 3]
            if b == a or lines[a] & ~lines[b] or _length(nodes, a, b) > SHORT:
                continue
            if best == np.inf:  # few nodes have a short edge, and only they need this
                best = min(COLLAPSED_QUALITY, _worst(nodes, triangles, around))
            worst = 1.0
            for t in around:
                p, q, r = triangles[t, 0], triangles[t, 1], triangles[t, 2]
                if p == a:  # p and q become the edge that faces a
                    p, q = q, r
                elif q == a:
                    p, q = r, p
                if p != b and q != b:
                    fits = max(_length(nodes, b, p), _length(nodes, b, q)) < COLLAPSED_LENGTH
                    worst = min(worst, _quality(nodes, b, p, q) if fits else -1.0)
            if worst > best:
                best, target = worst, b
        if target >= 0:
            for t in around:
                for k in range(3):
                    locked[triangles[t, k]] = True
                    if triangles[t, k] == target:
                        kept[t] = False
                    elif triangles[t, k] == a:
                        triangles[t, k] = target


@kernel()
def _flip(nodes: Array, lines: Indices, triangles: Indices, stars: Star, done: Flags) -> None:
    for t in range(len(triangles)):
        own = _quality(nodes, triangles[t, 0], triangles[t, 1], triangles[t, 2])
        for k in range(3):
            a, b, c = triangles[t, k], triangles[t, (k + 1) % 3], triangles[t, (k + 2) % 3]
            if done[t] or lines[a] & lines[b]:
                continue
            other, d = _across(triangles, stars, a, b)
            if other < t or done[other]:  # an edge to an earlier triangle has had its turn
                continue
            needed = FLIP_GAIN * min(own, _quality(nodes, b, a, d))
            if _quality(nodes, a, d, c) > needed and _quality(nodes, d, b, c) > needed:
                _write(triangles, t, a, d, c)
                _write(triangles, other, d, b, c)
                done[t] = done[other] = True


@kernel()
def _smooth(nodes: Array, lines: Indices, triangles: Indices, stars: Star) -> None:
    """Draw each node towards its longer edges, along its line if it has one."""
    first, members = stars
    for a in range(len(nodes)):
        around = members[first[a] : first[a + 1]]
        x, y, dx, dy, total = nodes[a, 0], nodes[a, 1], 0.0, 0.0, 0.0
        for t in around:
            for b in triangles[t]:
                if b != a and lines[b] & lines[a] == lines[a]:
                    length = _length(nodes, a, b)
                    pull = length / math.sqrt(length + 1)
                    dx, dy = dx + pull * (nodes[b, 0] - x), dy + pull * (nodes[b, 1] - y)
                    total += pull
        if total > 0:
            moved = x + RELAXATION * dx / total, y + RELAXATION * dy / total
            nodes[a, 0], nodes[a, 1] = moved
            after = _worst(nodes, triangles, around)
            if after < SMOOTHED_QUALITY:
                nodes[a, 0], nodes[a, 1] = x, y
                if after >= _worst(nodes, triangles, around):
                    nodes[a, 0], nodes[a, 1] = moved


@kernel()
def _resample(
    nodes: Array, hosts: Indices, old: Array, triangles: Indices, neighbours: Indices
) -> None:
    """Give each node the size at its place, walking there through the old mesh."""
    weights = np.empty(3)
    for n in range(len(nodes)):
        x, y, t = nodes[n, 0], nodes[n, 1], hosts[n]
        for _ in range(LONGEST_WALK):
            hosts[n], leave, lowest = t, -1, 0.0
            for k in range(3):
                a, b = triangles[t, k], triangles[t, (k + 1) % 3]
                area = (old[a, 0] - x) * (old[b, 1] - y) - (old[b, 0] - x) * (old[a, 1] - y)
                weights[(k + 2) % 3] = max(area, 0.0)
                if area < lowest and neighbours[t, k] >= 0:
                    leave, lowest = neighbours[t, k] // 3, area
            if leave < 0:
                break
            t = leave
        total = weights[0] + weights[1] + weights[2]
        for column in range(2, 5):
            nodes[n, column] = 0.0
            for k in range(3):
                nodes[n, column] += weights[k] / total * old[triangles[hosts[n], k], column]
