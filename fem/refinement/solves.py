"""``fem``, ``static-bound`` and ``kinematic-bound``: from a case and options to a result."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...solvers.case import Case
from ...solvers.common.diagram import from_diagram, pivot_arm, working_load
from ...solvers.common.movement import displaced
from ...solvers.parameters import with_values
from ...solvers.result import Result
from .. import soil
from ..elastoplastic.adaptation import PASSES, Adapted
from ..elastoplastic.loading import PLATEAU, Loading, at_rest
from ..elastoplastic.model import is_associated
from ..elastoplastic.results import loaded_result, wall_result
from ..meshing.geometry import wall_geometry
from ..solution import Solution
from ..surface_loads import noting_spread
from ..workspace import Workspace
from .accuracy import Target, with_band
from .limit_analysis import Bracket, LimitAnalysis, water_load
from .loaded_wall import Loaded, LoadedWall, Setup

# The growth of the steps to a limit that their path does not affect; and the most that follows a
# curve closely, and leaves enough steps to average over a plateau.
GROWTH, CLOSE_GROWTH = 3.0, 1.25
# The size of the block at a displacement, and at rest under a load, over the usual one. Elastic
# stresses reach much further than a mechanism does.
MOVED_BLOCK, LOADED_BLOCK = 4.0, 200.0
# With ψ < φ, the elements and the error beyond which it warns. More elements hardly lower that.
ELEMENTS_WITHOUT_DILATION, ACCURACY_WITHOUT_DILATION = 800, 0.1
# Displacements are in inverse proportion to the moduli, so all walls are solved with this one.
MODULUS = 13000.0

NO_BOUND = "assumes associated flow, so it is no bound for soil that dilates less"
NOT_UNIQUE = (
    "with dilation below φ the load is not unique: it fluctuates, and depends on the thickness "
    "of the shear bands"
)
BIASED = (
    "averaging is biased: it raises an active thrust, and loads the top of the wall, even as ψ "
    "tends to φ"
)


def solve_bound(
    case: Case,
    workspace: Workspace,
    is_static: bool,
    elements: float | None,
    accuracy: float | None,
) -> Result:
    """Return the static or the kinematic bound. Both are found, since their gap is the error."""
    target = Target.of(case, elements, accuracy)
    limit = _limit_analysis(case, workspace, target, PASSES, 1.0)
    found = target.first_within(limit.brackets(target.accuracy))
    bound = found.static if is_static else found.kinematic
    low, high = found.limits
    load = high if is_static == (case.state == "active") else low

    height, movement = case.wall.height, case.wall.movement
    details = {
        "elements": len(bound.mesh.triangles),
        "violation": bound.violation,
        "gap": found.error,
    }
    if movement == "rotation-top":
        details["moment_about_top"] = load * height
    elif movement == "rotation":
        details["moment_about_pivot"] = load * pivot_arm(case)
    warnings = target.shortfall("the gap between the bounds is", found.error)
    warnings += limit.model(0).warnings
    result = Result(
        warnings=warnings if is_associated(case) else (NO_BOUND, *warnings),
        thrust_horizontal=load if movement == "translation" else None,
        thrust_water=from_diagram(case, [0.0, height], 0.0).thrust_water,
        moment=load * height if movement == "rotation-base" else None,
        details=details,
        solution=bound.solution,
    )
    return noting_spread(case, result)


def solve_model(
    case: Case,
    workspace: Workspace,
    elements: float | None,
    passes: int,
    growth: float | None,
    tolerance: float,
    accuracy: float | None,
    averaging: float,
    block: float | None,
) -> Result:
    """Return the model's result, with its residual, its errors and its fields."""
    target = Target.of(case, elements, accuracy)
    warnings: list[str] = []
    moved = 0.0 if case.state == "at-rest" else case.wall.displacement
    if moved is not None:
        soil.require_a_floor_if_it_settles(case, moved)
    if case.state == "at-rest":  # an earthquake then acts towards the wall
        case = case.model_copy(update={"state": "active"})
    if moved == 0:  # soil that yields as it is put in place does so with associated flow
        case = with_values(case, {"dilation": None})

    if moved is None and is_associated(case):
        limit = _limit_analysis(case, workspace, target, passes, block or 1.0)
        found = _at_the_limit(case, limit, target, growth or GROWTH, tolerance)
    else:
        if is_associated(case):
            averaging = 0.0
        elif accuracy is None:
            count = int(elements or ELEMENTS_WITHOUT_DILATION)
            target = Target(count, ACCURACY_WITHOUT_DILATION, refines=False)
        warnings += _cautions(case, moved, growth, averaging)
        setup = Setup(
            elements=target.elements,
            is_adapted=moved != 0 and not averaging,
            block=block or _block(case, moved),
            growth=min(growth or CLOSE_GROWTH, CLOSE_GROWTH),
            averaging=averaging,
            passes=passes,
        )
        found = _loaded(case, workspace, target, setup, moved, tolerance)

    largest = max(found.effects, key=found.effects.__getitem__)
    for shortfall in target.shortfall("its load may be out by", found.error):
        warnings.append(f"{shortfall}, mainly because of {largest}")
    warnings += [*found.result.warnings, *soil.history_warnings(case, moved)]
    effects = {f"error from {name}": effect for name, effect in found.effects.items()}
    details = {**found.result.details, "mesh_error": found.error, **effects}
    return noting_spread(case, replace(found.result, warnings=tuple(warnings), details=details))


def _cautions(
    case: Case, moved: float | None, growth: float | None, averaging: float
) -> Iterator[str]:
    """Yield what to know of a wall on which no bound holds, before it is solved."""
    if not is_associated(case):
        yield NOT_UNIQUE
    if averaging:
        yield BIASED
    if growth is not None and growth > CLOSE_GROWTH and moved != 0:
        yield f"at a displacement or with dilation below φ, growth is held to {CLOSE_GROWTH:g}"


def _limit_analysis(
    case: Case, workspace: Workspace, target: Target, passes: int, block: float
) -> LimitAnalysis:
    associated = with_values(case, {"dilation": None})
    return workspace.analysis(LimitAnalysis, associated, target.elements, passes, block)


class _Collapse(NamedTuple):
    adapted: Adapted
    error: float


def _collapses(limit: LimitAnalysis, bracket: Bracket) -> Iterator[_Collapse]:
    for level in range(limit.levels):
        adapted = limit.model(level)
        yield _Collapse(
            adapted, bracket.error_of(adapted.limit.resistance + water_load(limit.case))
        )


def _at_the_limit(
    case: Case, limit: LimitAnalysis, target: Target, growth: float, tolerance: float
) -> Loaded:
    """Load associated soil to its plateau, on a mesh that the bounds show to be fine enough."""
    bracket = target.first_within(limit.brackets(target.accuracy))
    # Inside the bracket, a finer mesh could not be shown to be any better.
    enough = replace(target, accuracy=max(target.accuracy - PLATEAU, bracket.error))
    adapted = enough.first_within(_collapses(limit, bracket)).adapted
    model = adapted.model
    result = loaded_result(model, Loading(model, at_rest(model, tolerance), growth, tolerance).to())
    # A mesh that was never adapted has no earlier one to be compared with, so it gets a later one.
    earlier = adapted.earlier or adapted.refined(target.elements).refined(target.elements).earlier
    result = with_band(result, [(result, wall_result(case, forces)) for forces in earlier])
    result = replace(result, warnings=result.warnings + limit.model(0).warnings)
    return Loaded(result, {"the mesh": bracket.error_of(working_load(case, result) or 0.0)})


def _block(case: Case, moved: float | None) -> float:
    if moved is None:
        return 1.0
    is_loaded = bool(case.ground.strips or case.ground.lines)
    return LOADED_BLOCK if moved == 0 and is_loaded and not case.box.floor else MOVED_BLOCK


def _loaded(
    case: Case,
    workspace: Workspace,
    target: Target,
    setup: Setup,
    moved: float | None,
    tolerance: float,
) -> Loaded:
    """Load the wall with the standard modulus, so that a fit of the modulus shares one loading."""
    soil.require_stable_ground(case, wall_geometry(case, setup.block))
    softness = MODULUS / case.layers[0].young_modulus
    moduli = {}
    for number, layer in enumerate(case.layers, start=1):
        moduli[f"young_modulus.{number}"] = float(f"{softness * layer.young_modulus:.12g}")
    standard = with_values(displaced(case, None), moduli)
    wall = workspace.analysis(LoadedWall, standard, tolerance)
    wanted = math.inf if moved is None else moved / softness
    found = target.first_within(wall.estimates(setup, wanted))
    return replace(found, result=_stretched(found.result, softness, moved))


def _stretched(result: Result, softness: float, moved: float | None) -> Result:
    """Scale the displacements for softer soil. Past the plateau, the mechanism only goes on."""
    found = result.solution
    assert isinstance(found, Solution)
    nodes = dict(found.node_fields)
    nodes["displacement"] = softness * nodes["displacement"]
    displacement, thrust = softness * found.displacement, found.thrust
    if moved is not None and moved > displacement[-1] * (1 + 1e-9):
        nodes["displacement"] += (moved - displacement[-1]) * nodes["velocity"]
        displacement = np.r_[displacement, moved]
        thrust = np.r_[thrust, result.thrust_horizontal or 0.0]
    elif moved is not None:
        displacement[-1] = moved
    solution = replace(found, node_fields=nodes, displacement=displacement, thrust=thrust)
    details = {**result.details, "displacement": float(displacement[-1])}
    return replace(result, details=details, solution=solution)
