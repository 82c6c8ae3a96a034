"""``fem``: the elastoplastic model, on a mesh that the bounds show to be fine enough."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...solvers.case import Case
from ...solvers.common.diagram import working_load
from ...solvers.parameters import with_values
from ...solvers.result import Result
from ..elastoplastic.adaptation import Adapted
from ..elastoplastic.loading import PLATEAU, load_associated, load_non_associated
from ..elastoplastic.material import dilation
from ..elastoplastic.model import Model, is_associated
from ..elastoplastic.outcome import plateau_result
from ..meshing.graded import regular_mesh
from ..soil import k0_warnings
from ..surface_loads import noting_spread
from .at_rest import solve_at_rest
from .bracket import (
    ACCURACY,
    STRESS_SHARE,
    Bracket,
    close_in,
    effort,
    relative,
    shortfall,
    water_load,
)
from .ladder import MOST_STRESS_ELEMENTS, Ladder, ladder_of

GROWTH = 3.0
# With ψ < φ: the most growth that leaves enough steps to average over the plateau, the default
# accuracy, how often the mesh may be doubled, and an allowance for the wall's moving in increments.
ROUGH_GROWTH, ROUGH_ACCURACY, ROUGH_DOUBLINGS, INCREMENT_ERROR = 1.25, 0.1, 2, 0.012
MESH_DEPENDENT = (
    "with dilation below φ the limit load is not unique: it fluctuates and depends on the mesh"
)
MAY_BE_OUT = "its load may be out by"


@dataclass(frozen=True)
class _Request:
    elements: int
    passes: int
    growth: float | None
    tolerance: float
    accuracy: float | None
    refine: bool

    def ladder(self, case: Case) -> Ladder:
        stress_elements = min(int(STRESS_SHARE * self.elements), MOST_STRESS_ELEMENTS)
        soil = with_values(case, {"dilation": None})
        return ladder_of(soil, self.elements, stress_elements, self.passes)


def solve(
    case: Case,
    elements: float | None,
    passes: int,
    growth: float | None,
    tolerance: float,
    accuracy: float | None,
) -> Result:
    """The result on the plateau, with its residual, its mesh error and the fields."""
    count, refine = effort(case, elements, accuracy)
    request = _Request(count, passes, growth, tolerance, accuracy, refine)
    if case.state == "at-rest":
        case = case.model_copy(update={"state": "active"})  # an earthquake acts towards the wall
        result = _at_rest(case, request)
    elif is_associated(case):
        result = _associated(case, request)
    else:
        result = _non_associated(case, request)
    return noting_spread(case, replace(result, warnings=(*result.warnings, *k0_warnings(case))))


def _at_rest(case: Case, request: _Request) -> Result:
    accuracy = request.accuracy or ACCURACY
    result = solve_at_rest(case, request.elements, request.tolerance, accuracy, request.refine)
    error = float(result.details["mesh_error"] or 0.0)
    return replace(result, warnings=(*shortfall(MAY_BE_OUT, error, accuracy), *result.warnings))


def _error(found: Bracket, adapted: Adapted) -> float:
    return found.error_of(adapted.limit.resistance + water_load(found.case))


def _associated(case: Case, request: _Request) -> Result:
    ladder, accuracy = request.ladder(case), request.accuracy or ACCURACY
    found, rung = close_in(ladder, accuracy, request.refine), 0
    # Inside the bracket, a finer mesh could not be shown to be any better.
    enough = max(accuracy - PLATEAU, found.gap)
    while request.refine and rung + 1 < ladder.rungs and _error(found, ladder.model(rung)) > enough:
        rung += 1
    model = ladder.model(rung).model
    history = load_associated(model, request.growth or GROWTH, request.tolerance)
    result = plateau_result(model, history)
    error = found.error_of(working_load(case, result) or 0.0)
    return replace(
        result,
        warnings=(*shortfall(MAY_BE_OUT, error, accuracy), *result.warnings),
        details={**result.details, "mesh_error": error},
    )


def davis_case(case: Case) -> Case:
    """The associated soil of Davis's estimate: tan φ and c times cos ψ cos φ/(1 − sin ψ sin φ)."""
    values: dict[str, Any] = {"dilation": None}
    for number, layer in enumerate(case.layers, start=1):
        phi, psi = math.radians(layer.phi), math.radians(dilation(layer))
        share = math.cos(psi) * math.cos(phi) / (1 - math.sin(psi) * math.sin(phi))
        values[f"phi.{number}"] = math.degrees(math.atan(share * math.tan(phi)))
        values[f"cohesion.{number}"] = share * layer.cohesion
        if layer.delta is not None:
            values[f"delta.{number}"] = min(layer.delta, values[f"phi.{number}"])
    numbers = range(1, len(case.spans) + 1)
    weakest = min(values[f"phi.{number}"] for number in numbers)
    strongest = max(values[f"cohesion.{number}"] for number in numbers)
    values |= {
        "delta": min(case.wall.delta, weakest),
        "adhesion": min(case.wall.adhesion, strongest),
    }
    if case.box.delta is not None:
        values["box_delta"] = min(case.box.delta, weakest)
    return with_values(case, values)


def _non_associated(case: Case, request: _Request) -> Result:
    """No bound holds here, so the mesh is judged by what it gets wrong in Davis's soil."""
    davis, accuracy = davis_case(case), request.accuracy or ROUGH_ACCURACY
    ladder = request.ladder(davis)
    found = close_in(ladder, max(accuracy / 2, INCREMENT_ERROR), request.refine)
    fitted = ladder.model(0).model
    for doublings in range(ROUGH_DOUBLINGS + 1):
        mesh = regular_mesh(fitted.mesh.geometry, request.elements * 2**doublings)
        error = _error(found, Adapted.on(davis, mesh)) + INCREMENT_ERROR
        if error <= accuracy or not request.refine:
            break
    model, growth = Model(case, mesh), min(request.growth or ROUGH_GROWTH, ROUGH_GROWTH)
    history = load_non_associated(model, growth, request.tolerance)
    result = plateau_result(model, history)
    plateau = [model.resistance(step.state) for step in history.steps[-history.averaged :]]
    estimate = plateau_result(fitted, load_associated(fitted, GROWTH, request.tolerance))
    details = {
        "mesh_error": error,
        "fluctuation": relative(
            case, float(np.ptp(plateau)) / 2, working_load(case, result) or 0.0
        ),
        "davis_thrust": estimate.thrust_horizontal,
    }
    warnings = [MESH_DEPENDENT, *shortfall(MAY_BE_OUT, error, accuracy), *result.warnings]
    if request.growth is not None and request.growth > growth:
        warnings.append(f"with dilation below φ, growth is held to {growth:g}")
    return replace(result, warnings=tuple(warnings), details={**result.details, **details})
