"""The elastoplastic solve: mesh the ground, then move the wall to the plateau."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...solvers.case import Case
from ...solvers.parameters import with_values
from ...solvers.result import Result
from ..meshing.geometry import Geometry
from ..meshing.graded import graded_mesh
from ..meshing.mesh import Mesh
from ..solution import Solution
from .adaptation import adapt_to_wall
from .loading import (
    LoadHistory,
    collapse,
    load_associated,
    load_non_associated,
)
from .material import dilation
from .model import Model, StressState, is_associated
from .wall import wall_result

ELEMENTS = {"active": 900, "passive": 1200}
MESH_DEPENDENT = (
    "with dilation below φ the limit load is not unique: it fluctuates and depends on the mesh"
)


def solve(
    case: Case, elements: float | None, passes: int, growth: float, tolerance: float
) -> Result:
    """The result on the plateau, with its residual, its mesh error and the fields."""
    count = int(elements or ELEMENTS[case.state])
    if not is_associated(case):
        return _non_associated(case, count, passes, growth, tolerance)
    adapted = adapt_to_wall(case, count, passes)
    model = Model(case, adapted.mesh)
    history = load_associated(model, growth, tolerance)
    state = history.steps[-1].state
    error = adapted.mesh_error(model.resistance(state), model.force_scale(state))
    return _finish(model, history, mesh_error=error)


def davis_case(case: Case) -> Case:
    """The associated soil of Davis's estimate: tan φ and c times cos ψ cos φ/(1 − sin ψ sin φ)."""
    values: dict[str, Any] = {"dilation": None}
    for number, layer in enumerate(case.layers, start=1):
        phi, psi = math.radians(layer.phi), math.radians(dilation(layer))
        share = math.cos(psi) * math.cos(phi) / (1 - math.sin(psi) * math.sin(phi))
        values[f"phi.{number}"] = math.degrees(math.atan(share * math.tan(phi)))
        values[f"cohesion.{number}"] = share * layer.cohesion
    touching = (values[f"phi.{number + 1}"] for number in range(len(case.spans)))
    return with_values(case, {**values, "delta": min(case.wall.delta, *touching)})


def regular_mesh(geometry: Geometry, elements: int) -> Mesh:
    """Shear bands would follow a mesh that is aligned with them, so this one has no grain."""
    size = 0.085
    for _ in range(2):
        size *= (len(graded_mesh(geometry, size, 0.08).triangles) / elements) ** 0.5
    return graded_mesh(geometry, size, 0.08)


def _non_associated(case: Case, count: int, passes: int, growth: float, tolerance: float) -> Result:
    davis = davis_case(case)
    fitted = Model(davis, adapt_to_wall(davis, count, passes).mesh)
    estimate = load_associated(fitted, 3.0, tolerance).steps[-1].state
    model = Model(case, regular_mesh(fitted.mesh.geometry, count))
    history = load_non_associated(model, growth, tolerance)
    # What the regular mesh gets wrong in Davis's soil, where a better answer is known.
    coarse, fine = collapse(Model(davis, model.mesh)).resistance, fitted.resistance(estimate)
    plateau = [model.resistance(step.state) for step in history.steps[-history.averaged :]]
    scale = model.force_scale(history.steps[-1].state)
    result = _finish(
        model,
        history,
        mesh_error=abs(coarse - fine) / scale,
        fluctuation=float(np.ptp(plateau)) / 2 / scale,
        davis_thrust=_on_wall(fitted, estimate).thrust_horizontal,
    )
    return replace(result, warnings=(MESH_DEPENDENT,))


def _finish(model: Model, history: LoadHistory, **more: float | None) -> Result:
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
        **more,
    }
    return replace(_on_wall(model, mean), details=details, solution=_solution(model, history))


def _on_wall(model: Model, state: StressState) -> Result:
    forces = model.wall_forces(state).reshape(-1, 3, 2)
    return wall_result(model.case, model.mesh, model.wall_edges, forces)


def _solution(model: Model, history: LoadHistory) -> Solution:
    steps, last = history.steps, history.steps[-1]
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
        thrust=np.array([_on_wall(model, state).thrust_horizontal for state in states]),
    )
