"""A case's ground at any point of the model: which layer, how heavy, how stressed at first."""

import math

import numpy as np
from numpy.typing import NDArray

from ..solvers.case import Case
from ..solvers.classical.at_rest import stress_at_rest
from ..solvers.common import surface
from ..solvers.common.geostatic import overburden
from ..solvers.common.preconditions import ANGLE_TOLERANCE, require, sign
from ..solvers.common.stages import REFERENCE_STRESS
from ..solvers.common.turning import seismic_angle
from ..solvers.result import Array
from .meshing.geometry import Geometry, layer_bottoms
from .meshing.mesh import SIMPSON, Indices, Mesh
from .surface_loads import pressure_on


def layer_at(case: Case, points: Array) -> NDArray[np.intp]:
    """The index of the layer at each point. The first layer also fills a rising slope."""
    return np.searchsorted(layer_bottoms(case), -points[..., 1])


def unit_weight_at(case: Case, points: Array) -> Array:
    """Effective unit weight: the model is drained, and water pressure is added afterwards."""
    layer = layer_at(case, points)
    dry = np.array([soil.unit_weight for soil in case.layers])
    wet = np.array([soil.wet_unit_weight for soil in case.layers]) - case.ground.water_unit_weight
    return np.where(-points[..., 1] > case.water_depth, wet[layer], dry[layer])


def gravity(case: Case) -> Array:
    """The force (x, y) on a unit of weight, whether the soil's or a load's."""
    return np.array([-sign(case.state) * case.seismic.kh, case.seismic.kv - 1])


def surface_pressure(case: Case, mesh: Mesh) -> tuple[Indices, Array]:
    """The rows of the surface's edges, and the load at the start, end and middle of each."""
    rows = mesh.boundary("surface")
    return rows, pressure_on(case, mesh.nodes[mesh.edges[rows, :2], 0])


def nodal_weights(case: Case, mesh: Mesh) -> Array:
    """The weight of the soil and of its loads that each node carries, in kN/m."""
    weights = np.zeros(len(mesh.nodes))
    soil = unit_weight_at(case, mesh.centroids) * mesh.areas
    np.add.at(weights, mesh.triangles[:, 3:], soil[:, None] / 3)
    rows, pressure = surface_pressure(case, mesh)
    np.add.at(weights, mesh.edges[rows], pressure * np.abs(mesh.spans(rows)[:, :1]) * SIMPSON)
    return weights


def vertical_load_at(case: Case, points: Array) -> Array:
    """The surcharge plus the effective weight of the column above each point."""

    def weight_to(depth: Array) -> Array:
        return overburden(case, depth) + case.layers[0].unit_weight * np.minimum(depth, 0.0)

    ground = -surface.rise_at(case, points[..., 0])
    return case.ground.surcharge + weight_to(-points[..., 1]) - weight_to(ground)


def stiffening_at(case: Case, points: Array) -> Array:
    """The modulus at each point over its layer's ``young_modulus``."""
    exponent = np.array([soil.stiffness_exponent for soil in case.layers])[layer_at(case, points)]
    return np.asarray((vertical_load_at(case, points) / REFERENCE_STRESS) ** exponent)


def initial_stress_at(case: Case, points: Array) -> Array:
    """(σxx, σyy, σxy, σzz), tension positive, of an endless slope; with each layer's K0 if level.

    The horizontal ratio tends with the slope towards cos²β, its only value at the angle of repose.
    Under a broken surface, a strip or line load or an earthquake this is out of balance.
    """
    beta = math.radians(case.ground.slope)
    phi = np.array([soil.phi for soil in case.layers])
    k0 = np.array([stress_at_rest(soil) for soil in case.layers])
    steepness = abs(case.ground.slope) / np.maximum(phi, max(abs(case.ground.slope), 1e-9))
    ratio = (k0 + (math.cos(beta) ** 2 - k0) * steepness)[layer_at(case, points)]
    load = vertical_load_at(case, points)
    across = ratio * load if beta else _within_strength(case, points, ratio * load)
    gradient = math.tan(beta)
    return -np.stack([across, load + across * gradient**2, across * gradient, across], axis=-1)


def _within_strength(case: Case, points: Array, horizontal: Array) -> Array:
    layer, load = layer_at(case, points), vertical_load_at(case, points)
    root = np.tan(np.radians([45 + soil.phi / 2 for soil in case.layers]))[layer]
    cohesion = np.array([soil.cohesion for soil in case.layers])[layer]
    active, passive = (load - 2 * cohesion * root) / root**2, (load * root + 2 * cohesion) * root
    return np.asarray(np.clip(horizontal, active, passive))


def k0_warnings(case: Case) -> tuple[str, ...]:
    """Says so if the soil at the wall could not start from its own K0."""
    feet = np.array([(0.0, -span.bottom * (1 - 1e-9)) for span in case.spans])
    wanted = vertical_load_at(case, feet) * [stress_at_rest(span.layer) for span in case.spans]
    if np.allclose(_within_strength(case, feet, wanted), wanted):
        return ()
    return ("K0 is beyond the soil's strength, so the model starts from the limit state instead",)


def require_stable_ground(case: Case, geometry: Geometry) -> None:
    """Refuse ground that is at or beyond collapse before the wall has moved."""
    x, y = (np.linspace(low, high, 200) for low, high in zip(*_extent(geometry), strict=True))
    points = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    points = points[points[:, 1] < surface.rise_at(case, points[:, 0])]
    layer = layer_at(case, points)
    phi = np.array([soil.phi for soil in case.layers])[layer]
    cohesion = np.array([soil.cohesion for soil in case.layers])[layer]
    require(np.all((phi > 0) | (cohesion > 0)), "a soil with φ = 0 and c = 0 has no strength")
    shaken = case.seismic.kh != 0 or case.seismic.kv != 0
    require(
        not shaken or case.water_depth >= -geometry.corners[:, 1].min(),
        "does not model an earthquake under water, whose pressure would then be dynamic",
    )
    turn = math.radians(seismic_angle(case.seismic.kh, case.seismic.kv, case.limit_state))
    *broken, beta = np.arctan(surface.gradients(case))
    steep = abs(beta + turn)
    excess = math.tan(min(steep, math.pi / 2)) - np.tan(np.radians(phi - ANGLE_TOLERANCE))
    pressed = math.cos(beta) * math.cos(steep) * float(np.hypot(*gravity(case)))
    sliding = vertical_load_at(case, points) * pressed * excess
    top = case.layers[0]
    steepest = max((abs(math.degrees(each + turn)) for each in broken), default=-math.inf)
    require(
        (steep == 0 or np.all((excess < 0) | (sliding < cohesion)))
        and (top.cohesion > 0 or steepest < top.phi - ANGLE_TOLERANCE),
        f"the slope is at or beyond its angle of repose{' in this earthquake' if turn else ''}, so "
        "the ground is already collapsing and no bounded model holds the mechanism",
    )


def _extent(geometry: Geometry) -> tuple[Array, Array]:
    return geometry.corners.min(axis=0), geometry.corners.max(axis=0)
