"""A mesh of straight-sided six-node triangles."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...solvers.result import Array
from .geometry import Geometry, SideKind

Indices = NDArray[np.intp]

# Local nodes of each edge of a triangle: its start, its end and its middle.
EDGES = np.array([[0, 1, 3], [1, 2, 4], [2, 0, 5]])
SIMPSON = np.array([1, 1, 4]) / 6


@dataclass(frozen=True, eq=False)
class Mesh:
    """Each row of ``triangles`` has three corners, anticlockwise, and then the three middles."""

    geometry: Geometry
    nodes: Array
    triangles: Indices

    @classmethod
    def from_corners(cls, geometry: Geometry, points: Array, corners: Indices) -> "Mesh":
        """Orient three-node triangles and give them mid-side nodes."""
        corners = np.where(_areas(points[corners])[:, None] < 0, corners[:, ::-1], corners)
        ends = np.sort(corners[:, EDGES[:, :2]], axis=2)
        keys, edge = np.unique(ends[..., 0] * len(points) + ends[..., 1], return_inverse=True)
        middles = (points[keys // len(points)] + points[keys % len(points)]) / 2
        triangles = np.hstack([corners, len(points) + edge.reshape(-1, 3)])
        return cls(geometry, np.vstack([points, middles]), triangles)

    @cached_property
    def vertices(self) -> Array:
        """The corner coordinates of each triangle."""
        return self.nodes[self.triangles[:, :3]]

    @cached_property
    def centroids(self) -> Array:
        return np.asarray(self.vertices.mean(axis=1))

    @cached_property
    def areas(self) -> Array:
        return _areas(self.vertices)

    @cached_property
    def gradients(self) -> Array:
        """The gradient of each area coordinate: (triangle, corner, xy)."""
        opposite = np.roll(self.vertices, -2, axis=1) - np.roll(self.vertices, -1, axis=1)
        return np.asarray(opposite[..., ::-1] * [-1, 1] / (2 * self.areas[:, None, None]))

    @cached_property
    def edges(self) -> Indices:
        """The three nodes of edge k of triangle t, in row 3t + k."""
        return self.triangles[:, EDGES].reshape(-1, 3)

    @cached_property
    def neighbours(self) -> Indices:
        """For edge k of triangle t, its row in the triangle across it; −1 on the boundary."""
        middles, rows = self.edges[:, 2], np.arange(len(self.edges))
        other = np.bincount(middles, rows + 1).astype(np.intp)[middles] - rows - 2
        return np.asarray(other.reshape(-1, 3))

    def boundary(self, side: SideKind) -> Indices:
        """Return the rows of ``edges`` that lie on sides of this kind."""
        outer = np.flatnonzero(self.neighbours.ravel() < 0)
        nearest = self.geometry.distances(self.nodes[self.edges[outer, 2]]).argmin(axis=1)
        return np.asarray(outer[np.array(self.geometry.sides)[nearest] == side])

    def spans(self, rows: Indices) -> Array:
        """Return the vector from the start to the end of each of these edges."""
        return np.asarray(self.nodes[self.edges[rows, 1]] - self.nodes[self.edges[rows, 0]])

    def normals(self, rows: Indices) -> Array:
        """Return the unit normal of each of these edges, out of its own triangle."""
        span = self.spans(rows)
        return np.asarray(span[:, ::-1] * [1, -1] / np.hypot(*span.T)[:, None])

    def shape_gradients(self, coordinates: Array) -> Array:
        """∇N at points given by area coordinates: (triangle, point, node, xy)."""
        slopes = np.zeros((len(coordinates), 6, 3))
        for start, end, middle in EDGES:
            slopes[:, start, start] = 4 * coordinates[:, start] - 1
            slopes[:, middle, start] = 4 * coordinates[:, end]
            slopes[:, middle, end] = 4 * coordinates[:, start]
        return np.asarray(slopes @ self.gradients[:, None])


def _areas(vertices: Array) -> Array:
    first, second = vertices[:, 1] - vertices[:, 0], vertices[:, 2] - vertices[:, 0]
    return np.asarray((first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2)
