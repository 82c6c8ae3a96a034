"""The weightless fan under a pseudo-static earthquake: the same fan with gravity turned."""

import math
from dataclasses import replace

import numpy as np

from .. import references
from ..case import Case
from ..common.diagram import from_diagram, on_face
from ..common.earthquake import turned
from ..common.preconditions import frictions, sign, stable_slope
from ..domain import NO_ARCHING, Domain
from ..method import Method
from ..result import Result
from .fan import NEEDS_A_JUMP, NO_TURN, fan_angle, normal_ratio


def _solve(case: Case) -> Result:
    static, way = turned(case), sign(case.state)
    phi, delta = frictions(case.layers[0].phi, case.wall.delta)
    batter, slope = math.radians(static.wall.batter), stable_slope(static.ground.slope, phi)
    turn = fan_angle(way, phi, delta, batter, slope, slope)
    ratio = normal_ratio(way, phi, delta, slope, turn) * np.cos(slope) * np.cos(slope - batter)
    length = static.wall.height / math.cos(batter)
    stress = ratio * static.layers[0].unit_weight * np.array([0.0, length])
    forces = on_face(case, stress, way * stress * math.tan(delta))
    return replace(
        from_diagram(case, [0.0, case.wall.height], *forces),
        warnings=() if turn > -NO_TURN else (f"{NEEDS_A_JUMP}; the formula is continued",),
    )


MYLONAKIS = Method(
    name="mylonakis",
    title="Mylonakis et al. (2007)",
    reference=references.MYLONAKIS,
    function=_solve,
    summary="A closed-form stress field under an earthquake; approximate, and no strict bound",
    source=(
        "Mylonakis, Kloukinas & Papantonopoulos (2007). Soil Dyn. Earthq. Eng. 27, "
        "957-969; known here only through a public implementation"
    ),
    domain=Domain(
        states=("active", "passive"),
        covers=("wall friction", "batter", "slope", "seismic load", "rotation about the base"),
        tolerates=NO_ARCHING,
    ),
    equations=(
        r"K = \dfrac{\cos(b - \beta)\cos(\beta + \omega)}{\cos\omega\cos\delta\cos^2 b}\;"
        r"\dfrac{1 \mp \sin\varphi\cos(\Delta_2 \mp \delta)}"
        r"{1 \pm \sin\varphi\cos(\Delta_1 \pm (\beta + \omega))}\;e^{\mp 2\nu\tan\varphi}",
        r"2\nu = \Delta_2 \mp \Delta_1 \mp \delta + \beta - 2b - \omega, \quad "
        r"\sin\Delta_1 = \dfrac{\sin(\beta + \omega)}{\sin\varphi}, \quad "
        r"\sin\Delta_2 = \dfrac{\sin\delta}{\sin\varphi}, \quad "
        r"\tan\omega = \pm\dfrac{k_h}{1 - k_v}",
    ),
)
