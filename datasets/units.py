"""Units as sources print them, and their factors to m, kN, kPa and degrees."""

import math
import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import Literal

import numpy as np

from ..solvers.case import Case
from ..solvers.common.geostatic import overburden, soil_weight, water_pressure
from ..solvers.result import Array

Dimension = Literal[
    "length",
    "stress",
    "displacement",
    "pressure",
    "unit weight",
    "force",
    "moment",
    "angle",
    "ratio",
]

FOOT, POUND, TONNE = 0.3048, 4.4482216152605e-3, 9.80665
# Two displacements within this share of each other are one stage.
SAME_STAGE = 1e-4


def _cain(case: Case) -> float:
    return soil_weight(case) * case.wall.height**2 / (3 * math.cos(math.radians(case.wall.batter)))


UNITS: dict[Dimension, dict[str, float | Callable[[Case], float]]] = {
    "length": {
        "m": 1.0,
        "cm": 0.01,
        "mm": 0.001,
        "ft": FOOT,
        "in": FOOT / 12,
        "H": lambda case: case.wall.height,
    },
    "stress": {
        "kPa": 1.0,
        "Pa": 1e-3,
        "MPa": 1e3,
        "hPa": 0.1,
        "bar": 100.0,
        "psf": POUND / FOOT**2,
        "ksf": 1e3 * POUND / FOOT**2,
        "psi": 144 * POUND / FOOT**2,
        "tf/m2": TONNE,
        "kgf/m2": TONNE / 1e3,
        "kgf/cm2": TONNE * 10,
        "gf/cm2": TONNE / 100,
        "gamma*H": soil_weight,
    },
    "unit weight": {
        "kN/m3": 1.0,
        "pcf": POUND / FOOT**3,
        "tf/m3": TONNE,
        "g/cm3": TONNE,
        "kg/m3": TONNE / 1e3,
        "N/m3": 1e-3,
    },
    "force": {
        "kN/m": 1.0,
        "N/m": 1e-3,
        "lb/ft": POUND / FOOT,
        "tf/m": TONNE,
        "kgf/m": TONNE / 1e3,
        "gamma*H^2/2": lambda case: soil_weight(case) * case.wall.height / 2,
    },
    "moment": {
        "kN*m/m": 1.0,
        "N*m/m": 1e-3,
        "lb*ft/ft": POUND,
        "tf*m/m": TONNE,
        "gamma*H^3/6": lambda case: soil_weight(case) * case.wall.height**2 / 6,
        "gamma*H^3/(3*cos(batter))": _cain,
    },
    "angle": {"deg": 1.0},
    "ratio": {"ratio": 1.0},
}

# γz is γH at the foot; ``pressure_factors`` gives it at other depths.
UNITS["pressure"] = {**UNITS["stress"], "gamma*z": soil_weight}
UNITS["displacement"] = {
    **UNITS["length"],
    "um": 1e-6,
    "%H": lambda case: case.wall.height / 100,
    "permille H": lambda case: case.wall.height / 1000,
}

_SPELLINGS = {
    "m": "metre metres meter meters 米 公尺 м",
    "cm": "厘米 см",
    "mm": "毫米 мм",
    "ft": "feet foot",
    "in": "inch inches",
    "H": "z/H y/H h/H /H",
    "um": "µm",
    "permille H": "‰H",
    "kPa": "kN/m2 千帕 кПа",
    "Pa": "N/m2 帕",
    "MPa": "N/mm2 MN/m2 兆帕",
    "psf": "lb/ft2 lbf/ft2",
    "psi": "lb/in2 lbf/in2",
    "tf/m2": "t/m2",
    "kgf/m2": "kg/m2",
    "kgf/cm2": "kg/cm2",
    "gf/cm2": "g/cm2",
    "gamma*H": "σ/γH sigma/gammaH p/γH p/gammaH /γH",
    "pcf": "lb/ft3",
    "tf/m3": "t/m3 Mg/m3",
    "gamma*z": "σ/γz σh/γz p/γz /γz",
    "hPa": "mbar",
    "kN*m/m": "kNm/m",
    "deg": "° degree degrees",
}


def _key(spelling: str) -> str:
    text = unicodedata.normalize("NFKC", spelling).casefold().replace("γ", "gamma")
    return re.sub(r"[\s*^·⋅×()]", "", text)


_NAMES = {_key(name): name for table in UNITS.values() for name in table}
_NAMES |= {_key(word): name for name, words in _SPELLINGS.items() for word in words.split()}


@lru_cache(maxsize=256)
def find_unit(spelling: str) -> str | None:
    """Return the name of the unit that is spelt so, if there is one."""
    return _NAMES.get(_key(spelling))


def unit_name(spelling: str, dimension: Dimension, *, relative: bool = True) -> str:
    """Return the name of a unit that must have this dimension; ``relative`` admits H, γH and the
    like.
    """
    known = [name for name, size in UNITS[dimension].items() if relative or not callable(size)]
    name = find_unit(spelling)
    if name is None or name not in known:
        raise ValueError(f"{spelling!r} is no unit of {dimension}; use {', '.join(known)}")
    return name


def factor(unit: str, dimension: Dimension, case: Case | None = None) -> float:
    """Return the size of a unit. One that is relative to the wall needs its case."""
    size = UNITS[dimension][unit_name(unit, dimension, relative=case is not None)]
    if not callable(size):
        return size
    assert case is not None
    return size(case)


def ratio_of_units(unit: str, other: str) -> float:
    """Return one unit of displacement over another; ``ValueError`` says if that needs a wall."""
    shares = {"H": 1.0, "%H": 0.01, "permille H": 0.001}
    if unit in shares and other in shares:
        return shares[unit] / shares[other]
    return factor(unit, "displacement") / factor(other, "displacement")


def pressure_factors(unit: str, depths: Array, case: Case | None) -> Array:
    """Return the size of a unit of pressure in kPa, at each of these depths in m."""
    if case and unit == "gamma*z":
        return overburden(case, depths) + water_pressure(case, depths)
    return np.full(len(depths), factor(unit, "pressure", case))


def parse_displacement(text: str, case: Case) -> float:
    """Convert ``2 mm``, ``0.1% H`` or ``0`` to metres, or raise ``ValueError`` saying why not."""
    match = re.fullmatch(r"\s*(\d+\.?\d*(?:[eE][-+]?\d+)?|\.\d+)\s*([^\d.,].*)?", text)
    if not match or not (match[2] or float(match[1]) == 0) or float(match[1]) > 1e9:
        raise ValueError(f"write {text!r:.60} as a size and its unit, such as '2 mm' or '0.1% H'")
    return as_stage(float(match[1]) * factor(match[2] or "m", "displacement", case))


def as_stage(metres: float) -> float:
    """Rounded, so that one displacement written in two units is one stage."""
    return float(f"{metres:.10g}") + 0.0


def parse_angle(text: str) -> float | None:
    """Convert ``33°41′``, ``33.7°`` or a gradient such as ``atan(2/3)`` to degrees, if it is one of
    those.
    """
    if match := re.fullmatch(r"(-?)(\d{1,3})°(?:([0-5]?\d)[′'])?", text):
        return (int(match[2]) + int(match[3] or 0) / 60) * (-1 if match[1] else 1)
    if match := re.fullmatch(r"(-?\d{1,3}\.\d{1,15})°", text):
        return float(match[1])
    if match := re.fullmatch(r"atan\((-?\d{1,6})/([1-9]\d{0,5})\)", text):
        return math.degrees(math.atan(int(match[1]) / int(match[2])))
    return None
