"""From the forces on the wall's edges to a result."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...solvers.case import Case
from ...solvers.common.diagram import area, from_diagram
from ...solvers.common.geostatic import overburden
from ...solvers.result import Array, Profile, Result
from .. import soil
from ..meshing.mesh import Indices, Mesh

# Soil whose pressure is below this share of the largest on the wall has let go of it.
SEPARATED = 1e-6
# The heel is a singular point. Over this share of the wall above it the pressure is not the
# model's own, but continues that over the next share.
HEEL, ABOVE_HEEL = 0.02, 0.04
# A force at the heel of more than this share of the thrust draws a warning.
NOTABLE = 0.05


class WallForces(NamedTuple):
    """``forces`` act on the wall at the start, end and middle of these edges: (edge, 3, xy)."""

    mesh: Mesh
    rows: Indices
    forces: Array


def wall_result(case: Case, on_wall: WallForces) -> Result:
    """Return the thrusts, the moment and the profile.

    Quadratic elements share a smooth pressure unevenly among their nodes, so the profile is
    the force per unit depth around each corner node. It keeps the thrust and the jumps between
    layers; the moment is taken from the nodal forces themselves.
    """
    mesh, rows, forces = on_wall
    depth = np.abs(mesh.nodes[mesh.edges[rows], 1])
    order = np.argsort(depth[:, 2])
    depth, load = depth[order], -forces[order]
    # Number the profile's points, with two at each boundary between layers.
    layer = soil.layer_at(case, mesh.centroids[rows[order] // 3])
    upper = np.arange(len(rows)) + np.r_[0, np.cumsum(np.diff(layer) != 0)]
    ends = np.column_stack([upper, upper + 1])
    z, lumped, share = (
        np.zeros(ends.max() + 1),
        np.zeros((ends.max() + 1, 2)),
        np.diff(depth[:, :2]),
    )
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
