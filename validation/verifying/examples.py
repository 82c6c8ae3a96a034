"""Worked examples from textbooks and manuals, recomputed."""

import math
from collections.abc import Iterator
from typing import Any

from ...datasets.units import FOOT, factor
from ...solvers.case import Case, Ground, Layer, Wall
from ...solvers.method import OptionValue
from ...solvers.uniform import uniform_case
from ..running.registry import solve
from .check import Check, solved_coefficient

GROUP = "Published worked examples"
SOURCE = (
    "Caltrans is its Trenching and Shoring Manual, and Das his Principles of Geotechnical "
    "Engineering. Das's values are known second-hand, from FOSSEE's textbook companion and the "
    "tests of XC, and Mokwa's from the tests of pypassive."
)
PCF, PSF, PLF = factor("pcf", "unit weight"), factor("psf", "stress"), factor("lb/ft", "force")


def _force(case: Case, method: str, unit: float = 1.0, **options: OptionValue) -> float | None:
    result = solve(case, method, **options)
    if result.thrust_horizontal is None:
        return None
    return math.hypot(result.thrust_horizontal, result.thrust_vertical or 0.0) / unit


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
    rows = [
        ("Caltrans (2025), Ex. 7-2: rankine, lb/ft", 24611, _force(caltrans, "rankine", PLF), 25),
        (
            "FHWA-NHI-10-025, Ex. E7: mononobe-okabe, KAE",
            0.4785,
            solved_coefficient(quake, "mononobe-okabe", True),
            5e-4,
        ),
        (
            "FHWA-NHI-10-025, Ex. E7: mononobe-okabe, lb/ft",
            19650,
            _force(quake, "mononobe-okabe", PLF),
            25,
        ),
        ("Das, Ex. 13.5: rankine, cracked, kN/m", 189.1, _force(clay, "rankine"), 0.05),
        ("Das, Ex. 13.5: trial-wedge, cracked, kN/m", 189.1, _force(clay, "trial-wedge"), 0.05),
        (
            "Das, Ex. 13.5: rankine, uncracked, kN/m",
            177.0,
            _force(clay, "rankine", tension="keep"),
            0.05,
        ),
        ("Das, Ex. 13.9: coulomb, Ka", 0.3014, _sand("coulomb"), 5e-5),
        ("Das, Ex. 13.9: mononobe-okabe, KAE", 0.452, _sand("mononobe-okabe", kh=0.2), 5e-4),
        ("Das, Ex. 14.1: coulomb, Kp", 4.977, _sand("coulomb", state="passive"), 6e-4),
    ]
    yield from (Check(GROUP, *row) for row in rows)
    yield Check(
        GROUP,
        "Das, Ex. 14.1: log-spiral, Kp",
        4.53,
        _sand("log-spiral", state="passive"),
        0.02 * 4.53,
        note="Not met to its printed digits, and allowed 2%: the published value is below "
        f"slip-line's exact {_sand('slip-line', state='passive'):.3f}, which the spiral approaches "
        "from above.",
    )
    yield Check(
        GROUP,
        "Mokwa (1999), App. F: log-spiral with resultant=third, lb/ft",
        17814,
        _force(cap, "log-spiral", PLF, resultant="third"),
        18,
        note="This is met by putting the whole thrust at H/3. The default puts the cohesion's part "
        f"at H/2 and gives {_force(cap, 'log-spiral', PLF):,.0f}; slip-line gives "
        f"{_force(cap, 'slip-line', PLF):,.0f}.",
    )
