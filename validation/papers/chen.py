"""Chen, Zhang & Zhou (2005): passive pressure by the twin-shear theory."""

import math

import numpy as np

from ...solvers.classical.rankine import rankine_coefficient
from ...solvers.classical.strength_criteria import twin_shear_coefficients
from ...solvers.references import CHEN_2005
from ...solvers.uniform import uniform_case
from ..charts import Chart
from .records import Claim, Paper, Printed, lines, value

CASE = uniform_case("passive", height=8, unit_weight=18, phi=20, cohesion=12)
PRINTED_THRUSTS = {0.9: "1579.392", 1.0: "1739.904"}


def _thrust(kp: float, kc: float) -> float:
    return 18 * 8**2 / 2 * kp + 2 * 12 * 8 * kc


def _numbers() -> list[Printed]:
    rankine = float(rankine_coefficient(20, state="passive"))
    (kp, kc), (kp9, kc9) = (map(float, twin_shear_coefficients(20, m)) for m in (1, 0.9))
    slip = kc9 * math.tan(math.radians(20))
    rounded = "It is computed from the rounded coefficients."
    sine = "It follows from sin φ in place of cos φ in kc."
    return [
        Printed("Rankine's Kp", "2.04", rankine),
        Printed(
            "Rankine's thrust, kN/m",
            "1449.60",
            value(CASE, "rankine"),
            rounded,
            _thrust(round(rankine, 2), round(rankine**0.5, 2)),
        ),
        Printed("kp, m = 1", "2.386", kp),
        Printed("kc, m = 1", "1.904", kc),
        Printed(
            "thrust, m = 1, kN/m",
            PRINTED_THRUSTS[1],
            value(CASE, "twin-shear"),
            rounded,
            _thrust(round(kp, 3), round(kc, 3)),
        ),
        Printed("kp, m = 0.9", "2.503", kp9),
        Printed("kc, m = 0.9", "0.717", kc9, sine, slip),
        Printed(
            "thrust, m = 0.9, kN/m",
            PRINTED_THRUSTS[0.9],
            value(CASE, "twin-shear", m=0.9),
            sine,
            _thrust(round(kp9, 3), round(slip, 3)),
        ),
    ]


def check() -> Paper:
    ms = np.linspace(0.5, 1, 11).tolist()
    thrusts, rankine = [value(CASE, "twin-shear", m=m) for m in ms], value(CASE, "rankine")
    claims = [
        Claim(
            "The passive thrust rises with m.",
            bool((np.diff(thrusts) > 0).all()),
            f"It is {thrusts[0]:.0f} kN/m at m = {ms[0]:g} and {thrusts[-1]:.0f} at m = "
            f"{ms[-1]:g}.",
        ),
        Claim(
            "The twin-shear passive thrust exceeds Rankine's.",
            min(thrusts) > rankine,
            f"Its least is {min(thrusts):.0f} kN/m, against {rankine:.0f}.",
        ),
    ]
    rows: list[tuple[str, str, float, float | None]] = [
        *(("", "twin-shear", m, thrust) for m, thrust in zip(ms, thrusts, strict=True)),
        *(("", "rankine", m, rankine) for m in ms),
        *(("", "printed", m, float(text)) for m, text in PRINTED_THRUSTS.items()),
    ]
    chart = Chart(
        "chen-thrust-against-m",
        "How does the example's thrust change with m?",
        "m",
        "passive thrust (kN/m)",
        lines(rows),
    )
    note = "The paper writes kc as the square root of kp, which it is not."
    return Paper("Chen et al. (2005): twin-shear", CHEN_2005, _numbers(), claims, [chart], note)
