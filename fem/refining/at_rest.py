"""``fem`` behind a wall that does not move, on finer meshes until two agree."""

from dataclasses import replace

from ...solvers.case import Case
from ...solvers.common.preconditions import require
from ...solvers.result import Result
from .. import soil
from ..elastoplastic.loading import at_rest
from ..elastoplastic.model import Model
from ..elastoplastic.outcome import rest_result
from ..meshing.geometry import wall_geometry
from ..meshing.graded import regular_mesh
from .bracket import relative
from .ladder import MOST_ELEMENTS

# Elastic stresses reach much further than a mechanism does, so the block is this many times larger.
# Under a slope it grows less, or the stresses of the far hill would swamp those at the wall.
LEVEL, SLOPING = 200.0, 6.0
# Each mesh has this many times the elements of the one before.
GROWTH = 3
NEEDS_A_FLOOR = (
    "short of the limit state, an earthquake's pressure grows with the depth of soil that is "
    "shaken; give box.floor"
)


def solve_at_rest(
    case: Case, elements: int, tolerance: float, accuracy: float, refine: bool
) -> Result:
    """``case`` has a limit state, which only points its earthquake. ``mesh_error`` is the change in
    thrust from the mesh before."""
    require(case.box.floor or not case.seismic.kh, NEEDS_A_FLOOR)
    geometry = wall_geometry(case, SLOPING if case.ground.slope else LEVEL)
    soil.require_stable_ground(case, geometry)

    def solved(count: int) -> Result:
        model = Model(case, regular_mesh(geometry, count))
        return rest_result(model, at_rest(model, tolerance))

    coarse = solved(elements // GROWTH).thrust_horizontal or 0.0
    while True:
        result = solved(elements)
        thrust = result.thrust_horizontal or 0.0
        error = relative(case, thrust - coarse, thrust)
        if error <= accuracy or not refine or GROWTH * elements > MOST_ELEMENTS:
            return replace(result, details={**result.details, "mesh_error": error})
        coarse, elements = thrust, GROWTH * elements
