"""The elastoplastic solve: adapt a mesh to the mechanism, then move the wall to the plateau."""

from dataclasses import replace

import numpy as np

from earthbench.fem import soil
from earthbench.fem.geometry import Geometry, wall_geometry
from earthbench.fem.loading import collapse, load_to_plateau
from earthbench.fem.mesh import Mesh
from earthbench.fem.mesher import graded_mesh
from earthbench.fem.model import Model, State, is_associated
from earthbench.fem.refine import refine
from earthbench.fem.solution import Solution
from earthbench.fem.steps import AssociatedStepper, Step
from earthbench.fem.wall import wall_result
from earthbench.solvers.case import Case
from earthbench.solvers.checks import require
from earthbench.solvers.result import Result

DEFAULTS = {"active": (800, 3), "passive": (1400, 4)}


def solve(
    case: Case, elements: float | None, passes: float | None, growth: float, tolerance: float
) -> Result:
    """The result on the plateau, with its residual and the fields."""
    require(is_associated(case), "does not model dilation below φ")
    geometry = wall_geometry(case)
    soil.require_stable_ground(case, geometry)
    size, count = DEFAULTS[case.state]
    mesh = adapt(case, geometry, int(elements or size), count if passes is None else int(passes))
    model = Model(case, mesh)
    steps = load_to_plateau(model, AssociatedStepper(model, tolerance), growth)
    details = {
        "elements": len(mesh.triangles),
        "steps": len(steps),
        "iterations": sum(step.iterations for step in steps),
        "residual": max(step.residual for step in steps),
        "displacement": sum(step.advance for step in steps),
    }
    result = _result(model, steps[-1].state)
    return replace(result, details=details, solution=_solution(model, steps))


def adapt(case: Case, geometry: Geometry, elements: int, passes: int) -> Mesh:
    """Remesh for the collapse mechanism, growing towards the number of elements."""
    mesh = graded_mesh(geometry, 0.18)
    for remaining in reversed(range(passes)):
        mesh = refine(mesh, collapse(Model(case, mesh)).velocity, int(elements / 1.4**remaining))
    return mesh


def _result(model: Model, state: State) -> Result:
    forces = model.wall_forces(state).reshape(-1, 3, 2)
    return wall_result(model.case, model.mesh, model.wall_edges, forces)


def _solution(model: Model, steps: list[Step]) -> Solution:
    last = steps[-1]
    velocity = last.displacement / last.advance
    xx, yy, xy = model.strains(velocity).T
    stress = -last.state.stress.reshape(-1, 3, 4).mean(axis=1)
    states = [model.initial, *(step.state for step in steps)]
    return Solution(
        nodes=model.mesh.nodes,
        triangles=model.mesh.triangles,
        node_fields={
            "displacement": np.sum([step.displacement for step in steps], axis=0).reshape(-1, 2),
            "velocity": velocity.reshape(-1, 2),
        },
        element_fields={
            **{f"stress_{name}": stress[:, i] for i, name in enumerate(("xx", "yy", "xy", "zz"))},
            "shear_rate": np.hypot(xx - yy, xy).reshape(-1, 3).mean(axis=1),
            "plastic": model.yielded(last.state).reshape(-1, 3).mean(axis=1),
        },
        displacement=np.cumsum([0.0, *(step.advance for step in steps)]),
        thrust=np.array([_result(model, state).thrust_horizontal for state in states]),
    )
