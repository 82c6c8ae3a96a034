"""The numerical procedure of Eurocode 7, Annex C.2: the weightless fan, applied to heavy soil."""

import math
from dataclasses import replace

import numpy as np

from ..case import Case
from ..common.diagram import from_diagram, on_face
from ..common.preconditions import require, sign, stable_slope
from ..domain import ONE_DRY_SOIL
from ..method import Method
from ..result import Result
from .fan import NEEDS_A_JUMP, NO_TURN, fan_angle, normal_ratio

# Kc = (Kn − 1) cot φ is 0/0 in undrained clay; at this φ, in radians, it is its limit to 1e-7.
LEAST_PHI = 1e-7
ADHESION = "assumes a wall adhesion of c tan δ/tan φ, whatever this wall's is"
FALLING_SLOPE = (
    "with any cohesion it leaves the soil's weight out of the stress under the slope, so under a "
    "falling one it may give too much resistance"
)


def _solve(case: Case) -> Result:
    soil, way, load = case.layers[0], sign(case.state), case.ground.surcharge
    phi = np.asarray(max(math.radians(soil.phi), LEAST_PHI))
    delta, batter = np.radians(np.array(case.wall.delta)), math.radians(case.wall.batter)
    slope = stable_slope(case.ground.slope, np.radians(np.array(soil.phi)))
    # Cohesion is taken as a normal pressure of c cot φ all round.
    all_round, lean = soil.cohesion / math.tan(phi), slope
    if way < 0 and soil.cohesion:
        shear, normal = load * np.sin(slope) * np.cos(slope), load * np.cos(slope) ** 2
        lean = np.arctan2(shear, normal + all_round)
    turn = fan_angle(way, phi, delta, batter, slope, lean)
    require(turn > -NO_TURN, f"{NEEDS_A_JUMP}, as the standard requires")
    kn = float(normal_ratio(way, phi, delta, lean, turn))
    k_surcharge, k_weight = (
        kn * math.cos(slope) ** 2,
        kn * math.cos(slope) * math.cos(slope - batter),
    )

    depth = np.array([0.0, case.wall.height])
    stress = k_weight * soil.unit_weight * depth / math.cos(batter) + k_surcharge * load
    stress += (kn - 1) * all_round
    assumed = all_round * math.tan(delta)
    friction = way * (stress * math.tan(delta) + assumed)
    result = from_diagram(case, depth, *on_face(case, stress, friction))
    warnings = []
    if abs(assumed - case.wall.adhesion) > 1e-3 * soil.cohesion:
        warnings.append(ADHESION)
    if way < 0 and soil.cohesion and slope < 0:
        warnings.append(FALLING_SLOPE)
    return replace(
        result,
        warnings=tuple(warnings),
        details={
            "Kn": kn,
            "Kq": k_surcharge,
            "Kc": way * (1 - kn) / math.tan(phi),
            "Kgamma": k_weight,
        },
    )


EUROCODE_7 = Method(
    name="eurocode-7",
    title="Eurocode 7",
    function=_solve,
    summary="The fan of weightless soil, applied also to its weight",
    source=(
        "EN 1997-1, Annex C.2; not read in the original, but through a digest of the standard, "
        "eurocodepy and two other public implementations"
    ),
    domain=replace(ONE_DRY_SOIL, covers=(*ONE_DRY_SOIL.covers, "wall adhesion")),
    equations=(
        r"\sigma_n = K_n\left[\gamma\,l\cos\beta\cos(\beta - b) + q\cos^2\beta\right] "
        r"+ (K_n - 1)\,c\cot\varphi, \quad l = z/\cos b",
        r"K_n = \dfrac{1 \mp \sin\varphi\sin(2m_w \mp \varphi)}"
        r"{1 \pm \sin\varphi\sin(2m_t \mp \varphi)}\;e^{\mp 2\nu\tan\varphi}, \quad "
        r"\nu = m_t + \beta - m_w - b",
    ),
)
