"""From the steps of a loaded model to a result, with its fields and its load curve."""

from dataclasses import replace

import numpy as np

from ...solvers.result import Array, Result
from ..solution import Solution
from .loading import LoadHistory
from .model import Model, StressState
from .slip import slip_angle
from .steps import Step
from .wall import wall_result


def plateau_result(model: Model, history: LoadHistory) -> Result:
    """The state on the plateau."""
    steps, states = history.steps, [step.state for step in history.steps[-history.averaged :]]
    # The yield surface is convex, so the mean of admissible, balanced states is one too.
    mean = StressState(
        *(np.mean([getattr(s, name) for s in states], axis=0) for name in ("stress", "traction"))
    )
    details = {
        "elements": len(model.mesh.triangles),
        "steps": len(steps),
        "iterations": sum(step.iterations for step in steps),
        "displacement": sum(step.advance for step in steps),
        "residual": max(step.residual for step in steps),
    }
    result = _on_wall(model, mean)
    flow = np.sum([step.displacement for step in steps[-history.averaged :]], axis=0)
    return replace(
        result,
        slip_angle=slip_angle(model.case, model.mesh, flow, result.crack_depth or 0.0),
        details={**details, **result.details},
        solution=_solution(model, history),
    )


def rest_result(model: Model, rest: Step) -> Result:
    """The state before the wall moves."""
    result = _on_wall(model, rest.state)
    details = {"elements": len(model.mesh.triangles), "residual": rest.residual}
    solution = Solution(
        model.mesh.nodes,
        model.mesh.triangles,
        {"displacement": rest.displacement.reshape(-1, 2)},
        _stresses(model, rest.state),
    )
    return replace(result, details={**details, **result.details}, solution=solution)


def _on_wall(model: Model, state: StressState) -> Result:
    forces = model.wall_forces(state).reshape(-1, 3, 2)[: len(model.wall_edges)]
    return wall_result(model.case, model.mesh, model.wall_edges, forces)


def _stresses(model: Model, state: StressState) -> dict[str, Array]:
    stress = -state.stress.reshape(-1, 3, 4).mean(axis=1)
    return {
        **{f"stress_{name}": stress[:, i] for i, name in enumerate(("xx", "yy", "xy", "zz"))},
        "plastic": model.yielded(state).reshape(-1, 3).mean(axis=1),
    }


def _solution(model: Model, history: LoadHistory) -> Solution:
    steps, last = history.steps, history.steps[-1]
    velocity = last.displacement / last.advance
    xx, yy, xy = model.strains(velocity).T
    states = [history.rest.state, *(step.state for step in steps)]
    return Solution(
        nodes=model.mesh.nodes,
        triangles=model.mesh.triangles,
        node_fields={
            "displacement": np.sum([step.displacement for step in steps], axis=0).reshape(-1, 2),
            "velocity": velocity.reshape(-1, 2),
        },
        element_fields={
            **_stresses(model, last.state),
            "shear_rate": np.hypot(xx - yy, xy).reshape(-1, 3).mean(axis=1),
        },
        displacement=np.cumsum([0.0, *(step.advance for step in steps)]),
        thrust=np.array([_on_wall(model, state).thrust_horizontal for state in states]),
    )
