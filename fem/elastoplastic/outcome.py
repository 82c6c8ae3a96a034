"""From the steps of a loaded model to a result, with its fields and its load curve."""

from dataclasses import replace

import numpy as np

from ...solvers.common.diagram import from_diagram
from ...solvers.result import Array, Result
from ..solution import Solution
from .loading import LoadHistory
from .model import Model, StressState
from .slip import slip_angle
from .wall import WallForces, wall_result


def loaded_result(model: Model, history: LoadHistory) -> Result:
    """Return the state at the end of a history. Only one on the plateau has a slip angle."""
    steps, last = history.steps, history.steps[-history.averaged :]
    forces = on_wall(model, history.state)
    result, slip = wall_result(model.case, forces), None
    if history.on_plateau:
        flow = np.sum([step.displacement for step in last], axis=0)
        slip = slip_angle(model.case, model.mesh, flow, result.crack_depth or 0.0)
    details = {
        "elements": len(model.mesh.triangles),
        "steps": len(steps) - 1,
        "iterations": sum(step.iterations for step in steps),
        "displacement": sum(step.advance for step in steps),
        "residual": max(step.residual for step in steps),
    }
    return replace(
        result,
        slip_angle=slip,
        details={**details, **result.details},
        solution=_solution(model, history),
    )


def on_wall(model: Model, state: StressState) -> WallForces:
    forces = model.wall_forces(state).reshape(-1, 3, 2)[: len(model.wall_edges)]
    return WallForces(model.mesh, model.wall_edges, forces)


def _solution(model: Model, history: LoadHistory) -> Solution:
    steps, last, case = history.steps, history.steps[-1], model.case
    stress = -last.state.stress.reshape(-1, 3, 4).mean(axis=1)
    nodes: dict[str, Array] = {
        "displacement": np.sum([step.displacement for step in steps], axis=0).reshape(-1, 2)
    }
    cells = {f"stress_{name}": stress[:, i] for i, name in enumerate(("xx", "yy", "xy", "zz"))}
    if last.advance:
        velocity = last.displacement / last.advance
        xx, yy, xy = model.strains(velocity).T
        nodes["velocity"] = velocity.reshape(-1, 2)
        cells["shear_rate"] = np.hypot(xx - yy, xy).reshape(-1, 3).mean(axis=1)
    cells["plastic"] = (
        model.law.is_at_yield(model.soils, last.state.stress).reshape(-1, 3).mean(axis=1)
    )
    water = from_diagram(case, [0.0, case.wall.height], 0.0).thrust_horizontal or 0.0
    return Solution(
        nodes=model.mesh.nodes,
        triangles=model.mesh.triangles,
        node_fields=nodes,
        element_fields=cells,
        displacement=np.cumsum([step.advance for step in steps]),
        thrust=np.array([water - on_wall(model, s.state).forces[..., 0].sum() for s in steps]),
    )
