"""A case's ground at any point of the model: which layer, how heavy, how stressed at first."""

import math

import numpy as np
from numpy.typing import NDArray

from ..solvers.case import Case
from ..solvers.common import surface
from ..solvers.common.earthquake import seismic_angle
from ..solvers.common.geostatic import overburden
from ..solvers.common.k0 import stress_at_rest
from ..solvers.common.movement import REFERENCE_STRESS
from ..solvers.common.preconditions import ANGLE_TOLERANCE, require, sign
from ..solvers.common.reach import NARROW, hanging
from ..solvers.parameters import features
from ..solvers.result import Array
from .meshing.geometry import Geometry, layer_bottoms
from .meshing.mesh import SIMPSON, Indices, Mesh
from .surface_loads import pressure_on

SHAKEN_WITHOUT_A_FLOOR = (
    "short of the limit state, an earthquake's pressure grows with the depth of soil that is "
    "shaken; give box.floor"
)
SETTLES_WITHOUT_A_FLOOR = (
    "this ground settles past a wall that does not move, by more the deeper it goes, so the "
    "pressure at rest has no single value; give box.floor"
)


def layer_at(case: Case, points: Array) -> NDArray[np.intp]:
    """Return the index of the layer at each point. The first layer also fills a rising slope."""
    return np.searchsorted(layer_bottoms(case), -points[..., 1])


def unit_weight_at(case: Case, points: Array) -> Array:
    """Effective unit weight: the model is drained, and water pressure is added afterwards."""
    layer = layer_at(case, points)
    dry = np.array([soil.unit_weight for soil in case.layers])
    wet = np.array([soil.wet_unit_weight for soil in case.layers]) - case.ground.water_unit_weight
    return np.where(-points[..., 1] > case.water_depth, wet[layer], dry[layer])


def gravity(case: Case) -> Array:
    """Return the force (x, y) on a unit of weight, whether the soil's or a load's."""
    return np.array([-sign(case.state) * case.seismic.kh, case.seismic.kv - 1])


def surface_pressure(case: Case, mesh: Mesh) -> tuple[Indices, Array]:
    """Return the rows of the surface's edges, and the load at the start, end and middle of each."""
    rows = mesh.boundary("surface")
    return rows, pressure_on(case, mesh.nodes[mesh.edges[rows, :2], 0])


def nodal_weights(case: Case, mesh: Mesh) -> Array:
    """Return the weight of the soil and of its loads that each node carries, in kN/m."""
    weights = np.zeros(len(mesh.nodes))
    soil = unit_weight_at(case, mesh.centroids) * mesh.areas
    np.add.at(weights, mesh.triangles[:, 3:], soil[:, None] / 3)
    rows, pressure = surface_pressure(case, mesh)
    np.add.at(weights, mesh.edges[rows], pressure * np.abs(mesh.spans(rows)[:, :1]) * SIMPSON)
    return weights


def vertical_load_at(case: Case, points: Array) -> Array:
    """Return the surcharge plus the effective weight of the column above each point."""

    def weight_to(depth: Array) -> Array:
        return overburden(case, depth) + case.layers[0].unit_weight * np.minimum(depth, 0.0)

    ground = -surface.rise_at(case, points[..., 0])
    return case.ground.surcharge + weight_to(-points[..., 1]) - weight_to(ground)


def stiffening_at(case: Case, points: Array) -> Array:
    """Return the modulus at each point over its layer's ``young_modulus``."""
    exponent = np.array([soil.stiffness_exponent for soil in case.layers])[layer_at(case, points)]
    return np.asarray((vertical_load_at(case, points) / REFERENCE_STRESS) ** exponent)


def initial_stress_at(case: Case, points: Array, has_other_history: bool = False) -> Array:
    """Return (σxx, σyy, σxy, σzz), tension positive, before the ground is brought into balance.

    Each point has the stresses of an endless slope like the surface above it, however that surface
    is described. Under level ground the horizontal ratio is K0. It tends with the slope towards
    cos²β, its only value at the angle of repose. The other history, which shows how much that
    matters, takes Eurocode 7's K0 (1 + sin β) instead, lets a narrow fill hang on its faces, and
    has the soil consolidate under the mean pressure of a box's strips, as under a surcharge.
    """
    layer, load = layer_at(case, points), vertical_load_at(case, points)
    if has_other_history:
        load = load + _mean_strip_pressure(case)
    gradient = surface.gradient_at(case, points[..., 0])
    slope = np.abs(np.arctan(gradient))
    phi = np.radians([soil.phi for soil in case.layers])[layer]
    k0 = np.array([stress_at_rest(soil) for soil in case.layers])[layer]
    k0 = _within_strength(case, points, k0)
    ratio = k0 + (np.cos(slope) ** 2 - k0) * slope / np.maximum(np.maximum(phi, slope), 1e-9)
    if has_other_history:
        ratio = k0 * (1 + np.sin(slope))
    if has_other_history and _is_narrow(case):
        depth = surface.rise_at(case, points[..., 0]) - points[..., 1]
        decay = np.maximum(_hanging(case) * depth / case.wall.height, 1e-9)
        load = load * -np.expm1(-decay) / decay  # as in Janssen's silo
    across = ratio * load
    return -np.stack([across, load + across * gradient**2, across * gradient, across], axis=-1)


def _within_strength(case: Case, points: Array, ratio: Array) -> Array:
    """Hold a horizontal ratio between the active and the passive one of level ground."""
    layer, load = layer_at(case, points), np.maximum(vertical_load_at(case, points), 1e-30)
    root = np.tan(np.radians([45 + soil.phi / 2 for soil in case.layers]))[layer]
    cohesion = np.array([soil.cohesion for soil in case.layers])[layer] / load
    return np.asarray(
        np.clip(ratio, (1 - 2 * cohesion * root) / root**2, (root + 2 * cohesion) * root)
    )


def _mean_strip_pressure(case: Case) -> float:
    """Return the strips' load over the length of the surface, which only a box makes finite."""
    total = sum(strip.pressure * strip.width for strip in case.ground.strips)
    return total / surface.box_face(case)


def _hanging(case: Case) -> float:
    return hanging(case, max(stress_at_rest(span.layer) for span in case.spans))


def _is_narrow(case: Case) -> bool:
    return _hanging(case) > NARROW


def has_uncertain_history(case: Case) -> bool:
    """Tell whether K0 alone leaves the first stresses open, as it does under a slope."""
    return bool(_gradients(case).any() or _mean_strip_pressure(case)) or _is_narrow(case)


def history_warnings(case: Case, moved: float | None) -> list[str]:
    """Say where the soil could not start from its own K0, or may not have in reality."""
    found = []
    feet = np.array([(0.0, -span.bottom * (1 - 1e-9)) for span in case.spans])
    wanted = np.array([stress_at_rest(span.layer) for span in case.spans])
    if not np.allclose(_within_strength(case, feet, wanted), wanted):
        found.append("K0 is beyond the soil's strength, so the FEM starts from the limit instead")
    if moved == 0 and _is_narrow(case):
        found.append(
            "starts from the full K0, but so narrow a fill would hang on its faces; see janssen"
        )
    return found


def require_a_floor_if_it_settles(case: Case, moved: float) -> None:
    """Refuse bottomless ground whose pressure on the wall would grow with the depth modelled."""
    present = set(features(case))
    if "a rigid floor" in present:
        return
    require("seismic load" not in present, SHAKEN_WITHOUT_A_FLOOR)
    gradients = _gradients(case)
    is_broken, is_sloping = np.ptp(gradients) > 1e-6, gradients.any()
    soils = {(s.unit_weight, s.phi, round(stress_at_rest(s), 9)) for s in case.layers}
    is_stratified = len(soils) > 1 or case.ground.water_depth is not None
    # A smooth, vertical wall in level ground is a plane of symmetry: soil settles past it freely.
    is_a_mirror = not (is_sloping or present & {"wall friction", "wall adhesion", "batter"})
    is_loaded = bool(present & {"strip loads", "line loads"})
    settles = is_broken or (is_sloping and is_stratified) or (is_loaded and not is_a_mirror)
    require(moved > 0 or not settles, SETTLES_WITHOUT_A_FLOOR)


def _gradients(case: Case) -> Array:
    """Return the gradient of each stretch of the surface, as far as the face of a box."""
    begins_inside = surface.breaks(case)[:, 0] < surface.box_face(case) * (1 - 1e-6)
    return np.asarray(surface.gradients(case)[begins_inside])


def require_stable_ground(case: Case, geometry: Geometry) -> None:
    """Refuse ground that is at or beyond collapse before the wall has moved."""
    x, y = (np.linspace(each.min(), each.max(), 200) for each in geometry.corners.T)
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
    *broken, beta = np.arctan(_gradients(case))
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
