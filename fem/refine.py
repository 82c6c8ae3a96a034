"""Adaptive meshes: elements that are thin across the shear bands and long along them."""

import numpy as np

from earthbench.fem.mesh import Mesh
from earthbench.fem.remesh import remesh
from earthbench.solvers.result import Array

MAX_STRETCH = 30.0
# Edge lengths, in wall lengths.
SHORTEST, LONGEST = 3e-4, 1.0


def refine(mesh: Mesh, velocity: Array, elements: int) -> Mesh:
    """A new mesh of about this many elements, on which the mechanism interpolates best."""
    return remesh(mesh, _sizes(mesh, _curvature(mesh, velocity), elements))


def _curvature(mesh: Mesh, velocity: Array) -> Array:
    """The magnitude of the velocity's Hessian in each triangle, as a positive tensor."""
    nodal = velocity.reshape(-1, 2)[mesh.triangles]
    gradient = np.einsum("tpnx,tnc->tcxp", mesh.shape_gradients(np.eye(3)), nodal)
    hessian = gradient @ mesh.gradients[:, None]
    values, axes = np.linalg.eigh((hessian @ hessian).sum(axis=1))
    return _tensor(np.sqrt(np.abs(values)), axes)


def _sizes(mesh: Mesh, curvature: Array, elements: int) -> Array:
    """The size tensor that minimises the L1 error of interpolation, at the corner nodes."""
    corners = mesh.triangles[:, :3]
    area = np.bincount(corners.ravel(), np.repeat(mesh.areas, 3))
    summed = np.zeros((len(area), 2, 2))
    np.add.at(summed, corners, (curvature * mesh.areas[:, None, None])[:, None])
    values, axes = np.linalg.eigh(summed / area[:, None, None])
    values = np.maximum(values, 1e-12 * values.max() + 1e-100)
    values[:, 0] = np.maximum(values[:, 0], values[:, 1] / MAX_STRETCH**2)
    values /= values.prod(axis=1, keepdims=True) ** 0.25

    limits = (np.array([LONGEST, SHORTEST]) * mesh.geometry.wall_length) ** -2.0
    for _ in range(10):  # the limits make the count a nonlinear function of the scale
        bounded = np.clip(values, *limits)
        values *= elements / (area @ np.sqrt(bounded.prod(axis=1)) / 3 / (np.sqrt(3) / 4))
    return _tensor(bounded**-0.5, axes)


def _tensor(values: Array, axes: Array) -> Array:
    return np.asarray((axes * values[:, None]) @ axes.swapaxes(1, 2))
