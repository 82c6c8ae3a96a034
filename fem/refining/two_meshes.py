"""``fem`` where no bound holds: short of the limit state, or in soil that dilates less than φ.

The same loading is followed on two meshes, and their difference gives the error. Both are kept, so
another displacement of the same wall costs only the steps that have not been taken yet.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...solvers.case import Case
from ...solvers.common.diagram import working_load
from ...solvers.common.preconditions import require
from ...solvers.common.stages import displaced
from ...solvers.parameters import with_values
from ...solvers.result import Result
from ..elastoplastic.adaptation import adapt_to_wall
from ..elastoplastic.averaging import AveragedModel
from ..elastoplastic.loading import Loading, at_rest, loading_of
from ..elastoplastic.model import Model, is_associated
from ..elastoplastic.outcome import loaded_result, on_wall
from ..elastoplastic.wall import wall_result
from ..meshing.graded import regular_mesh
from ..solution import Solution
from .bracket import ACCURACY, relative
from .davis import davis_case
from .ladder import MOST_ELEMENTS
from .profile_error import LEAST, LEAST_WITHOUT_DILATION, with_band
from .request import NEEDS_A_FLOOR, Request, with_error

# The most growth that follows the curve closely, and leaves enough steps to average over a plateau.
GROWTH = 1.25
# The second mesh has this share of the elements.
COARSER = 0.45
# The error is this many times their difference, and this much more for the length of the steps;
# or, with ψ < φ, for what the two meshes may have in common.
FACTOR, STEP_ERROR, ROUGH_ERROR = 1.5, 0.005, 0.02
# With ψ < φ: the default accuracy, the most elements, and the size at the heel over that elsewhere.
ROUGH_ACCURACY, ROUGH_ELEMENTS, ROUGH_HEEL = 0.1, 4000, 0.25
# The elements with which Davis's soil is solved.
DAVIS_ELEMENTS = 600
# Displacements are in inverse proportion to the moduli, so all walls are solved with this one.
MODULUS = 13000.0
NOT_UNIQUE = (
    "with dilation below φ the load is not unique: it fluctuates, and depends on the thickness "
    "of the shear bands"
)


@dataclass(frozen=True, eq=False)
class _Pair:
    fine: Loading
    coarse: Loading
    davis_thrust: float | None = None


def solve_on_two_meshes(case: Case, request: Request) -> Result:
    """At the case's displacement, or else on the plateau."""
    moved, associated = case.wall.displacement, is_associated(case)
    require(moved is None or case.box.floor or not case.seismic.kh, NEEDS_A_FLOOR)
    softness = MODULUS / case.layers[0].young_modulus
    moduli = {
        f"young_modulus.{number}": float(f"{softness * layer.young_modulus:.12g}")
        for number, layer in enumerate(case.layers, start=1)
    }
    standard = with_values(displaced(case, None), moduli)
    accuracy = request.accuracy or (ACCURACY if associated else ROUGH_ACCURACY)
    most = MOST_ELEMENTS if associated else ROUGH_ELEMENTS
    while True:
        pair = _pair(standard, request)
        result, error = _compare(standard, pair, math.inf if moved is None else moved / softness)
        if error <= accuracy or not request.refine or 2 * request.elements > most:
            break
        request = replace(request, elements=2 * request.elements)

    warnings = [] if associated else [NOT_UNIQUE]
    if request.growth is not None and request.growth > GROWTH:
        warnings.append(f"at a displacement or with dilation below φ, growth is held to {GROWTH:g}")
    result = with_error(_stretched(result, softness, moved), error, accuracy)
    return replace(result, warnings=(*warnings, *result.warnings))


@lru_cache(maxsize=3)
def _pair(case: Case, request: Request) -> _Pair:
    growth, tolerance = min(request.growth or GROWTH, GROWTH), request.tolerance
    if is_associated(case):
        fine = adapt_to_wall(case, request.elements, request.passes)
        coarse = fine.refined(int(COARSER * request.elements))
        return _Pair(
            loading_of(fine.model, growth, tolerance), loading_of(coarse.model, growth, tolerance)
        )

    davis = adapt_to_wall(davis_case(case), DAVIS_ELEMENTS, 2)

    def loading(elements: int) -> Loading:
        model = Model(case, regular_mesh(davis.mesh.geometry, elements, ROUGH_HEEL))
        rest = at_rest(model, tolerance)
        if request.averaging:
            spacing = request.averaging * case.wall.height
            model = AveragedModel(case, model.mesh, spacing, rest.state.stress)
        return Loading(model, rest, growth, tolerance)

    estimate = wall_result(davis.model.case, on_wall(davis.model, davis.limit.state))
    return _Pair(
        loading(request.elements),
        loading(int(COARSER * request.elements)),
        estimate.thrust_horizontal,
    )


def _compare(case: Case, pair: _Pair, moved: float) -> tuple[Result, float]:
    """The finer mesh's result, and the relative error of its load."""
    history, associated = pair.fine.to(moved), is_associated(case)
    result = loaded_result(pair.fine.model, history)
    other = loaded_result(pair.coarse.model, pair.coarse.to(moved))
    load = working_load(case, result) or 0.0
    error = FACTOR * relative(case, load - (working_load(case, other) or 0.0), load)
    if associated:
        return with_band(result, [other], LEAST), error + STEP_ERROR
    if history.on_plateau:
        plateau = [pair.fine.model.resistance(s.state) for s in history.steps[-history.averaged :]]
        fluctuation = relative(case, float(np.ptp(plateau)) / 2, load)
        details = {"fluctuation": fluctuation, "davis_thrust": pair.davis_thrust}
        result = replace(result, details={**result.details, **details})
    return with_band(result, [other], LEAST_WITHOUT_DILATION), error + ROUGH_ERROR


def _stretched(result: Result, softness: float, moved: float | None) -> Result:
    """For soil so many times as soft. Past the plateau, the mechanism only goes on to ``moved``."""
    found = result.solution
    assert isinstance(found, Solution)
    nodes = dict(found.node_fields)
    nodes["displacement"] = softness * nodes["displacement"]
    displacement, thrust = softness * found.displacement, found.thrust
    if moved is not None and moved > displacement[-1] * (1 + 1e-9):
        nodes["displacement"] += (moved - displacement[-1]) * nodes["velocity"]
        displacement, thrust = (
            np.r_[displacement, moved],
            np.r_[thrust, result.thrust_horizontal or 0],
        )
    elif moved is not None:
        displacement[-1] = moved
    solution = replace(found, node_fields=nodes, displacement=displacement, thrust=thrust)
    details = {**result.details, "displacement": float(displacement[-1])}
    return replace(result, details=details, solution=solution)
