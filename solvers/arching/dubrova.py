"""Dubrova's redistribution: the friction that is mobilised at each depth follows the movement."""

import math
from functools import partial

import numpy as np

from ..case import Case
from ..common.preconditions import require
from ..domain import SMOOTH_WALL, Domain
from ..method import Method
from ..result import Array, Profile, Result

# The share of the pressure that is that of rotation about the top; the rest is Rankine's.
ABOUT_THE_TOP = {"rotation-top": 1.0, "translation": 0.5, "rotation-base": 0.0}
DRAWN_POINTS, GAUSS_POINTS = 101, 16
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(GAUSS_POINTS)


def _pressure(case: Case, depth: Array) -> Array:
    soil, share = case.layers[0], ABOUT_THE_TOP[case.wall.movement]
    phi = math.radians(soil.phi)
    mobilised = phi * depth / case.wall.height
    top = np.tan(np.pi / 4 - mobilised / 2) ** 2 * (1 - mobilised / np.cos(mobilised))
    base = math.tan(math.pi / 4 - phi / 2) ** 2
    return np.asarray(soil.unit_weight * depth * (share * top + (1 - share) * base))


def _solve(case: Case) -> Result:
    height = case.wall.height
    depth = np.linspace(0, height, DRAWN_POINTS)
    pressure = _pressure(case, depth)
    require(pressure.min() >= 0, "with so high a φ its pressure would be negative near the foot")
    z = height * (_POINTS + 1) / 2
    forces = _pressure(case, z) * _WEIGHTS * height / 2
    thrust, moment = float(forces.sum()), float(forces @ (height - z))
    return Result(
        thrust_horizontal=thrust,
        thrust_vertical=0.0,
        thrust_water=0.0,
        moment=moment,
        height=moment / thrust,
        crack_depth=0.0,
        profile=Profile(depth, pressure, partial(_pressure, case)),
    )


DUBROVA = Method(
    name="dubrova",
    title="Dubrova (1963)",
    function=_solve,
    summary="Rankine's thrust, redistributed by how the wall moves; no displacement enters",
    source=(
        "Dubrova (1963); known here only through FOSSEE's companion to Das, Principles of "
        "Foundation Engineering, Ex. 7.6, which gives the equations without their author"
    ),
    domain=Domain(("active",), ("rotation about the base", "rotation about the top"), SMOOTH_WALL),
    equations=(
        r"p_\mathrm{top} = \gamma z\tan^2\left(45^\circ - \frac{m}{2}\right)"
        r"\left(1 - \dfrac{m}{\cos m}\right), \quad m = \varphi z/H",
        r"p_\mathrm{base} = \gamma z/N, \quad "
        r"p_\mathrm{translation} = (p_\mathrm{top} + p_\mathrm{base})/2",
    ),
)
