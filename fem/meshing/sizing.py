"""Adaptive meshes: elements that are thin across the shear bands and long along them."""

import numpy as np

from ...solvers.result import Array
from .mesh import Mesh
from .remesh import remesh

MAX_STRETCH = 30.0
# Edge lengths in wall lengths: the shortest anywhere, and the longest in particular places.
SHORTEST = 3e-4
MOVING, AT_WALL, AT_TOP, AT_HEEL = 0.25, 0.08, 0.008, 0.001
# An error in velocity costs work in proportion to the stress. The exponents were tuned against
# slip-line solutions; interpolation theory's 1 and 1/4 leave several times the error.
STRESS_EXPONENT, LEVELLING = {"active": 0.55, "passive": 0.9}, 0.1
# However large the block or the mechanism, merely filling it takes at most this share of the
# elements. The rest go where the error is.
BLOCK_SHARE, MOVING_SHARE = 0.04, 0.1
# Soil with no stress still counts as having this share of the mean stress at the wall.
STRESS_FLOOR = 0.05
# Soil moves if it has this share of the wall's speed.
MOVING_SPEED = 0.3
# Away from the wall or a load's edge, the longest edge grows by this much for each unit of
# distance.
GROWTH_FROM_WALL, GROWTH_FROM_LOAD = 2.0, 1.0
# The limits on length make the count a nonlinear function of the scale, which is found by turns.
SCALING_TURNS = 12
UNIT_TRIANGLE_AREA = np.sqrt(3) / 4


def refine(mesh: Mesh, velocity: Array, stress: Array, elements: int, state: str) -> Mesh:
    """Return a new mesh of about this many elements, fitted to a mechanism and its stresses."""
    return remesh(mesh, mechanism_sizes(mesh, velocity, stress, elements, state))


def mechanism_sizes(mesh: Mesh, velocity: Array, stress: Array, elements: int, state: str) -> Array:
    """Return the size tensor at each corner node that would give that mesh."""
    level = np.linalg.norm(stress.reshape(len(mesh.triangles), -1), axis=1)
    level += STRESS_FLOOR * level[mesh.boundary("wall") // 3].mean()
    weight = level ** STRESS_EXPONENT[state]
    need = _curvature(mesh, velocity) * weight[:, None, None]
    # A wedge that slides as one block needs no elements for the thrust, but does to be drawn.
    moving = np.linalg.norm(velocity.reshape(-1, 2), axis=1) > MOVING_SPEED
    area = mesh.areas @ moving[mesh.triangles].mean(axis=1)
    drawn = max(MOVING * mesh.geometry.wall_length, _edge_for(area, MOVING_SHARE * elements))
    return sizes(mesh, need, elements, longest=np.where(moving, drawn, np.inf))


def finest_of(*tensors: Array) -> Array:
    """Size tensors that are, in every direction, no coarser than any of these."""
    values, axes = np.linalg.eigh(np.sum([np.linalg.inv(t @ t) for t in tensors], axis=0))
    return _tensor(values**-0.5, axes)


def _edge_for(area: float, elements: float) -> float:
    """Return the edge of so many equal triangles that fill this area."""
    return float(np.sqrt(area / elements / UNIT_TRIANGLE_AREA))


def _curvature(mesh: Mesh, velocity: Array) -> Array:
    """Return the magnitude of the velocity's Hessian in each triangle, as a positive tensor."""
    nodal = velocity.reshape(-1, 2)[mesh.triangles]
    gradient = np.einsum("tpnx,tnc->tcxp", mesh.shape_gradients(np.eye(3)), nodal)
    hessian = gradient @ mesh.gradients[:, None]
    values, axes = np.linalg.eigh((hessian @ hessian).sum(axis=1))
    return _tensor(np.sqrt(np.abs(values)), axes)


def sizes(
    mesh: Mesh,
    need: Array,
    elements: int,
    levelling: float = LEVELLING,
    longest: Array | float = np.inf,
) -> Array:
    """Return the size tensor at each corner node, from each triangle's need for nodes."""
    corners = mesh.triangles[:, :3]
    area = np.bincount(corners.ravel(), np.repeat(mesh.areas, 3))
    summed = np.zeros((len(area), 2, 2))
    np.add.at(summed, corners, (need * mesh.areas[:, None, None])[:, None])
    values, axes = np.linalg.eigh(summed / area[:, None, None])
    values = np.maximum(values, 1e-12 * values.max() + 1e-100)
    values[:, 0] = np.maximum(values[:, 0], values[:, 1] / MAX_STRETCH**2)
    values /= values.prod(axis=1, keepdims=True) ** levelling

    length = mesh.geometry.wall_length
    anywhere = max(length, _edge_for(mesh.areas.sum(), BLOCK_SHARE * elements))
    caps = np.minimum(np.minimum(_near_wall(mesh), longest), anywhere)[: len(area), None]
    lengths = values**-0.5
    lengths *= length / 100 / lengths.min()
    for _ in range(SCALING_TURNS):
        bounded = np.clip(lengths, SHORTEST * length, caps)
        mean = np.sqrt(bounded.prod(axis=1))[corners].mean(axis=1)
        lengths *= np.sqrt(mesh.areas @ mean**-2 / UNIT_TRIANGLE_AREA / elements)
    return _tensor(bounded, axes)


def _near_wall(mesh: Mesh) -> Array:
    geometry, points = mesh.geometry, mesh.nodes
    length = geometry.wall_length
    top, heel = (np.linalg.norm(points - corner, axis=1) for corner in geometry.corners[:2])
    wall = AT_WALL * length + GROWTH_FROM_WALL * geometry.distances(points)[:, 0]
    ends = np.minimum(AT_TOP * length + top, AT_HEEL * length + heel)
    for x, y, size in geometry.kinks:
        ends = np.minimum(ends, size + GROWTH_FROM_LOAD * np.linalg.norm(points - (x, y), axis=1))
    return np.asarray(np.minimum(wall, ends))


def _tensor(values: Array, axes: Array) -> Array:
    return np.asarray((axes * values[:, None]) @ axes.swapaxes(1, 2))
