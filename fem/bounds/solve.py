"""The static and kinematic bounds as methods, each on a mesh made for it.

Only the force that works on the wall's movement is bounded: the horizontal thrust on a
translating wall, and the moment about the pivot of a rotating one.
"""

import math

import numpy as np

from ...solvers.case import Case
from ...solvers.common.diagram import from_diagram
from ...solvers.common.preconditions import sign
from ...solvers.parameters import with_values
from ...solvers.result import Array, Result
from ..elastoplastic.adaptation import adapt_to_wall
from ..elastoplastic.loading import collapse
from ..elastoplastic.model import Model, is_associated
from ..meshing.fan import with_fan
from ..meshing.mesh import Mesh
from ..meshing.remesh import remesh
from ..meshing.sizing import sizes
from .kinematic import kinematic_bound
from .scaled import Bound
from .static import static_bound

ELEMENTS = {"active": 1100, "passive": 2800}
# The stress turns about the top of the wall, so elements may be this much longer towards it.
RADIAL_STRETCH = 4.0
FAN_ANGLE = 6.0


def solve_kinematic(case: Case, elements: float | None) -> Result:
    """The bound on the unsafe side."""
    soil = with_values(case, {"dilation": None})
    mesh = adapt_to_wall(soil, int(elements or ELEMENTS[case.state])).mesh
    return _result(case, kinematic_bound(soil, mesh))


def solve_static(case: Case, elements: float | None) -> Result:
    """The bound on the safe side."""
    soil = with_values(case, {"dilation": None})
    mesh = stress_mesh(
        soil, adapt_to_wall(soil, 500, 3).mesh, int(elements or ELEMENTS[case.state])
    )
    return _result(case, static_bound(soil, mesh))


def stress_mesh(case: Case, mesh: Mesh, elements: int) -> Mesh:
    """Fine where highly stressed soil moves, with a fan at the top of the wall."""
    model, count = Model(case, mesh), len(mesh.triangles)
    limit = collapse(model)

    def level(values: Array) -> Array:
        return np.asarray(np.linalg.norm(values.reshape(count, -1), axis=1))

    moving = level(model.strains(limit.velocity))
    moving += level(limit.velocity.reshape(-1, 2)[mesh.triangles]) / mesh.geometry.wall_length
    radius = level(mesh.centroids)
    outwards = mesh.centroids / radius[:, None]
    shape = np.eye(2) - (1 - RADIAL_STRETCH**-2) * outwards[:, :, None] * outwards[:, None]
    need = shape * (level(limit.stress) * moving / radius**2)[:, None, None]
    fitted = remesh(mesh, sizes(mesh, need, elements, levelling=0.25))
    return with_fan(fitted, mesh.geometry.corners[0], FAN_ANGLE)


def _result(case: Case, bound: Bound) -> Result:
    height, movement = case.wall.height, case.wall.movement
    water = from_diagram(case, [0.0, height], 0.0)
    wet_thrust, wet_moment = water.thrust_water or 0.0, water.moment or 0.0
    # No bound is below zero, as the wall cannot be pulled; a mechanism may still fall short of it.
    force = max(sign(case.state) * bound.work, 0.0)
    details = {"elements": len(bound.solution.triangles), "violation": bound.violation}
    if movement == "rotation-top":
        whole = wet_thrust * height / math.cos(math.radians(case.wall.batter)) ** 2
        details["moment_about_top"] = force * height + whole - wet_moment
    ignored = "assumes associated flow, so it is no bound for soil that dilates less"
    return Result(
        warnings=() if is_associated(case) else (ignored,),
        thrust_horizontal=force + wet_thrust if movement == "translation" else None,
        thrust_water=wet_thrust,
        moment=force * height + wet_moment if movement == "rotation-base" else None,
        details=details,
        solution=bound.solution,
    )
