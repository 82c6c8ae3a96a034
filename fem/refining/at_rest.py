"""``fem`` behind a wall that does not move, on finer meshes until two agree."""

from ...solvers.case import Case
from ...solvers.common.preconditions import require
from ...solvers.result import Result
from .. import soil
from ..elastoplastic.loading import LoadHistory, at_rest
from ..elastoplastic.model import Model
from ..elastoplastic.outcome import loaded_result
from ..meshing.geometry import wall_geometry
from ..meshing.graded import regular_mesh
from .bracket import ACCURACY, relative
from .ladder import MOST_ELEMENTS
from .profile_error import with_band
from .request import NEEDS_A_FLOOR, Request, with_error

# Elastic stresses reach much further than a mechanism does, so the block is this many times larger.
# Under a slope it grows less, or the stresses of the far hill would swamp those at the wall.
LEVEL, SLOPING = 200.0, 6.0
# Each mesh has this many times the elements of the one before.
GROWTH = 3


def solve_at_rest(case: Case, request: Request) -> Result:
    """``case`` has a limit state, which only points its earthquake."""
    require(case.box.floor or not case.seismic.kh, NEEDS_A_FLOOR)
    geometry = wall_geometry(case, SLOPING if case.ground.slope else LEVEL)
    soil.require_stable_ground(case, geometry)

    def solved(count: int) -> Result:
        model = Model(case, regular_mesh(geometry, count))
        return loaded_result(model, LoadHistory([at_rest(model, request.tolerance)]))

    elements, accuracy = request.elements, request.accuracy or ACCURACY
    coarse = solved(elements // GROWTH)
    while True:
        result = solved(elements)
        thrust = result.thrust_horizontal or 0.0
        error = relative(case, thrust - (coarse.thrust_horizontal or 0.0), thrust)
        if error <= accuracy or not request.refine or GROWTH * elements > MOST_ELEMENTS:
            return with_error(with_band(result, [coarse]), error, accuracy)
        coarse, elements = result, GROWTH * elements
