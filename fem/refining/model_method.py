"""``fem``: the elastoplastic model. Its limit state in associated soil is found on a mesh that the
bounds show to be fine enough."""

from dataclasses import replace

from ...solvers.case import Case
from ...solvers.common.diagram import working_load
from ...solvers.parameters import with_values
from ...solvers.result import Result
from ..elastoplastic.adaptation import Adapted
from ..elastoplastic.loading import PLATEAU, loading_of
from ..elastoplastic.model import is_associated
from ..elastoplastic.outcome import loaded_result
from ..elastoplastic.wall import wall_result
from ..soil import k0_warnings
from ..surface_loads import noting_spread
from .at_rest import solve_at_rest
from .bracket import ACCURACY, Bracket, close_in, effort, water_load
from .ladder import ladder_of
from .profile_error import with_band
from .request import Request, with_error
from .two_meshes import solve_on_two_meshes

GROWTH = 3.0


def solve(
    case: Case,
    elements: float | None,
    passes: int,
    growth: float | None,
    tolerance: float,
    accuracy: float | None,
    averaging: float,
) -> Result:
    """The result, with its residual, its errors and the fields."""
    count, refine = effort(case, elements, accuracy)
    request = Request(count, refine, passes, growth, tolerance, accuracy, averaging)
    if case.state == "at-rest":
        case = case.model_copy(update={"state": "active"})  # an earthquake acts towards the wall
        result = solve_at_rest(case, request)
    elif is_associated(case) and case.wall.displacement is None:
        result = _between_the_bounds(case, request)
    else:
        result = solve_on_two_meshes(case, request)
    return noting_spread(case, replace(result, warnings=(*result.warnings, *k0_warnings(case))))


def _error(found: Bracket, adapted: Adapted) -> float:
    return found.error_of(adapted.limit.resistance + water_load(found.case))


def _between_the_bounds(case: Case, request: Request) -> Result:
    soil, accuracy = with_values(case, {"dilation": None}), request.accuracy or ACCURACY
    ladder = ladder_of(soil, request.elements, request.passes)
    found, rung = close_in(ladder, accuracy, request.refine), 0
    # Inside the bracket, a finer mesh could not be shown to be any better.
    enough = max(accuracy - PLATEAU, found.gap)
    while request.refine and rung + 1 < ladder.rungs and _error(found, ladder.model(rung)) > enough:
        rung += 1
    adapted = ladder.model(rung)
    history = loading_of(adapted.model, request.growth or GROWTH, request.tolerance).to()
    result = loaded_result(adapted.model, history)
    # A mesh that was never adapted has no earlier one to be compared with, so it gets a later one.
    earlier = adapted.earlier or adapted.refined(request.elements).refined(request.elements).earlier
    result = with_band(result, [wall_result(case, forces) for forces in earlier])
    return with_error(result, found.error_of(working_load(case, result) or 0.0), accuracy)
