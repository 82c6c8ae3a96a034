"""Worked examples and published values, recomputed."""

import math
from collections.abc import Iterator
from typing import Any

from ...datasets.units import FOOT, factor
from ...solvers.case import Case, Ground, Layer, Wall
from ...solvers.method import OptionValue
from ...solvers.uniform import uniform_case
from ..runs.registry import solve
from .check import Check, solved_coefficient

EXAMPLES_GROUP = "Published worked examples"
EXAMPLES_SOURCE = (
    "Caltrans is its Trenching and Shoring Manual, and Das his Principles of Geotechnical "
    "Engineering. Das's values are known second-hand, from FOSSEE's textbook companion and the "
    "tests of XC, and Mokwa's from the tests of pypassive."
)
PCF, PSF, PLF = factor("pcf", "unit weight"), factor("psf", "stress"), factor("lb/ft", "force")
FEATURES_GROUP = "Published values for loads, batter, history, a box, an earthquake and movement"
FEATURES_SOURCE = (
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

# A check's name, the published value, ours, and the tolerance.
Row = tuple[str, float, float | None, float]


def _wall(**values: Any) -> Case:
    return uniform_case(**{"height": 6, "unit_weight": 18, "phi": 30, **values})


def _force(case: Case, method: str, unit: float = 1.0, **options: OptionValue) -> float | None:
    """Return the whole inclined thrust, in this unit."""
    result = solve(case, method, **options)
    if result.thrust_horizontal is None:
        return None
    return math.hypot(result.thrust_horizontal, result.thrust_vertical or 0.0) / unit


def _pressure(case: Case, method: str, depth: float, unit: float = 1.0) -> float | None:
    profile = solve(case, method).profile
    return float(profile.at(depth)[0]) / unit if profile else None


def _sand(method: str, **values: Any) -> float | None:
    case = uniform_case(height=4, unit_weight=15.5, phi=30, delta=15, **values)
    return solved_coefficient(case, method, inclined=True)


def worked_examples() -> Iterator[Check]:
    """Check the worked examples, each within the rounding of its source."""
    caltrans = Case(
        state="active",
        wall=Wall(height=30 * FOOT),
        ground=Ground(water_depth=10 * FOOT, water_unit_weight=62.4 * PCF),
        layers=(
            Layer(thickness=4 * FOOT, unit_weight=130 * PCF, phi=37),
            Layer(unit_weight=102.4 * PCF, phi=30),
        ),
    )
    quake = uniform_case(height=25.64 * FOOT, unit_weight=125 * PCF, phi=30, delta=30, kh=0.206)
    clay = uniform_case(height=6, unit_weight=16.5, phi=0, cohesion=10)
    cap = uniform_case(
        "passive", height=3.5 * FOOT, unit_weight=122 * PCF, phi=37, cohesion=970 * PSF, delta=3.5
    )
    shaken_coefficient = solved_coefficient(quake, "mononobe-okabe", inclined=True)
    shaken_force = _force(quake, "mononobe-okabe", PLF)
    uncracked = _force(clay, "rankine", tension="keep")
    rows = [
        ("Caltrans (2025), Ex. 7-2: rankine, lb/ft", 24611, _force(caltrans, "rankine", PLF), 25),
        ("FHWA-NHI-10-025, Ex. E7: mononobe-okabe, KAE", 0.4785, shaken_coefficient, 5e-4),
        ("FHWA-NHI-10-025, Ex. E7: mononobe-okabe, lb/ft", 19650, shaken_force, 25),
        ("Das, Ex. 13.5: rankine, cracked, kN/m", 189.1, _force(clay, "rankine"), 0.05),
        ("Das, Ex. 13.5: trial-wedge, cracked, kN/m", 189.1, _force(clay, "trial-wedge"), 0.05),
        ("Das, Ex. 13.5: rankine, uncracked, kN/m", 177.0, uncracked, 0.05),
        ("Das, Ex. 13.9: coulomb, Ka", 0.3014, _sand("coulomb"), 5e-5),
        ("Das, Ex. 13.9: mononobe-okabe, KAE", 0.452, _sand("mononobe-okabe", kh=0.2), 5e-4),
        ("Das, Ex. 14.1: coulomb, Kp", 4.977, _sand("coulomb", state="passive"), 6e-4),
    ]
    yield from (Check(EXAMPLES_GROUP, *row) for row in rows)
    yield Check(
        EXAMPLES_GROUP,
        "Das, Ex. 14.1: log-spiral, Kp",
        4.53,
        _sand("log-spiral", state="passive"),
        0.02 * 4.53,
        note="Not met to its printed digits, and allowed 2%: the published value is below "
        f"slip-line's exact {_sand('slip-line', state='passive'):.3f}, which the spiral approaches "
        "from above.",
    )
    yield Check(
        EXAMPLES_GROUP,
        "Mokwa (1999), App. F: log-spiral with resultant=third, lb/ft",
        17814,
        _force(cap, "log-spiral", PLF, resultant="third"),
        18,
        note="This is met by putting the whole thrust at H/3. The default puts the cohesion's part "
        f"at H/2 and gives {_force(cap, 'log-spiral', PLF):,.0f}; slip-line gives "
        f"{_force(cap, 'slip-line', PLF):,.0f}.",
    )


def published_for_features() -> Iterator[Check]:
    """Check the published walls, each within the rounding of its source."""
    for row in (*_das(), *_loads_and_boxes(), *_slip_line_fields(), *_dubrova()):
        yield Check(FEATURES_GROUP, *row)


def _das() -> Iterator[Row]:
    resting = _wall(
        state="at-rest",
        height=15 * FOOT,
        ocr=2,
        unit_weight=100 * PCF,
        saturated_unit_weight=122.4 * PCF,
        water_depth=10 * FOOT,
        water_unit_weight=62.4 * PCF,
    )
    yield "Das, Ex. 13.1: at-rest, OCR 2, lb/ft", 8380, _force(resting, "at-rest", PLF), 2
    battered = _wall(height=12 * FOOT, unit_weight=115 * PCF, batter=20, slope=20)
    yield "Das, Ex. 13.3: rankine, battered, lb/ft", 6423.5, _force(battered, "rankine", PLF), 0.2
    shaken = solve(_wall(height=4, delta=15, kh=0.2), "mononobe-okabe", increment="0.6H")
    name = "Das, Ex. 13.9: mononobe-okabe with increment=0.6H, height in m"
    yield name, 1.689, shaken.height, 5e-4


def _loads_and_boxes() -> Iterator[Row]:
    strip = {"start": 3 * FOOT, "width": 12 * FOOT, "pressure": 300 * PSF}
    loaded = _wall(state="at-rest", height=12 * FOOT, unit_weight=1e-9, strips=[strip])
    for depth, known in CALTRANS.items():
        name = f"Caltrans, Table 5-2: at-rest, a strip's pressure at {depth} ft, lb/ft²"
        yield name, known, _pressure(loaded, "at-rest", depth * FOOT, PSF), 0.1
    phi = math.degrees(math.atan(2 / 3))
    for rise, known in CAIN.items():
        banked = _wall(height=1, phi=phi, delta=phi, surface=[(1.5 * rise, rise)])
        name = f"Cain (1911), Table 1: trial-wedge, height/H under a bank {rise:g}H high"
        yield name, known, solve(banked, "trial-wedge").height, 0.0045
    for width, known in XC.items():
        fill = _wall(state="at-rest", height=9, unit_weight=15.696, delta=20, box={"length": width})
        name = f"XC: janssen, kPa in a fill {width:g} m wide"
        yield name, known, _pressure(fill, "janssen", 9), 5e-4


def _slip_line_fields() -> Iterator[Row]:
    for (delta, turn), known in TURNED.items():
        case = _wall(state="passive", delta=delta, kh=math.tan(math.radians(turn)))
        name = f"Kerisel and Absi: slip-line, Kp with δ = {delta}° and kh = tan {turn}°"
        yield name, known, solved_coefficient(case, "slip-line", inclined=True), 0.015
    for slope, known in BATTERED.items():
        moment = solve(_wall(delta=20, batter=25, slope=slope), "slip-line").moment
        minus = "−" if slope < 0 else ""
        name = f"Perozzi and Puzrin: slip-line, 6M/(γH³), batter 25°, slope {minus}{abs(slope)}°"
        yield name, known, moment and moment / (3 * 6**3), 0.0011


def _dubrova() -> Iterator[Row]:
    case = _wall(height=16 * FOOT, unit_weight=110 * PCF, phi=36)
    for depth, known in DUBROVA.items():
        name = f"Das, Foundation Engineering, Ex. 7.6: dubrova at {depth} ft, lb/ft²"
        yield name, known, _pressure(case, "dubrova", depth * FOOT, PSF), 0.01
