"""Meshing with gmsh, which keeps global state and so serves one thread at a time."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...solvers.result import NotConverged
from ..errors import MesherUnavailable
from .geometry import Geometry
from .mesh import Mesh

_LOCK = threading.Lock()


def graded_mesh(geometry: Geometry, size: float, smallest: float = 0.02) -> Mesh:
    """Elements about ``size`` wall lengths across beside the wall, growing with distance from it
    and shrinking to ``smallest`` of that at its two ends."""
    (x0, y0), (x1, y1) = geometry.corners[:2] / geometry.wall_length

    def distance(x: float, y: float) -> str:
        return f"Sqrt((x - ({x:.9f}))^2 + (y - ({y:.9f}))^2)"

    ends = f"Min({distance(x0, y0)}, {distance(x1, y1)})"
    with _LOCK, _model(geometry) as gmsh:
        field = gmsh.model.mesh.field.add("MathEval")
        near = f"Min({smallest:.9f} + 4 * {ends}, 1 + 2 * Max({ends} - 0.7, 0)^1.5)"
        gmsh.model.mesh.field.setString(field, "F", f"{size:.9f} * {near}")
        return _generate(gmsh, geometry, field)


@contextmanager
def _model(geometry: Geometry) -> Iterator[Any]:
    """gmsh, holding the geometry scaled to a wall of unit length."""
    try:
        import gmsh
    except OSError as error:
        raise MesherUnavailable(
            f"gmsh cannot be loaded ({error}). On Debian or Ubuntu type: sudo apt-get install "
            "libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 "
            "libfontconfig1 libxinerama1 libx11-6 libgomp1"
        ) from error
    ours = not gmsh.isInitialized()
    if ours:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        for name, value in {
            "General.Terminal": 0,
            "Mesh.MeshSizeExtendFromBoundary": 0,
            "Mesh.MeshSizeFromPoints": 0,
            "Mesh.LcIntegrationPrecision": 1e-3,
        }.items():
            gmsh.option.setNumber(name, value)
        gmsh.model.add("ground")
        _draw(gmsh.model.occ, geometry)
        yield gmsh
    finally:
        gmsh.finalize() if ours else gmsh.model.remove()


def _draw(occ: Any, geometry: Geometry) -> None:
    corners = geometry.corners / geometry.wall_length
    points = [occ.addPoint(x, y, 0) for x, y in corners]
    lines = [occ.addLine(a, b) for a, b in zip(points, [*points[1:], points[0]], strict=True)]
    ground = [(2, occ.addPlaneSurface([occ.addCurveLoop(lines)]))]
    left, right = corners[:, 0].min() - 1, corners[:, 0].max() + 1
    levels = [
        (1, occ.addLine(occ.addPoint(left, y, 0), occ.addPoint(right, y, 0)))
        for y in np.array(geometry.levels) / geometry.wall_length
    ]
    if levels:
        occ.fragment(ground, levels)
        occ.remove(occ.getEntities(1), recursive=True)  # only those that bound no surface go
    occ.synchronize()


def _generate(gmsh: Any, geometry: Geometry, field: int) -> Mesh:
    gmsh.model.mesh.field.setAsBackgroundMesh(field)
    try:
        gmsh.model.mesh.generate(2)
    except Exception as error:  # gmsh raises nothing narrower
        raise NotConverged(f"gmsh could not mesh the ground: {error}") from error
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    used, corners = np.unique(gmsh.model.mesh.getElementsByType(2)[1], return_inverse=True)
    order = np.argsort(tags)
    points = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)], :2]
    return Mesh.from_corners(geometry, points * geometry.wall_length, corners.reshape(-1, 3))
