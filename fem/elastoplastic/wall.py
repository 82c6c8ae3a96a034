"""From the forces on the wall's edges to a result."""

from dataclasses import replace

import numpy as np

from ...solvers.case import Case
from ...solvers.common.diagram import from_diagram
from ...solvers.result import Array, Result
from .. import soil
from ..meshing.mesh import Indices, Mesh

# Soil whose pressure is below this share of the largest on the wall has let go of it.
SEPARATED = 1e-6


def wall_result(case: Case, mesh: Mesh, rows: Indices, forces: Array) -> Result:
    """``forces`` act on the wall at the start, end and middle of these edges: (edge, 3, xy).

    Quadratic elements share a smooth pressure unevenly among their nodes, so the profile is
    the force per unit depth around each corner node. It keeps the thrust and the jumps between
    layers; the moment is taken from the nodal forces themselves.
    """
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
    return replace(
        result,
        moment=moment,
        height=moment / force if force > 0 else None,
        crack_depth=float(crack) if any(s.layer.cohesion for s in case.spans) else 0.0,
    )
