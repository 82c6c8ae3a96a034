"""The most critical plane wedge in cohesive soil, found by search.

The thrust on the top z of the wall is the best of a z² + b z over the plane's angle, and the
pressure is its derivative. The soil within the tension crack's depth counts as a surcharge.
"""

import math
from dataclasses import replace

import numpy as np

from ..case import Case
from ..classical.rankine import crack_depth
from ..common.diagram import from_diagram, inclined
from ..common.preconditions import ANGLE_TOLERANCE, require, sign
from ..common.search import argmin
from ..domain import ONE_DRY_SOIL
from ..method import Method, Option
from ..result import Array, Result
from .coulomb import RIGHT_ANGLE, surcharge_factor

# Shares of the loaded height. The pressure curves only with cohesion, and most near the top.
_CURVED, _STRAIGHT = np.linspace(0, 1, 81) ** 2, np.array([0.0, 1.0])
CRACKED = "takes the tension crack as already open, so it may pass the bounds for intact soil"


def _solve(case: Case, crack: str) -> Result:
    soil, way, height = case.layers[0], sign(case.state), case.wall.height
    phi, delta = way * math.radians(soil.phi), way * math.radians(case.wall.delta)
    b, beta = math.radians(case.wall.batter), math.radians(case.ground.slope)
    share = surcharge_factor(case)  # depth down the wall per unit of depth below the surface
    _require_stable_slope(case, height / share)
    low, high = max(beta, phi + delta + b - np.pi / 2), np.pi / 2 + b + min(phi + delta, 0.0)
    require(high - low > 1e-6, "φ + δ + slope − batter reaches 90°: no plane wedge can move")
    if way > 0:
        require(delta + b < RIGHT_ANGLE, "δ + batter reaches 90°: no wedge slides on the wall")
        require(phi - b < RIGHT_ANGLE, "the face overhangs so far that the soil stands alone")

    cracked = crack_depth(case) if crack == "rankine" else 0.0
    top, load = cracked * share, case.ground.surcharge + soil.unit_weight * cracked
    if top >= height:
        return from_diagram(case, [0.0, height], 0.0)
    z = (height - top) * (_CURVED if soil.cohesion else _STRAIGHT)[:, None]

    def terms(alpha: Array) -> tuple[Array, Array]:
        """a and b; the plane's length and the wedge's plan width are per unit of z."""
        length = math.cos(b - beta) / (math.cos(b) * np.sin(alpha - beta))
        width = length * np.cos(alpha) + math.tan(b)
        lever, drive = np.cos(alpha - phi - delta - b), width * np.sin(alpha - phi)
        cohesion = way * soil.cohesion * length * math.cos(phi)
        return soil.unit_weight * drive / (2 * share * lever), (load * drive - cohesion) / lever

    def objective(alpha: Array) -> Array:
        square, linear = terms(alpha)
        return -way * (square * np.maximum(z, 1e-9 * height) + linear)

    alpha = argmin(objective, low, high, len(z))
    square, linear = terms(alpha)
    depth, force = np.r_[top + z[:-1, 0], height], (2 * square * z + linear).ravel()
    if top > 0:
        depth, force = np.r_[0.0, top, depth], np.r_[0.0, 0.0, force]
    slip = math.degrees(alpha[-1, 0]) if (soil.phi or soil.cohesion) and force[-1] > 0 else None
    result = from_diagram(case, depth, *inclined(case, force), slip_angle=slip)
    return replace(result, warnings=_cautions(case))


def _cautions(case: Case) -> tuple[str, ...]:
    if crack_depth(case) > 0 and (case.wall.movement == "translation" or case.wall.batter):
        return (CRACKED,)
    return ()


def _require_stable_slope(case: Case, depth: float) -> None:
    soil, beta = case.layers[0], abs(case.ground.slope)
    excess = math.sin(math.radians(beta - soil.phi - ANGLE_TOLERANCE))
    load = (soil.unit_weight * depth + case.ground.surcharge) * math.cos(math.radians(beta))
    require(
        load * excess <= soil.cohesion * math.cos(math.radians(soil.phi)),
        "the slope is too steep to stand to the depth of the wall",
    )


TRIAL_WEDGE = Method(
    name="trial-wedge",
    function=_solve,
    summary="Coulomb's wedge with cohesion on the plane, a tension crack and no wall adhesion",
    source="Coulomb's (1776) construction, derived here from the wedge's polygon of forces",
    domain=ONE_DRY_SOIL,
    options=(
        Option(
            "crack",
            "rankine",
            "a crack of Rankine's depth across the fill, or none (the wall still takes no tension)",
            choices=("rankine", "none"),
        ),
    ),
    equations=(
        r"P(z) = \mathrm{ext}_\alpha\;\dfrac{(W + Q)\sin(\alpha \mp \varphi) \mp cL\cos\varphi}"
        r"{\cos(\alpha \mp \varphi \mp \delta - b)}, \quad "
        r"\sigma_h = \dfrac{dP}{dz}\cos(b \pm \delta)",
    ),
)
