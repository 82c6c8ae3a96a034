"""A block of ground that holds the collapse mechanism, and a mesh fitted to that mechanism."""

import logging
from dataclasses import dataclass

import numpy as np

from ...solvers.case import Case
from ...solvers.result import NotApplicable
from .. import soil
from ..meshing.geometry import Geometry, wall_geometry
from ..meshing.graded import graded_mesh
from ..meshing.mesh import Mesh
from ..meshing.sizing import refine
from .loading import Collapse, collapse
from .model import Model

_log = logging.getLogger(__name__)

PASSES = 4
COARSEST = 350


@dataclass(frozen=True, eq=False)
class Adapted:
    """The last mesh, and the limit load on each of the meshes before it."""

    mesh: Mesh
    resistances: list[float]

    def mesh_error(self, resistance: float, scale: float) -> float | None:
        """The last change in the limit load, or half the one before if that is more.

        Each pass about halves the error, so the change is about what is left.
        """
        changes = np.abs(np.diff([*self.resistances, resistance]))[::-1][:2]
        return float((changes / [1, 2][: len(changes)]).max() / scale) if changes.size else None


def adapt_to_wall(case: Case, elements: int, passes: int = PASSES) -> Adapted:
    """For associated soil. The block is enlarged while the mechanism reaches its far sides."""
    for enlarge in (1.0, 2.0, 4.0):
        geometry = wall_geometry(case, enlarge)
        soil.require_stable_ground(case, geometry)
        if adapted := adapt(case, geometry, elements, passes):
            return adapted
    raise NotApplicable("the mechanism reaches the sides of the largest block of ground modelled")


def adapt(case: Case, geometry: Geometry, elements: int, passes: int) -> Adapted | None:
    """``None`` if the last mechanism is confined by the block's sides."""
    size = 0.18 if passes else 0.18 * (310 / elements) ** 0.55
    mesh, resistances = graded_mesh(geometry, size), []
    for remaining in reversed(range(passes)):
        limit = collapse(Model(case, mesh))
        _log.info("%d elements: limit load %.6g kN/m", len(mesh.triangles), limit.resistance)
        if remaining == 0 and _confined(mesh, limit):
            _log.info("the mechanism reaches the sides of the block")
            return None
        resistances.append(limit.resistance)
        count = max(int(elements / 1.4**remaining), min(COARSEST, elements))
        mesh = refine(mesh, limit.velocity, limit.stress, count)
    return Adapted(mesh, resistances)


def _confined(mesh: Mesh, limit: Collapse) -> bool:
    (_, base), (width, _) = mesh.geometry.corners[2:4]
    x, y = mesh.nodes.T
    far = (x > 0.95 * width) | (y < 0.95 * base)
    return bool(np.abs(limit.velocity.reshape(-1, 2)[far]).max() > 0.05)
