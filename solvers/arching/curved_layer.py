"""Equilibrium of layers cut along circular arcs of the minor principal stress: Liu and Cao.

The paper's t2, t3, t6 and t7 are integrals over the arc, from θD to θE, and a2 grows as the
inverse of θE − θD. Here the integrals are means over the arc and the two factors cancel, so a
straight arc (the smooth wall) needs no special case.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .. import references
from ..case import Case
from ..common.preconditions import frictions
from ..method import Method, Option
from ..references import LIU_2024, THROUGH_LIU
from ..result import Array, Result
from ..wedges.coulomb import coulomb_slip_angle
from . import power_law
from .power_law import PowerLaw

# The arc spans at most 30°, over which five Gauss points match the closed forms to 1e-9.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)


def liu_coefficients(phi: ArrayLike, delta: ArrayLike) -> PowerLaw:
    """Compute Liu's active arching law, for a vertical wall that translates from level sand.

    Parameters
    ----------
    phi : array_like
        The soil's angle of friction, from 0 to below 90 [°].
    delta : array_like
        The wall's angle of friction, from 0 to `phi` in either state [°].

    Returns
    -------
    PowerLaw
        The arrays ``k``, ``n`` and ``w`` [-] of the horizontal pressure, and its ``thrust`` and
        ``moment``. With u = 1 - z/H, the pressure is k (q uⁿ + w γH (uⁿ - u)/(1 - n)).

    Raises
    ------
    NotApplicable
        If an angle is outside its range. The message gives the first such index.

    Notes
    -----
    The slip angle is alpha = ``coulomb_slip_angle(phi, delta)``. A layer's arc runs from theta at
    the wall to end at the slip plane, and mean() is over t along it::

        theta = 90° - (asin(sin(delta) / sin(phi)) - delta) / 2
        N = tan(45° + phi/2)**2
        end = alpha + 45° - phi/2
        g(t) = (1 + sin(phi)) / (1 - sin(phi) * cos(2*t))
        f(t) = g(t) * (sin(t) + cos(t) / tan(alpha - phi))
        a = cos(alpha) / (cos((theta + end)/2 - alpha) * sin((end - theta)/2))
        k = g(theta) * (cos(theta)**2 + sin(theta)**2 / N)
        n = 2*k * (tan(delta) + 1/tan(alpha - phi)) / (a * (end - theta) * mean(f(t))) - 1
        w = (a * mean(f(t) * (sin(t) - sin(theta))) + sin(theta)) / mean(f(t))

    These are kw, -λ1 and 1/λ2 of the paper's (45). In its a2, under (39), cos(θE - α) is read as
    cos(θO - α), as in its (11).

    References
    ----------
    .. [1] Liu, G., Dang, F., Wang, X. & Li, Y. (2024). Analytical solution of active earth
       pressure under ultimate stress state conditions. doi:10.13722/j.cnki.jrme.2024.0329

    Examples
    --------
    >>> from earthbench.solvers import liu_coefficients
    >>> print(f"{liu_coefficients(30, 30).moment(height=8, unit_weight=18):.2f}")
    508.38
    """
    return _coefficients(phi, delta, vertical_stress=True)


def cao_coefficients(phi: ArrayLike, delta: ArrayLike) -> PowerLaw:
    """Compute Cao's active arching law: Liu's, with σ1 linear in depth along the arc.

    Parameters
    ----------
    phi : array_like
        The soil's angle of friction, from 0 to below 90 [°].
    delta : array_like
        The wall's angle of friction, from 0 to `phi` in either state [°].

    Returns
    -------
    PowerLaw
        The arrays ``k``, ``n`` and ``w`` [-] of the horizontal pressure, and its ``thrust`` and
        ``moment``. With u = 1 - z/H, the pressure is k (q uⁿ + w γH (uⁿ - u)/(1 - n)).

    Raises
    ------
    NotApplicable
        If an angle is outside its range. The message gives the first such index.

    Notes
    -----
    The slip angle is alpha = ``coulomb_slip_angle(phi, delta)``. A layer's arc runs from theta at
    the wall to end at the slip plane, and mean() is over t along it::

        theta = 90° - (asin(sin(delta) / sin(phi)) - delta) / 2
        N = tan(45° + phi/2)**2
        end = alpha + 45° - phi/2
        g(t) = 1
        f(t) = g(t) * (sin(t) + cos(t) / tan(alpha - phi))
        a = cos(alpha) / (cos((theta + end)/2 - alpha) * sin((end - theta)/2))
        k = g(theta) * (cos(theta)**2 + sin(theta)**2 / N)
        n = 2*k * (tan(delta) + 1/tan(alpha - phi)) / (a * (end - theta) * mean(f(t))) - 1
        w = (a * mean(f(t) * (sin(t) - sin(theta))) + sin(theta)) / mean(f(t))

    References
    ----------
    .. [1] Cao, W. G. et al. (2020). Computers and Geotechnics 128, 103851; known here only
       through Liu et al. (2024).

    Examples
    --------
    >>> from earthbench.solvers import cao_coefficients
    >>> print(f"{cao_coefficients(30, 30).moment(height=8, unit_weight=18):.2f}")
    480.49
    """
    return _coefficients(phi, delta, vertical_stress=False)


def _sinc(x: Array) -> Array:
    return np.asarray(np.sinc(x / np.pi))


def _coefficients(
    phi: ArrayLike, delta: ArrayLike, vertical_stress: bool, misprint: bool = False
) -> PowerLaw:
    soil, wall = frictions(phi, delta)
    alpha = np.radians(coulomb_slip_angle(phi, delta))
    start = power_law.wall_angle(soil, wall)
    span = alpha + np.pi / 4 - soil / 2 - start
    sine, cot = np.sin(soil), 1 / np.tan(alpha - soil)
    sin_d, cos_d = np.sin(start), np.cos(start)

    def weight(sin_theta: Array) -> Array | float:
        """σ1 over the stress that is linear in depth."""
        return (1 + sine) / (1 - sine + 2 * sine * sin_theta**2) if vertical_stress else 1.0

    force = lift = np.zeros(())  # a3/(θE − θD) and a4/(θE − θD)²
    for node, share in zip((_NODES + 1) / 2, _WEIGHTS / 2, strict=True):
        half = node * span / 2
        sin_h, cos_h = np.sin(half), np.cos(half)
        cos_mid = cos_d * cos_h - sin_d * sin_h
        sin_theta = sin_d + 2 * sin_h * cos_mid
        cos_theta = cos_d - 2 * sin_h * (sin_d * cos_h + cos_d * sin_h)
        rise = node * cos_mid * np.divide(sin_h, half, out=np.ones_like(half), where=half != 0)
        push = share * weight(sin_theta) * (sin_theta + cot * cos_theta)
        force, lift = force + push, lift + push * rise

    chord = start + (span if misprint else span / 2)
    arc = 2 * np.cos(alpha) / (np.cos(chord - alpha) * _sinc(span / 2))  # a2 (θE − θD)
    kw = (cos_d**2 + power_law.flow_ratio(soil) * sin_d**2) * weight(sin_d)
    n = 2 * kw * (np.tan(wall) + cot) / (arc * force) - 1
    return PowerLaw(kw, n, (arc * lift + sin_d) / force)


def _solve(vertical_stress: bool, case: Case, a2: str = "corrected") -> Result:
    angles = case.layers[0].phi, case.wall.delta
    law = _coefficients(*angles, vertical_stress, misprint=a2 == "printed")
    return power_law.from_power_law(case, law, float(coulomb_slip_angle(*angles)))


_EXPONENT = r"n = \dfrac{2K a_1}{a_2 a_3} - 1, \quad w = \dfrac{a_2^2 a_4 + a_5}{a_2 a_3}"

LIU = Method(
    name="liu",
    title="Liu et al. (2024)",
    reference=references.LIU,
    function=partial(_solve, True),
    summary="Arching in Coulomb's wedge, on curved layers with the vertical stress linear in depth",
    source=LIU_2024,
    domain=power_law.TRANSLATING_WALL,
    options=(
        Option(
            "a2",
            "corrected",
            "a2 with θO, which gives the paper's numbers, or with θE, as printed under its (39)",
            choices=("corrected", "printed"),
        ),
    ),
    equations=(
        power_law.POWER_LAW,
        r"K = \dfrac{1 + \sin\varphi\cos 2\theta}{1 - \sin\varphi\cos 2\theta}, \quad " + _EXPONENT,
        power_law.WALL_ANGLE,
    ),
)
CAO = Method(
    name="cao",
    title="Cao et al. (2020)",
    reference=references.CAO,
    function=partial(_solve, False),
    summary="Arching in Coulomb's wedge, on curved layers with σ1 linear in depth",
    source=f"Cao, W. G. et al. (2020). Computers and Geotechnics 128, 103851; {THROUGH_LIU}",
    domain=power_law.TRANSLATING_WALL,
    equations=(
        power_law.POWER_LAW,
        r"K = \cos^2\theta + \sin^2\theta/N, \quad " + _EXPONENT,
        power_law.WALL_ANGLE,
    ),
)
