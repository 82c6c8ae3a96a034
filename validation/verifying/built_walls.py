"""Published values for walls with loads, batter, history, a box or an earthquake."""

import math
from collections.abc import Iterator
from typing import Any

from ...datasets.units import FOOT
from ...solvers.method import OptionValue
from ...solvers.result import Result
from ...solvers.uniform import uniform_case
from ..running.registry import solve
from .check import Check, solved_coefficient
from .examples import PCF, PLF, PSF

GROUP = "Published values for loads, batter, history, a box, an earthquake and movement"
SOURCE = (
    "Das's values are known second-hand, from FOSSEE's textbook companion; Kerisel and Absi's "
    "through a transcription, as static cells with gravity turned. XC's are that program's own "
    "regression values. Cain's were found graphically."
)
# Cain (1911), Table 1: the resultant's height over H, by the rise of the ground over H.
CAIN = {2: 0.353, 1.25: 0.360, 0.5: 0.364}
# Caltrans' Trenching and Shoring Manual, Table 5-2: lb/ft² by depth in ft.
CALTRANS = {2: 150.1, 4: 171.5, 10: 96.4}
# Kerisel & Absi's passive cell over cos ω, for φ = 30°, by δ and ω.
TURNED = {(30, 10): 5.69, (20, 10): 4.57, (20, 20): 3.72}
# Perozzi & Puzrin's 6M/(γH³) for φ = 30°, δ = 20° and a batter of 25°, by slope.
BATTERED = {-10: 0.481, 0: 0.570, 20: 0.894, 25: 1.085}
# Das, Principles of Foundation Engineering, Ex. 7.6: lb/ft² by depth in ft.
DUBROVA = {4: 192.07, 8: 269.77, 12: 288.11, 16: 279.49}
# The tests of XC: Janssen's pressure in kPa at 9 m, by the fill's width in m.
XC = {0.9: 18.896, 4.5: 50.174}


def _solved(method: str, options: dict[str, OptionValue] | None = None, **values: Any) -> Result:
    case = uniform_case(**{"height": 6, "unit_weight": 18, "phi": 30, **values})
    return solve(case, method, **options or {})


def _pounds(result: Result) -> float | None:
    if result.thrust_horizontal is None:
        return None
    return math.hypot(result.thrust_horizontal, result.thrust_vertical or 0.0) / PLF


def _at(result: Result, depth: float, unit: float = 1.0) -> float | None:
    return float(result.profile.at(depth)[0]) / unit if result.profile else None


def built_walls() -> Iterator[Check]:
    """Check the published walls, each within the rounding of its source."""
    yield from _das()
    strip = {"start": 3 * FOOT, "width": 12 * FOOT, "pressure": 300 * PSF}
    loaded = _solved("at-rest", state="at-rest", height=12 * FOOT, unit_weight=1e-9, strips=[strip])
    for depth, known in CALTRANS.items():
        name = f"Caltrans, Table 5-2: at-rest, a strip's pressure at {depth} ft, lb/ft²"
        yield Check(GROUP, name, known, _at(loaded, depth * FOOT, PSF), 0.1)
    phi = math.degrees(math.atan(2 / 3))
    for rise, known in CAIN.items():
        wedge = _solved("trial-wedge", height=1, phi=phi, delta=phi, surface=[(1.5 * rise, rise)])
        name = f"Cain (1911), Table 1: trial-wedge, height/H under a bank {rise:g}H high"
        yield Check(GROUP, name, known, wedge.height, 0.0045)
    for width, known in XC.items():
        fill = {"height": 9, "unit_weight": 15.696, "delta": 20, "box": {"length": width}}
        name = f"XC: janssen, kPa in a fill {width:g} m wide"
        yield Check(
            GROUP, name, known, _at(_solved("janssen", None, state="at-rest", **fill), 9), 5e-4
        )
    yield from _fields()
    yield from _moving()


def _das() -> Iterator[Check]:
    resting = _solved(
        "at-rest",
        state="at-rest",
        height=15 * FOOT,
        ocr=2,
        unit_weight=100 * PCF,
        saturated_unit_weight=122.4 * PCF,
        water_depth=10 * FOOT,
        water_unit_weight=62.4 * PCF,
    )
    yield Check(GROUP, "Das, Ex. 13.1: at-rest, OCR 2, lb/ft", 8380, _pounds(resting), 2)
    battered = _solved("rankine", height=12 * FOOT, unit_weight=115 * PCF, batter=20, slope=20)
    yield Check(GROUP, "Das, Ex. 13.3: rankine, battered, lb/ft", 6423.5, _pounds(battered), 0.2)
    shaken = _solved("mononobe-okabe", {"increment": "0.6H"}, height=4, delta=15, kh=0.2)
    name = "Das, Ex. 13.9: mononobe-okabe with increment=0.6H, height in m"
    yield Check(GROUP, name, 1.689, shaken.height, 5e-4)


def _fields() -> Iterator[Check]:
    for (delta, turn), known in TURNED.items():
        kh = math.tan(math.radians(turn))
        case = uniform_case("passive", height=6, unit_weight=18, phi=30, delta=delta, kh=kh)
        name = f"Kerisel and Absi: slip-line, Kp with δ = {delta}° and kh = tan {turn}°"
        yield Check(GROUP, name, known, solved_coefficient(case, "slip-line", True), 0.015)
    for slope, known in BATTERED.items():
        moment = _solved("slip-line", delta=20, batter=25, slope=slope).moment
        name = f"Perozzi and Puzrin: slip-line, 6M/(γH³), batter 25°, slope {slope}°"
        yield Check(GROUP, name.replace(" -", " −"), known, moment and moment / (3 * 6**3), 0.0011)


def _moving() -> Iterator[Check]:
    result = _solved("dubrova", height=16 * FOOT, unit_weight=110 * PCF, phi=36)
    for depth, known in DUBROVA.items():
        name = f"Das, Foundation Engineering, Ex. 7.6: dubrova at {depth} ft, lb/ft²"
        yield Check(GROUP, name, known, _at(result, depth * FOOT, PSF), 0.01)
