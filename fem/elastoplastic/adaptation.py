"""A block of ground that holds the collapse mechanism, and a mesh fitted to that mechanism."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from ...solvers.case import Case
from ...solvers.common.preconditions import sign
from ...solvers.result import NotApplicable, NotConverged
from .. import soil
from ..meshing.geometry import Geometry, wall_geometry
from ..meshing.graded import graded_mesh
from ..meshing.mesh import Mesh
from ..meshing.sizing import refine
from .loading import Collapse, collapse
from .model import Model
from .results import WallForces, wall_forces

_log = logging.getLogger(__name__)

PASSES = 4
# The relative error of a collapse load; and of one that only shows where the next mesh is to go.
TIGHT_TOLERANCE, LOOSE_TOLERANCE = 1e-4, 1e-3
COARSEST = 350
# Each pass has at least this many times the elements of the one before.
PASS_GROWTH = 1.4
# The first mesh has elements of this share of the wall, and about this many of them.
FIRST_SIZE, FIRST_ELEMENTS = 0.18, 310
# A mechanism is confined if soil with this share of its speed comes within this share of
# the way from the heel to the base or to the far side.
MOVING, MARGIN = 0.05, 0.1
# Uneven ground may have another mechanism, far larger than the one beside the wall. It is looked
# for in blocks of these sizes, with so many elements and passes. It counts if it is more critical
# by this share of the load.
WIDER_BLOCKS, SURVEY_ELEMENTS, SURVEY_PASSES, MORE_CRITICAL = (3.0, 8.0), 450, 2, 0.01
MAY_COLLAPSE = (
    "ground further from the wall than is modelled may collapse by itself, or bear on the load"
)


@dataclass(frozen=True, eq=False)
class Adapted:
    """A model of associated soil, and its collapse; and the wall's forces at collapse on the last
    two meshes that led to this one. ``warnings`` are about its block of ground."""

    model: Model
    limit: Collapse
    earlier: tuple[WallForces, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def on(cls, case: Case, mesh: Mesh, tolerance: float = TIGHT_TOLERANCE) -> "Adapted":
        model = Model(case, mesh)
        model.soften_contact()
        limit = collapse(model, tolerance)
        _log.info("%d elements: limit load %.6g kN/m", len(mesh.triangles), limit.resistance)
        return cls(model, limit)

    @property
    def mesh(self) -> Mesh:
        return self.model.mesh

    def refined(self, elements: int, tolerance: float = TIGHT_TOLERANCE) -> "Adapted":
        """Find the collapse again, on a mesh that is fitted to this mechanism."""
        state = self.model.case.limit_state
        mesh = refine(self.mesh, self.limit.velocity, self.limit.stress, elements, state)
        earlier = (*self.earlier[-1:], wall_forces(self.model, self.limit.state))
        return replace(Adapted.on(self.model.case, mesh, tolerance), earlier=earlier)

    @property
    def confined(self) -> bool:
        geometry = self.mesh.geometry
        ends = np.array([geometry.far, geometry.base])
        way_there = (self.mesh.nodes - geometry.corners[1]) / (ends - geometry.corners[1])
        far = (way_there > 1 - MARGIN).any(axis=1)
        if not far.any():  # a box
            return False
        # A coarse triangle may have no free node in the margin, so its mean speed counts too.
        speed = np.hypot(*self.limit.velocity.reshape(-1, 2).T)
        touching = self.mesh.triangles[far[self.mesh.triangles].any(axis=1)]
        fastest = max(speed[far].max(), speed[touching].mean(axis=1).max() / 2)
        return bool(fastest > MOVING * max(np.quantile(speed, 0.9), 1.0))


def adapt_to_wall(case: Case, elements: int, passes: int = PASSES, block: float = 1.0) -> Adapted:
    """Adapt a mesh to the collapse of associated soil.

    The block is enlarged while the mechanism reaches its far sides, and also if a wider one has a
    more critical mechanism.
    """
    adapted = _unconfined(case, elements, passes, block)
    for wider in WIDER_BLOCKS if _is_uneven(case) else ():
        try:
            geometry = wall_geometry(case, wider)
            is_promising = _has_a_worse_mechanism(geometry, adapted)
        except (NotApplicable, NotConverged):
            return replace(adapted, warnings=(MAY_COLLAPSE,))
        if is_promising:  # or else the survey's mesh is only the better one
            other = adapt(case, geometry, elements, passes)
            adapted = other if _is_more_critical(other, adapted) else adapted
    return replace(adapted, warnings=(MAY_COLLAPSE,)) if adapted.confined else adapted


def _has_a_worse_mechanism(geometry: Geometry, found: Adapted) -> bool:
    """Tell whether a coarse mesh of a larger block gives a more critical load than was found."""
    case, own = found.model.case, found.mesh.geometry
    if geometry.far <= own.far and geometry.base >= own.base:
        return False
    return _is_more_critical(adapt(case, geometry, SURVEY_ELEMENTS, SURVEY_PASSES), found)


def _is_more_critical(other: Adapted, found: Adapted) -> bool:
    gain = sign(found.model.case.state) * (other.limit.resistance - found.limit.resistance)
    return gain > MORE_CRITICAL * found.model.force_scale(found.limit.state)


def _is_uneven(case: Case) -> bool:
    """Tell whether distant ground could push on the wall along a weak layer, or give way to it."""
    ground = case.ground
    is_driven = bool(ground.slope or ground.strips or ground.lines or case.seismic.kh)
    return bool(ground.surface) or (is_driven and len(case.layers) > 1)


def _unconfined(case: Case, elements: int, passes: int, block: float) -> Adapted:
    for enlarge in (1.0, 2.0, 4.0, 8.0):
        geometry = wall_geometry(case, block * enlarge)
        soil.require_stable_ground(case, geometry)
        adapted = adapt(case, geometry, elements, passes)
        if not adapted.confined:
            return adapted
        _log.info("the mechanism reaches the sides of the block")
    raise NotApplicable("the mechanism reaches the sides of the largest block of ground modelled")


def adapt(case: Case, geometry: Geometry, elements: int, passes: int) -> Adapted:
    """Return a mesh of this block, fitted so many times to the collapse on the one before."""
    size = FIRST_SIZE if passes else FIRST_SIZE * (FIRST_ELEMENTS / elements) ** 0.55
    adapted = Adapted.on(
        case, graded_mesh(geometry, size), LOOSE_TOLERANCE if passes else TIGHT_TOLERANCE
    )
    for remaining in reversed(range(passes)):
        growth = max(PASS_GROWTH, (elements / COARSEST) ** (1 / passes))
        count = max(int(elements / growth**remaining), min(COARSEST, elements))
        adapted = adapted.refined(count, LOOSE_TOLERANCE if remaining else TIGHT_TOLERANCE)
    return adapted
