"""``static-bound`` and ``kinematic-bound``. Each finds both, since the gap is its error."""

from ...solvers.case import Case
from ...solvers.common.diagram import from_diagram, pivot_arm
from ...solvers.parameters import with_values
from ...solvers.result import Result
from ..bounds.scaled import Bound
from ..elastoplastic.adaptation import PASSES
from ..elastoplastic.model import is_associated
from ..surface_loads import noting_spread
from .bracket import ACCURACY, Bracket, close_in, effort, shortfall
from .ladder import ladder_of

NOT_ASSOCIATED = "assumes associated flow, so it is no bound for soil that dilates less"


def solve_static(case: Case, elements: float | None, accuracy: float | None) -> Result:
    """The bound on the safe side."""
    found = _bracket(case, elements, accuracy)
    low, high = found.limits
    return _result(case, found, found.static, high if case.state == "active" else low, accuracy)


def solve_kinematic(case: Case, elements: float | None, accuracy: float | None) -> Result:
    """The bound on the unsafe side."""
    found = _bracket(case, elements, accuracy)
    low, high = found.limits
    return _result(case, found, found.kinematic, low if case.state == "active" else high, accuracy)


def _bracket(case: Case, elements: float | None, accuracy: float | None) -> Bracket:
    count, refine = effort(case, elements, accuracy)
    soil = with_values(case, {"dilation": None})
    ladder = ladder_of(soil, count, PASSES)
    return close_in(ladder, accuracy or ACCURACY, refine)


def _result(
    case: Case, found: Bracket, bound: Bound, load: float, accuracy: float | None
) -> Result:
    height, movement = case.wall.height, case.wall.movement
    details = {
        "elements": len(bound.mesh.triangles),
        "violation": bound.violation,
        "gap": found.gap,
    }
    if movement == "rotation-top":
        details["moment_about_top"] = load * height
    elif movement == "rotation":
        details["moment_about_pivot"] = load * pivot_arm(case)
    warnings = shortfall("the gap between the bounds is", found.gap, accuracy or ACCURACY)
    result = Result(
        warnings=warnings if is_associated(case) else (NOT_ASSOCIATED, *warnings),
        thrust_horizontal=load if movement == "translation" else None,
        thrust_water=from_diagram(case, [0.0, height], 0.0).thrust_water,
        moment=load * height if movement == "rotation-base" else None,
        details=details,
        solution=bound.solution,
    )
    return noting_spread(case, result)
