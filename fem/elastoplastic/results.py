"""From a loaded model to a result: the wall's forces, the slip angle and the load curve."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...solvers.case import Case
from ...solvers.common.diagram import area, from_diagram
from ...solvers.common.geostatic import overburden
from ...solvers.common.surface import rise_at
from ...solvers.result import Array, Profile, Result
from .. import soil
from ..meshing.mesh import Indices, Mesh
from ..solution import Solution
from .loading import LoadHistory
from .model import Model, StressState

# Soil whose pressure is below this share of the largest on the wall has let go of it.
SEPARATED = 1e-6
# The heel is a singular point. Over this share of the wall above it the pressure is not the
# model's own, but continues that over the next share.
HEEL, ABOVE_HEEL = 0.02, 0.04
# A force at the heel of more than this share of the thrust draws a warning.
NOTABLE = 0.05
# The mechanism is read along a line this share of the wall's height under the surface and its
# cracks, where the soil has enough stress for its movement to be determined.
UNDER = 0.06
# Its edge is extrapolated from where the speed last exceeds these shares of the fastest. That is
# exact both for a block that slides and for a wedge that shears evenly.
NEAR, NEARER = 0.2, 0.1
# Cracks deeper than this share of the wall leave no slip surface to speak of.
DEEPEST_CRACK = 0.75


class WallForces(NamedTuple):
    """``forces`` act on the wall at the start, end and middle of these edges: (edge, 3, xy)."""

    mesh: Mesh
    rows: Indices
    forces: Array


def wall_result(case: Case, nodal: WallForces) -> Result:
    """Return the thrusts, the moment and the profile.

    Quadratic elements share a smooth pressure unevenly among their nodes, so the profile is
    the force per unit depth around each corner node. It keeps the thrust and the jumps between
    layers; the moment is taken from the nodal forces themselves.
    """
    mesh, rows, forces = nodal
    depth = np.abs(mesh.nodes[mesh.edges[rows], 1])
    order = np.argsort(depth[:, 2])
    depth, load = depth[order], -forces[order]
    # Number the profile's points, with two at each boundary between layers.
    layer = soil.layer_at(case, mesh.centroids[rows[order] // 3])
    upper = np.arange(len(rows)) + np.r_[0, np.cumsum(np.diff(layer) != 0)]
    ends = np.column_stack([upper, upper + 1])
    z, lumped = np.zeros(ends.max() + 1), np.zeros((ends.max() + 1, 2))
    share = np.diff(depth[:, :2])
    z[ends] = depth[:, :2]
    z[[0, -1]] = 0.0, case.wall.height
    np.add.at(lumped, ends, load[:, :2] + load[:, 2:] / 2)
    pressure = lumped / np.bincount(ends.ravel(), np.repeat(share / 2, 2))[:, None]
    pressure[np.abs(pressure).max(axis=1) < SEPARATED * np.abs(pressure).max()] = 0.0

    result = from_diagram(case, z, *pressure.T, cut_tension=False)
    water = from_diagram(case, [0.0, case.wall.height], 0.0)
    lean = np.tan(np.radians(case.wall.batter))
    moment = float(np.sum(load @ [1, lean] * (case.wall.height - depth))) + (water.moment or 0.0)
    force = (result.thrust_horizontal or 0.0) + lean * (result.thrust_vertical or 0.0)
    touching = np.flatnonzero(pressure.any(axis=1))
    crack = z[max(touching[0] - 1, 0)] if touching.size else z[-1]
    outside, heel_force = _without_heel(case, z, pressure[:, 0])
    warnings = []
    if abs(heel_force) > NOTABLE * area(z, np.abs(pressure[:, 0])):
        warnings.append(
            "a force at the singular heel is spread over its profile, and changes that by more "
            f"than {NOTABLE:.0%}"
        )
    return replace(
        result,
        warnings=tuple(warnings),
        profile=from_diagram(case, *outside, cut_tension=False).profile,
        details={"heel_force": heel_force},
        moment=moment,
        height=moment / force if force > 0 else None,
        crack_depth=float(crack) if any(s.layer.cohesion for s in case.spans) else 0.0,
    )


def _without_heel(case: Case, z: Array, pressure: Array) -> tuple[tuple[Array, Array], float]:
    """Return the soil's profile with the same area and no spike, and the force that the spike held.

    At the heel, the pressure keeps the ratio to the vertical stress that it has just above.
    """
    height, given = case.wall.height, Profile(z, pressure)
    start, band_top = (1 - HEEL) * height, (1 - HEEL - ABOVE_HEEL) * height
    band_top = max([band_top, *(span.top for span in case.spans if span.top < start)])
    band = np.linspace(band_top, start, 41)[1:]

    def vertical(depth: Array) -> Array:
        return overburden(case, depth) + case.ground.surcharge

    ratio = given.at(band, "above").sum() / vertical(band).sum()
    ends = np.array([start, height])
    depth, smooth = np.r_[z[z < start], ends], np.r_[pressure[z < start], ratio * vertical(ends)]
    heel_force = area(z, pressure) - area(depth, smooth)
    shares = np.abs(smooth) if smooth.any() else np.ones_like(smooth)
    return (depth, smooth + heel_force * shares / area(depth, shares)), heel_force


def slip_angle(case: Case, mesh: Mesh, velocity: Array, crack: float) -> float | None:
    """Return the angle of the chord from the heel to the far edge of the moving soil, in degrees.

    It is ``None`` if the soil is cracked nearly to the heel, or moves up to the face of a box.
    """
    height, heel = case.wall.height, mesh.geometry.corners[1]
    if crack > DEEPEST_CRACK * height:
        return None
    depth = crack + UNDER * height
    x, speed = _along(case, mesh, np.hypot(*velocity.reshape(-1, 2).T), depth)
    if not len(x) or speed[-2:].max() >= NEARER * speed.max():
        return None
    near, nearer = (_last_above(x, speed, share * speed.max()) for share in (NEAR, NEARER))
    edge = nearer + (nearer - near) * NEARER / (NEAR - NEARER)
    if case.box.length is not None and edge > heel[0] + case.box.length - UNDER * height:
        return None
    return math.degrees(math.atan2(float(rise_at(case, edge)) - depth - heel[1], edge - heel[0]))


def _along(case: Case, mesh: Mesh, values: Array, depth: float) -> tuple[Array, Array]:
    """Return the distances at which edges cross a line so far under the surface, and the values
    there.
    """
    below = rise_at(case, mesh.nodes[:, 0]) - mesh.nodes[:, 1] - depth
    halves = np.vstack([mesh.edges[:, [0, 2]], mesh.edges[:, [2, 1]]])
    start, end = halves[(below[halves[:, 0]] > 0) != (below[halves[:, 1]] > 0)].T
    share = below[start] / (below[start] - below[end])
    x, found = (
        (1 - share) * each[start] + share * each[end] for each in (mesh.nodes[:, 0], values)
    )
    order = np.argsort(x, kind="stable")
    return x[order], found[order]


def _last_above(x: Array, speed: Array, level: float) -> float:
    last = np.flatnonzero(speed >= level)[-1]
    share = (speed[last] - level) / (speed[last] - speed[last + 1])
    return float(x[last] + share * (x[last + 1] - x[last]))


def loaded_result(model: Model, history: LoadHistory) -> Result:
    """Return the state at the end of a history. Only one on the plateau has a slip angle."""
    steps, last = history.steps, history.steps[-history.averaged :]
    forces = wall_forces(model, history.state)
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


def wall_forces(model: Model, state: StressState) -> WallForces:
    """Return the forces on the wall alone, without those on any other contact."""
    count = model.contacts.on_wall
    forces = model.contact_forces(state).reshape(-1, 3, 2)[:count]
    return WallForces(model.mesh, model.contacts.rows[:count], forces)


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
        thrust=np.array([water - wall_forces(model, s.state).forces[..., 0].sum() for s in steps]),
    )
